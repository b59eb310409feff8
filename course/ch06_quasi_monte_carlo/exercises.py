"""The exercises of chapter 6."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mcbook.exercises import Exercise, computation, family, number_question, prediction
from mcbook.typing import Floats


def simpson(f: Callable[..., Any], a: float, b: float, panels: int) -> Any:
    edges = np.linspace(a, b, panels + 1)
    left, right = edges[:-1], edges[1:]
    return (b - a) / panels * np.sum(f(left) + 4 * f((left + right) / 2) + f(right)) / 6


def _simpson_swapped(f: Callable[..., Any], a: float, b: float, panels: int) -> Any:
    y = f(np.linspace(a, b, 2 * panels + 1))
    return (b - a) / panels / 6 * (y[0] + y[-1] + 2 * y[1::2].sum() + 4 * y[2:-1:2].sum())


def _trapezoids(f: Callable[..., Any], a: float, b: float, panels: int) -> Any:
    y = f(np.linspace(a, b, 2 * panels + 1))
    return (b - a) * np.mean(y[:-1] + y[1:]) / 2


rule = computation(
    simpson,
    title="Simpson's rule",
    minutes=10,
    statement=r"""
    Return Simpson's approximation to $\int_a^b f$, with the given number of equal `panels`. Each
    panel uses its two ends and its own midpoint, with the weights $1/6$, $1/6$ and $4/6$. The
    function `f` accepts an array.
    """,
    cases={
        "exp on [0, 3] with 2 panels": (np.exp, 0.0, 3.0, 2),
        "sin on [1, 6] with 4 panels": (np.sin, 1.0, 6.0, 4),
        "x⁴ on [-1, 2] with 6 panels": (lambda x: x**4, -1.0, 2.0, 6),
    },
    right="That is Simpson's rule, with 2 × panels + 1 distinct nodes.",
    slips={
        "swaps the weights 2 and 4": (
            _simpson_swapped,
            "Your weights 2 and 4 are swapped. The midpoints get 4, and an edge gets 1 from each "
            "of its two panels.",
        ),
        "uses half as many panels": (
            lambda f, a, b, panels: simpson(f, a, b, panels // 2),
            "You use the panels' edges only, two panels at a time. Here each panel has its own "
            "midpoint.",
        ),
        "assumes an interval of length 1": (
            lambda f, a, b, panels: simpson(f, a, b, panels) / (b - a),
            "A panel's width is (b - a) / panels, not 1 / panels.",
        ),
        "divides by 3": (
            lambda f, a, b, panels: 2 * simpson(f, a, b, panels),
            "Your result is twice too large. The factor h/3 goes with h as half a panel; for a "
            "whole panel it is h/6.",
        ),
        "uses the weights 1, 2, 1": (
            _trapezoids,
            "The weights 1, 2, 1 over 4 make the trapezoid rule. Simpson's are 1, 4, 1 over 6.",
        ),
    },
    hints=[r"A panel $[l, r]$ contributes $\frac{r - l}{6}\,(f(l) + 4f(\frac{l + r}2) + f(r))$."],
    explanation=r"""
    A panel $[l, r]$ has the width $h = (b - a)/\text{panels}$. It contributes $h\,\big(f(l) +
    4f(c) + f(r)\big)/6$, where $c = (l + r)/2$.

    This version evaluates each inner edge twice, for clarity. Gathering the terms gives the
    familiar weights 1, 4, 2, 4, ..., 2, 4, 1.
    """,
)


def discrepancy(points: Floats) -> Any:
    x, n = np.sort(points), len(points)
    too_many = np.arange(1, n + 1) / n - x  # in [0, x], its end included
    too_few = x - np.arange(n) / n  # in [0, x), its end left out
    return max(too_many.max(), too_few.max())


def _discrepancy_slip(slip: str, points: Floats) -> Any:
    x, ranks = points if slip == "unsorted" else np.sort(points), np.arange(len(points))
    after, before = np.abs((ranks + 1) / len(x) - x).max(), np.abs(x - ranks / len(x)).max()
    return {"after": after, "before": before}.get(slip, max(after, before))


line = computation(
    discrepancy,
    title="The discrepancy on the line",
    minutes=15,
    statement="""
    The *star discrepancy* of some points is the supremum over $t$ of the gap between their
    proportion in $[0, t)$ and $t$ itself. Return the exact star discrepancy of an array of `points`
    in $[0, 1)$, given in any order.
    """,
    cases={
        f"the points {points}": (np.array(points),)
        for points in ([0.1, 0.2, 0.6], [0.5, 0.7, 0.9], [0.8, 0.05, 0.45, 0.3, 0.95], [0.5])
    },
    right="That is the exact star discrepancy on the line.",
    slips={
        "does not sort": (
            partial(_discrepancy_slip, "unsorted"),
            "You take the points in the order given. Sort them first.",
        ),
        "looks only after each point": (
            partial(_discrepancy_slip, "after"),
            "You look only at intervals that just include a point. One that stops just short of "
            "it can be worse.",
        ),
        "looks only before each point": (
            partial(_discrepancy_slip, "before"),
            "You look only at intervals that stop just short of a point. One that just includes "
            "it can be worse.",
        ),
        "measures from the middle of each jump": (
            lambda points: discrepancy(points) - 1 / (2 * len(points)),
            "You compare each point with the middle of its jump. The worst is at an end of the "
            "jump, which adds 1/(2n).",
        ),
    },
    hints=[
        "Between two points the count is constant, so the extremes are at the points.",
        r"At the $i$-th smallest point the proportion jumps from $(i-1)/n$ to $i/n$.",
    ],
    explanation=r"""
    Sort the points, as $x_{(1)} \le \dots \le x_{(n)}$. Between two points the gap changes
    linearly, so it is largest just before a point or just after it. There it is $x_{(i)} - (i -
    1)/n$, or $i/n - x_{(i)}$. Take the largest of these $2n$ numbers.

    This is the Kolmogorov–Smirnov statistic. It equals $\frac1{2n} + \max_i |x_{(i)} -
    \frac{2i-1}{2n}|$, which shows that the midpoints are the best $n$ points on the line.
    """,
)


thinning = prediction(
    "c",
    title="Every other point",
    minutes=5,
    statement="""
    Van der Corput's point of index $k$ is made by mirroring the binary digits of $k$ about the
    point, so that 6, or 110, gives 0.011 in base 2. To save time, someone averages $f$ over only
    the points of even index in van der Corput's sequence. What happens as $n$ grows?
    """,
    choices={
        "a": r"The error is of order $(\log n)/n$, as before.",
        "b": r"It falls to the rate $1/\sqrt n$.",
        "c": "The average converges to the wrong number.",
    },
    variable="after_thinning",
    replies={
        "a": "Independent points survive thinning, but these are built to fill each other's gaps. "
        "Write out the first eight.",
        "b": "It is much worse than that. What is the last binary digit of an even index?",
        "c": "An even index ends in 0, so its mirror image begins with 0 and lies below 1/2.",
    },
    hints=["The sequence begins 0, 1/2, 1/4, 3/4, 1/8, 5/8."],
    explanation="""
    An even index ends in the binary digit 0. So its point begins with the digit 0, and is less than
    $1/2$.

    The average converges to the mean of $f$ over $[0, 1/2]$. Never thin a low-discrepancy sequence,
    and never take its successive terms as the coordinates of one point.
    """,
)


def shifted_estimate(f: Callable[..., Any], points: Floats, shifts: Floats) -> tuple[Any, Any]:
    averages = [np.mean(f((points + shift) % 1)) for shift in shifts]
    return np.mean(averages), np.std(averages, ddof=1) / np.sqrt(len(shifts))


def _shift_slip(
    slip: str, f: Callable[..., Any], points: Floats, shifts: Floats
) -> tuple[Any, Any]:
    values = np.array([f((points + shift) % (9 if slip == "no wrap" else 1)) for shift in shifts])
    spread = values.ravel() if slip == "pooled" else values.mean(axis=1)
    return values.mean(), spread.std(ddof=int(slip != "biased")) / np.sqrt(len(spread))


_LATTICE = np.outer(np.arange(377), [1, 233]) / 377 % 1
shifted = computation(
    shifted_estimate,
    title="Random shifts",
    minutes=15,
    statement="""
    We estimate the integral of $f$ over the unit cube. To shift a point is to add a vector to it,
    modulo 1. `points` has shape `(n, d)`, and `shifts` holds $R$ independent uniform vectors, with
    shape `(R, d)`. The function `f` takes an array of shape `(n, d)` and returns $n$ values. Return
    the pair (estimate, standard error) from the $R$ shifted copies of the points. Use the divisor
    $R - 1$ in their variance.
    """,
    cases={
        f"a lattice of 377 points and {count} shifts": (
            lambda x: np.exp(x[:, 0] * x[:, 1]),
            _LATTICE,
            np.random.default_rng(count).random((count, 2)),
        )
        for count in (5, 12)
    },
    tolerance=1e-3,
    right="Your error bar comes from the replicates, which are what is independent.",
    slips={
        "does not wrap round": (
            partial(_shift_slip, "no wrap"),
            "Your shifted points leave the cube. Take them modulo 1.",
        ),
        "pools all the values": (
            partial(_shift_slip, "pooled"),
            "Your standard error treats all the points as independent, and is far too large. "
            "Take one average for each shift, and use the spread of those.",
        ),
        "divides by the number of shifts": (
            partial(_shift_slip, "biased"),
            "With so few replicates the divisor matters: use ddof=1 in the standard deviation.",
        ),
        "gives the spread of one replicate": (
            lambda f, points, shifts: np.multiply(
                shifted_estimate(f, points, shifts), [1, len(shifts) ** 0.5]
            ),
            "That is the error of one replicate. Their mean is more precise: divide by the root "
            "of their number.",
        ),
    },
    hints=["`(points + shift) % 1` is one replicate. Reduce each to a single number first."],
    explanation=r"""
    Average $f$ over each shifted copy, to get $R$ numbers. The estimate is their mean, and its
    standard error is their standard deviation divided by $\sqrt R$.

    Each shifted point is uniform, so each average is unbiased; and different shifts give
    independent averages. So the usual standard error of chapter 4 applies to the mean of these $R$
    averages.
    """,
)


def _curse(dimension: int = 10, finer: int = 2) -> Exercise | None:
    if finer**dimension > 10**7:
        return None
    gain = finer**2
    return number_question(
        finer**dimension,
        title="The cost of a smaller error",
        minutes=3,
        variable="factor",
        within=1,
        figures=4,
        statement=f"""
        In dimension {dimension}, with the midpoint rule on a grid and a smooth integrand, by what
        factor must the number of nodes grow to divide the error by {gain}?
        """,
        right=f"{'Twice' if finer == 2 else f'It takes {finer} times'} the nodes on each of "
        f"{dimension} sides. Monte Carlo would need {gain**2} times the work.",
        slips={
            "thinks of one side": (
                finer,
                f"That is the factor on one side of the cube. There are {dimension}.",
            ),
            "thinks of Monte Carlo": (
                gain**2,
                "That is Monte Carlo's factor. A grid's depends on d.",
            ),
            "quadruples each side": (
                gain**dimension,
                f"The error goes as h², so dividing h by {finer} already divides it by {gain}.",
            ),
        },
        hints=["By what factor must the panel width $h$ shrink?"],
        explanation=f"""
        The midpoint rule has an error of order $h^2$, where $h$ is the spacing of the grid. To
        divide the error by {gain}, divide $h$ by {finer}. That multiplies the number of nodes on
        each of the {dimension} axes by {finer}, and so the total by ${finer}^{{{dimension}}} =
        {finer**dimension}$.
        """,
    )


def _mirrored(index: int, base: int) -> float:
    digits = np.base_repr(index, base)
    return int(digits[::-1], base) / math.pow(base, len(digits))


def _digit(index: int = 11) -> Exercise:
    digits = np.base_repr(index, 3)
    mirror, scale = digits[::-1], 3 ** len(digits)
    powers = [rf"{digit} \cdot {3**k}" for k, digit in enumerate(mirror)]
    terms = [rf"\frac{{{digit}}}{{{3 * 3**k}}}" for k, digit in enumerate(mirror)]
    return number_question(
        _mirrored(index, 3),
        title="One of Halton's points",
        minutes=5,
        variable="second_coordinate",
        within=0.001,
        statement=f"""
        Halton's point of index $k = 0, 1, 2, \\dots$ has the radical inverse of $k$ in base 2 for
        its first coordinate, and that in base 3 for its second. The radical inverse mirrors the
        digits of $k$ about the point. What is the second coordinate of the point of index {index}?
        Give a fraction, or three decimals.
        """,
        right=f"{index} is {digits} in base 3, and 0.{mirror} in base 3 is "
        f"{int(mirror, 3)}/{scale}.",
        slips={
            "does not mirror": (
                index / scale,
                f"That is 0.{digits} in base 3. The digits must be mirrored.",
            ),
            "works in base 2": (
                _mirrored(index, 2),
                "That is the first coordinate. The second uses base 3.",
            ),
            "reads the digits as decimals": (
                float(f"0.{mirror}"),
                f"0.{mirror} is right in base 3. Now convert it.",
            ),
            "counts from 1": (
                _mirrored(index - 1, 3),
                f"That is the point of index {index - 1}. The origin has the index 0.",
            ),
        },
        hints=[f"${index} = {' + '.join(reversed(powers))}$."],
        explanation=f"""
        In base 3, the index {index} has the digits {digits}. The last digit becomes the first after
        the point. So the coordinate is ${" + ".join(terms)} = {_mirrored(index, 3):.3f}$.
        """,
    )


curse = family(_curse, dimension=range(5, 15), finer=[2, 3, 4, 5, 10])
digit = family(_digit, index=range(28, 81))


EXERCISES = {
    "quasi-simpson": rule,
    "quasi-curse": curse,
    "quasi-discrepancy": line,
    "quasi-halton-digit": digit,
    "quasi-thinning": thinning,
    "quasi-shifted": shifted,
}
