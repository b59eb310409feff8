"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _distance(shift: float = 2, size: int = 1000) -> Exercise:
    moment = math.exp(shift**2)
    return number_question(
        size * moment,
        within=100,
        figures=4,
        statement=rf"""
        The target is $\mathcal N({shift:g}, 1)$ and the proposal $\mathcal N(0, 1)$. Take the
        effective size of $n$ draws to be $n/\mathbb E w^2$, where $w$ is the ratio of the two
        densities. How many draws give an effective size of {size:,}? Answer to the nearest hundred.
        """,
        right=f"At {shift:g} standard deviations apart, only one draw in {moment:.0f} counts.",
        slips={
            "uses the variance for the second moment": (
                size * (moment - 1),
                "You have used the variance of the weights. The formula has 1 plus the variance.",
            ),
            "does not square the shift": (
                size * math.exp(shift),
                f"The exponent is the square of the shift m, which is {shift:g}.",
            ),
            "divides by the factor": (
                size / moment,
                f"That is what {size:,} draws are worth. You need more draws than their effective "
                f"number.",
            ),
            "takes m² for the weights' variance": (
                size * (1 + shift**2),
                "The weights' variance is near m² only for a small shift m. Their second moment is "
                "exp(m²).",
            ),
        },
        hints=[r"With the shift $m$, $w = e^{mY - m^2/2}$, and $\mathbb E\,e^{aY} = e^{a^2/2}$."],
        explanation=rf"""
        With the shift $m$, $\mathbb E w^2 = e^{{m^2}} = e^{{{shift**2:g}}}$. A shift of only
        {shift / 10:g} in each of 100 coordinates costs just as much, since the squares add.
        """,
    )


def _allocation(rare: float = 0.1, spread: int = 9, draws: int = 1000) -> Exercise:
    usual = 1 - rare
    total = usual + rare * spread
    by_variance = draws * rare * spread**2 / (usual + rare * spread**2)
    slips = {
        "allocates by probability": (
            draws * rare,
            "That is proportional allocation. Use the spreads too.",
        ),
        "gives the share": (
            rare * spread / total,
            f"That is the share. How many of the {draws:,} draws is it?",
        ),
        "allocates by variance": (
            by_variance,
            "That follows the variances times the probabilities. The best share is proportional to "
            "probability × standard deviation.",
        ),
        "allocates by variance alone": (
            draws * spread**2 / (1 + spread**2),
            "That follows the variances alone. Take each standard deviation, times its stratum's "
            "probability.",
        ),
    }
    if abs((alone := draws * spread / (1 + spread)) - by_variance) > 2:
        slips["allocates by spread alone"] = (
            alone,
            "That follows the spreads alone. Multiply each by its stratum's probability.",
        )
    return number_question(
        draws * rare * spread / total,
        within=1,
        statement=f"""
        Two strata have probabilities {usual:g} and {rare:g}, and standard deviations 1 and
        {spread}. Of {draws:,} draws, how many should go to the second, for the least variance of
        the stratified estimate? Answer to the nearest whole number.
        """,
        right=f"The small stratum gets more than its share, because it is {spread} times as "
        f"variable.",
        slips=slips,
        hints=[
            rf"Minimise ${usual:g}^2 \cdot 1/n_1 + {rare:g}^2 \cdot {spread**2}/n_2$ with "
            rf"$n_1 + n_2 = {draws}$."
        ],
        explanation=rf"""
        The products $p_j\sigma_j$ are {usual:g} and {rare * spread:g}, and the draws are shared in
        that ratio. The variance is then ${total:g}^2/{draws} = {total**2 / draws:.4f}$, against
        ${(usual + rare * spread**2) / draws:.4f}$ for proportional allocation.
        """,
    )


distance = family(_distance, shift=[1.5, 1.8, 2, 2.2, 2.5], size=range(500, 5500, 500))
allocation = family(
    _allocation, rare=[0.05, 0.1, 0.2, 0.25, 0.3], spread=range(3, 13), draws=[500, 1000, 2000]
)
