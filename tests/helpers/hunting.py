"""The rule of every test_hard_problems.py: right within the stated error, or with a warning.

A refusal counts as a warning. An easy problem must be right, and have neither.
"""

import warnings

from mcbook import MonteCarloWarning

#: An honest interval at this level misses about once in a hundred runs of all these tests.
SURE = 1 - 1e-5
ERRORS = 4.5


def outcome(call):
    """The result, or None if it was refused; and all that was said."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", MonteCarloWarning)
        try:
            result = call()
        except (ValueError, RuntimeError) as error:
            return None, [str(error)]
    return result, [str(each.message) for each in said]


def covers(estimate, exact):
    low, high = estimate.interval(SURE)
    return low - 1e-12 * abs(exact) <= exact <= high + 1e-12 * abs(exact)


def silently_wrong(cases, is_right=covers):
    """Of pairs (call, exact answer), those that gave a wrong result and said nothing."""
    found = [(*outcome(call), exact) for call, exact in cases]
    assert found
    return [(it, exact) for it, said, exact in found if not said and not is_right(it, exact)]
