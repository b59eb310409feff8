"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math
from fractions import Fraction

from mcbook.exercises import Exercise, family, number_question


def _contraction(stretch: int = 2, shrink: int = 8) -> Exercise | None:
    if shrink <= stretch:
        return None
    critical, on_average = (
        math.log(shrink, stretch * shrink),
        Fraction(shrink - 1, stretch * shrink - 1),
    )
    return number_question(
        critical,
        within=0.001,
        statement=rf"""
        A random map is $x \mapsto {stretch}x + 1$ with probability $p$, and $x \mapsto x/{shrink}$
        otherwise. The backward iteration of such maps converges almost surely if they contract on
        average, in the sense that the mean logarithm of their Lipschitz constant $K$ is negative.
        That is so for all $p$ below which value? Give three decimals.
        """,
        right="The maps may stretch more often than not, and the process still converges.",
        slips={
            "averages the constants": (
                float(on_average),
                "That makes the mean of K equal to 1. The constants multiply, so it is the mean of "
                "log K that counts.",
            ),
            "counts the maps": (1 / 2, "One contraction here undoes more than one stretch."),
            "swaps the probabilities": (
                1 - critical,
                "That is the probability of the contraction.",
            ),
        },
        hints=[rf"Solve $p\log {stretch} + (1 - p)\log\frac1{{{shrink}}} = 0$."],
        explanation=rf"""
        $p = \log {shrink}/\log {stretch * shrink}$. For $p$ between ${on_average}$ and that, the
        mean of the product grows without bound, while the product itself tends to 0 almost surely.
        """,
    )


def _doubling(least: int = 37, first: int = 1) -> Exercise:
    last = first * 2 ** math.ceil(math.log2(least / first))
    total, singly = 2 * last - first, sum(range(first, least + 1))
    return number_question(
        total,
        within=0.5,
        statement=rf"""
        In one run of coupling from the past, the least look-back at which all the paths have met by
        time 0 is {least}. How many steps does one path make in all, over the attempts
        $T = {first}, {2 * first}, {4 * first}, \dots$?
        """,
        right=f"{first} + {2 * first} + ... + {last}, which is less than 4 × {least}.",
        slips={
            "counts the last attempt only": (
                last,
                "That is the last attempt. The failed ones cost too.",
            ),
            "goes back one step at a time": (
                singly,
                f"That is the cost of trying T = {first}, {first + 1}, {first + 2}, ..., {least}.",
            ),
            "stops one doubling short": (
                total - last,
                f"Looking back {last // 2} steps is not enough.",
            ),
            "cuts the last attempt short": (
                total - last + least,
                f"The last attempt goes back {last} steps. Nothing tells it that {least} would "
                f"have done.",
            ),
        },
        hints=[f"Which is the first attempt that looks back at least {least} steps?"],
        explanation=rf"""
        An attempt with the look-back $T$ makes $T$ steps, and succeeds if $T \ge {least}$. So
        $T = {last // 2}$ fails, and $T = {last}$ is the first to succeed. The geometric sum of all
        the attempts is ${first} + {2 * first} + \dots + {last} = 2 \times {last} - {first} =
        {total}$. In general the last look-back is less than twice the least one, and all the
        earlier ones together are less than the last.
        Going back one step at a time would cost {singly:,}.
        """,
    )


contraction = family(_contraction, stretch=range(2, 7), shrink=range(3, 17))
doubling = family(_doubling, least=range(50, 500, 7), first=[2, 3, 4, 5, 6, 8, 10, 12])
