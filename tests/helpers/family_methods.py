"""What else a student may rightly do with a family's member, short of computing it exactly."""

import math
import re

from scipy import special

_COUNTS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5}
_N = r"(-?\d+\.?\d*)"

#: An approximation that the chapter or the solution teaches, from the member's numbers.
TAUGHT = {
    "random-same-seed": lambda jobs, seeds: 1 - math.exp(-jobs * (jobs - 1) / 2 / seeds),
    "integration-no-hits": lambda runs, level: math.log(100 / (100 - level)) / runs,
    "convergence-coins": lambda coins, within: math.log(within / coins) / math.log(1 - 1 / coins),
}

#: A step that a student would round, though the solution does not.
BY_HAND = {
    "integration-no-hits": lambda runs, level: round(math.log(100 / (100 - level)), 2) / runs,
    "integration-darts": lambda level, width: (
        (special.ndtri(0.5 + level / 200) * 1.64e-3 / width) ** 2
    ),
    "particles-too-low": lambda variance: special.ndtr(round(variance**0.5 / 2, 2)),
}

#: For each solution that prints a rounded step: where it stands, and the rest of the working.
PRINTED = {
    "random-same-seed": (rf"/m}} = {_N}", lambda none, **_: 1 - none),
    "inversion-by-hand": (rf"x = 1 \+ {_N}", lambda wait, **_: 1 + wait),
    "rejection-factor": (rf"\$b = {_N}\$ and \$c = {_N}", lambda b, c, z, **_: b * z[0] + c * z[1]),
    "integration-darts": (
        rf"\\pi\) = {_N}\$.* \$n = \({_N}",
        lambda variance, z, width, **_: variance * (z / width) ** 2 / 1e6,
    ),
    "integration-no-hits": (rf"\${_N}/n", lambda rule, runs, **_: rule / runs),
    "convergence-forgetting": (rf"\) = {_N}\$", lambda k, **_: math.ceil(k)),
    "gibbs-slowdown": (rf"rho\^2 = {_N}", lambda r, **_: (1 + r) / (1 - r)),
    "diagnostics-thinning": (rf"factor is \${_N}/{_N}", lambda a, b, **_: a / b),
    "beyond-unadjusted": (rf"\) = {_N}\$.* v \+ {_N}", lambda a, s, **_: s**2 / (1 - a**2)),
    "beyond-swap": (rf"= e\^{{{_N}", lambda power, **_: math.exp(power)),
    "fill-cost": (rf"\}} = {_N}\$", lambda accepted, length, **_: length / accepted),
    "general-with-the-atom": (
        rf"is \${_N} \+ {_N}",
        lambda atom, rest, start, **_: atom + rest * round(special.ndtr(start), 4),
    ),
    "bayes-trials": (rf"sqrt{{{_N}}}\\,e\^{{{_N}", lambda n, a, **_: n**0.5 * math.exp(a)),
    "particles-too-low": (rf"= \\Phi\({_N}", lambda x, **_: special.ndtr(x)),
}


def _as_asked(statement, value):
    words = " ".join(statement.split())
    if found := re.search(r"(\w+) significant figures", words):
        return float(f"{value:.{_COUNTS[found[1]]}g}")
    if found := re.search(r"(\w+) decimal", words):
        return round(value, _COUNTS[found[1]])
    places = {"whole number": 0, "hundred": -2}
    return next((round(value, k) for it, k in places.items() if f"nearest {it}" in words), value)


def by_other_methods(name, member, exact, numbers):
    """Each method's answer, as it comes and rounded as the statement asks."""
    solution = " ".join(member.solution().split())
    found = {"exactly": exact, "as printed": float(re.search(rf"Answer: {_N}", solution)[1])}
    if name in TAUGHT:
        found["as taught"] = TAUGHT[name](**numbers)
    if name in BY_HAND:
        found["by hand"] = BY_HAND[name](**numbers)
    if name in PRINTED:
        pattern, finish = PRINTED[name]
        found["from the steps"] = finish(
            *map(float, re.search(pattern, solution).groups()), **numbers
        )
    rounded = {
        f"{method}, rounded": _as_asked(member.statement, it) for method, it in found.items()
    }
    return found | rounded | {"to four figures": float(f"{exact:.4g}")}
