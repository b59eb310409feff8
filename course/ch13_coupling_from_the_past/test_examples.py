"""The worked examples of chapter 13, each by another route."""

from functools import reduce

import numpy as np
from on_paper import example, holds
from scipy import optimize, stats


def composed(maps):
    """The images of all the states, by a product of matrices. The last map acts first."""
    product = reduce(np.matmul, [np.eye(len(each))[list(each)] for each in reversed(maps)])
    return tuple(product.argmax(axis=1).tolist())


def test_four_maps_in_two_orders():
    def value(digits):
        return int(digits, 2) / 2 ** len(digits)

    starts = ["1011"[:n] for n in range(1, 5)]
    forward = [value(digits[::-1]) for digits in [*starts, "10110", "10111"]]
    highest = value("1011" + 50 * "1")
    holds(example("13.1"), *forward, *map(value, starts), highest, highest - value("1011"))


def test_contraction_on_average():
    slopes = [1.5, 0.25]
    limit = optimize.brentq(lambda p: stats.gmean(slopes, weights=[p, 1 - p]) - 1, 0.1, 0.9)
    results = *np.log([*slopes, stats.gmean(slopes)]), limit, np.average(slopes, weights=[7, 3])
    holds(example("13.2"), *results, given=[*slopes, 0.7])
    assert limit > 0.7


def test_one_run_by_hand():
    up, down, text = (1, 2, 2), (0, 0, 1), example("13.3")
    maps = [up, down, down, up]
    assert all(f"= {composed(maps[:look_back])}" in text for look_back in (1, 2, 4))
    assert ", then ".join(f"${composed(maps[k:])}$" for k in (3, 2, 1)) in text
    holds(text, composed(maps)[0], 2**3 - 1)


def test_a_sandwich_by_hand():
    up, down = (np.clip(np.arange(6) + step, 0, 5) for step in (1, -3))
    maps, text = [up, up, down, down], example("13.4")
    for part in maps[:1], maps[:2], maps[3:], maps[2:], maps[1:], maps:
        assert f"({min(composed(part))}, {max(composed(part))})" in text
    holds(text, *set(composed(maps)))
