"""The exercises of chapter 4."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from mcbook.exercises import (
    Trial,
    computation,
    false_step,
    many_calls,
    prediction,
    simulation,
)
from mcbook.typing import Floats

from . import families


def integral(f: Callable[..., Any], a: float, b: float, n: int, rng: Generator) -> Any:
    return (b - a) * np.mean(f(rng.uniform(a, b, n)))


average = simulation(
    integral,
    trials=lambda: [
        Trial(f"your estimates for {words}", many_calls(6000, f, 1.0, 4.0, n), law, "estimate")
        for words, f, n, law in [
            (
                "a step at 2.5 on [1, 4] with n = 3",
                lambda x: 1.0 * (x > 2.5),
                3,
                stats.binom(3, 0.5),
            ),
            ("f(x) = x on [1, 4] with n = 2", lambda x: x, 2, stats.triang(0.5, 3, 9)),
            (
                "f(x) = 1/x on [1, 4] with n = 1",
                lambda x: 1 / x,
                1,
                stats.truncpareto(1, 4, 0, 0.75),
            ),
        ]
    ],
    right="Your estimate has exactly the law that it should.",
    slips={
        "forgets the length": (
            lambda f, a, b, n, rng: integral(f, a, b, n, rng) / (b - a),
            "That estimates the mean of f. The integral is the mean times the interval's length.",
        ),
        "draws on [0, 1]": (
            lambda f, a, b, n, rng: (b - a) * np.mean(f(rng.random(n))),
            "Your points are uniform on [0, 1]. They should be uniform on [a, b].",
        ),
        "takes f of the mean": (
            lambda f, a, b, n, rng: (b - a) * f(rng.uniform(a, b, n).mean()),
            "You apply f to the mean of the points. Apply it to each point, and then average.",
        ),
        "adds up without dividing": (
            lambda f, a, b, n, rng: n * integral(f, a, b, n, rng),
            "You add up the values, but do not divide by n.",
        ),
        "takes b for the length": (
            lambda f, a, b, n, rng: (b - a) * np.mean(f(a + b * rng.random(n))),
            "Your points are a + bU, which runs to a + b. The length is b - a. Beware that "
            "scipy's uniform(a, b) does just that: its second argument is the length.",
        ),
    },
    hints=[r"If $X$ is uniform on $[a, b]$, then $\mathbb E f(X) = \frac1{b-a}\int_a^b f$."],
    explanation=r"""
    Every integral becomes an expectation once it is divided and multiplied by a density, here
    $1/(b - a)$. Chapter 5 asks which density is best.
    """,
)


def interval(values: Floats, level: float) -> tuple[float, float]:
    stderr = np.std(values, ddof=1) / np.sqrt(len(values))
    half = stats.norm.ppf((1 + level) / 2) * stderr
    return np.mean(values) - half, np.mean(values) + half


_VALUES = np.random.default_rng(2).exponential(3, 5000)
_VALUES -= _VALUES.mean() - 0.01
confidence = computation(
    interval,
    cases={f"5,000 values and level {level}": (_VALUES, level) for level in (0.95, 0.8, 0.999)},
    tolerance=3e-3,
    right="Your interval is right at every level.",
    slips={
        "does not divide by √n": (
            lambda x, level: stats.norm.interval(level, x.mean(), x.std()),
            "Your interval describes one value. The mean of n values varies √n times less.",
        ),
        "takes a one-sided quantile": (
            lambda x, level: interval(x, 2 * level - 1),
            "Your quantile leaves 1 - level in each tail. The two tails must share it.",
        ),
        "ignores the level": (
            lambda x, level: interval(x, 0.95),
            "1.96 is right only at the level 0.95. stats.norm.ppf gives the others.",
        ),
        "takes the variance for the spread": (
            lambda x, level: stats.norm.interval(level, x.mean(), x.var() / len(x) ** 0.5),
            "You divide the variance by √n. The standard error has its square root there.",
        ),
    },
    hints=[
        r"You need $z$ with $\Phi(z) = (1 + \text{level})/2$, and `stats.norm.ppf` is $\Phi^{-1}$."
    ],
    explanation="""
    With thousands of values it makes no visible difference whether one divides by $n$ or $n - 1$,
    or takes Student's quantile for the Gaussian one.
    """,
)

Summary = tuple[int, float, float]


def merge(first: Summary, second: Summary) -> Summary:
    (n1, mean1, squares1), (n2, mean2, squares2) = first, second
    n, gap = n1 + n2, mean2 - mean1
    return n, mean1 + gap * n2 / n, squares1 + squares2 + gap**2 * n1 * n2 / n


def _merge_by_raw_sums(first: Summary, second: Summary) -> Summary:
    n, mean, _ = merge(first, second)
    return n, mean, sum(s + k * m**2 for k, m, s in (first, second)) - n * mean**2


merging = computation(
    merge,
    cases={
        f"{first} and {second}": (first, second)
        for first, second in [
            ((2, 1.0, 2.0), (6, 5.0, 10.0)),
            ((100, -0.5, 80.0), (1, 3.0, 0.0)),
            ((30, 1e9, 25.0), (10, 1e9 + 1, 12.0)),
        ]
    },
    tolerance=1e-6,
    right="Your merge is exact, even for values near a billion.",
    slips={
        "only adds the sums of squares": (
            lambda a, b: (*merge(a, b)[:2], a[2] + b[2]),
            "Each sum of squares is about its own mean. The gap between the means adds a term.",
        ),
        "averages the two means": (
            lambda a, b: (a[0] + b[0], (a[1] + b[1]) / 2, merge(a, b)[2]),
            "The larger batch should count for more in the mean.",
        ),
        "goes through the raw squares": (
            _merge_by_raw_sums,
            "Your algebra is right, but with means near a billion the raw squares cancel, and "
            "leave only rounding error. Work with the difference of the means.",
        ),
        "averages the two means, and builds on that": (
            lambda a, b: (
                a[0] + b[0],
                (a[1] + b[1]) / 2,
                a[2] + b[2] + (a[0] + b[0]) * (a[1] - b[1]) ** 2 / 4,
            ),
            "Your common mean is halfway between the two. Weight each by its count.",
        ),
    },
    hints=[
        r"About a point $c$, a batch's sum of squares is $S + n(\bar x - c)^2$.",
        r"Take $c$ to be the common mean, and write both distances in terms of $\bar x_2 - "
        r"\bar x_1$.",
    ],
    explanation="""
    With a second batch of one value, this is Welford's update. It lets a run be cut into batches,
    or shared among machines, with three numbers kept from each part. The library works this way.
    """,
)


which_lies = prediction(
    "b",
    replies={
        "a": "The square, x^(-0.6), is integrable, so the variance is finite and the "
        "interval holds.",
        "b": "The integral is finite, but the square x^(-1.4) is not integrable.",
        "c": "That integral is infinite, so the average does not converge at all.",
    },
    hints=[
        r"$\int_0^1 x^{-a}\,dx$ is finite exactly when $a < 1$. Apply that to $f$ and to $f^2$."
    ],
    explanation=r"""
    $U^{-a}$ is Pareto with tail index $1/a$: here 3.3, 1.4 and 0.9. A harmless-looking singularity
    in an integrand is a heavy tail in disguise.
    """,
)


proof = false_step(
    3,
    replies={
        1: "That is Proposition 4.1: the variances of independent terms add.",
        2: "That is Chebyshev's inequality, rightly used.",
        3: "It is not enough that the probabilities tend to 0. It would be if their sum were "
        "finite.",
        4: "A countable union of null events is null. The fault is earlier.",
        5: "That is just what step 4 says, by the definition of a limit. The fault is earlier.",
    },
    hints=["Section 4.2 has independent events of probability $1/n$. How many of them occur?"],
    explanation=r"""
    The bounds add up to infinity, and events of probability $1/n$ can occur infinitely often.
    Steps 1 and 2 prove only convergence in probability. Along the squares $n = k^2$ the sum is
    finite and the argument works, and a true proof then fills the gaps between the squares.
    """,
)


EXERCISES = {
    "integration-average": average,
    "integration-interval": confidence,
    "integration-darts": families.darts,
    "integration-merge": merging,
    "integration-efficiency": families.efficiency,
    "integration-no-hits": families.no_hits,
    "integration-which-lies": which_lies,
    "integration-false-step": proof,
}
