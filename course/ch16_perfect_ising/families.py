"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _first_update(alpha: float = 0.3) -> Exercise:
    differ = math.tanh(4 * alpha)
    return number_question(
        differ,
        within=0.001,
        statement=rf"""
        An Ising grid has no field, and $\alpha = J/T = {alpha:g}$. The top lattice is all $+1$ and
        the bottom one all $-1$, and they are updated by the heat bath with the same uniform. The
        very first update falls on a site with four neighbours. What is the probability that the two
        still differ there afterwards? Give three decimals.
        """,
        right="That is tanh 4α. The colder it is, the more seldom is a site decided before its "
        "neighbours are.",
        slips={
            "gives the chance of agreeing": (
                1 - differ,
                "That is the probability that the two agree afterwards.",
            ),
            "gives the top's chance": (
                (1 + differ) / 2,
                "That is the chance that the top's spin is +1. The bottom's may be +1 as well.",
            ),
            "uses two uniforms": (
                (1 + differ**2) / 2,
                "That would hold for independent updates. The two lattices share one uniform.",
            ),
            "drops the factor 2": (
                math.tanh(2 * alpha),
                "The exponent in the heat bath is -2h/T, not -h/T.",
            ),
        },
        hints=[
            "Find $p_i$ in each lattice. For which $u$ do the two updates give different spins?"
        ],
        explanation=rf"""
        They differ when $u$ falls between $1/(1 + e^{{8\alpha}})$ and $1/(1 + e^{{-8\alpha}})$, an
        interval of length $\tanh 4\alpha = \tanh {4 * alpha:g}$.
        """,
    )


def _floor(now: float = 0.089, wanted: float = 0.002) -> Exercise:
    ratio = now / wanted
    return number_question(
        ratio**2 / 100,
        within=0.6,
        statement=f"""
        Even for exact samples, the total variation distance between their frequencies and the true
        law has a floor, which is due to chance. For one small lattice it is {now:g} with 10,000
        samples. How many *millions* of samples bring it down to {wanted:g}? Answer to the nearest
        whole number.
        """,
        right=f"A floor {ratio:g} times lower takes {ratio**2:,.0f} times as many samples.",
        slips={
            "scales as 1 / M": (ratio / 100, "The floor falls as 1/√M, not as 1/M."),
            "gives the factor": (
                ratio**2,
                "That is the factor by which the sample must grow. Multiply it by the 10,000 "
                "samples, and give millions.",
            ),
            "counts single samples": (
                ratio**2 * 10_000,
                "That is the number of samples. Give it in millions.",
            ),
        },
        hints=["How does the floor depend on the number $M$ of samples?"],
        explanation=rf"It falls as $1/\sqrt M$, so we need $10^4 \times ({now:g}/{wanted:g})^2$ "
        rf"samples.",
    )


first_update = family(_first_update, alpha=[k / 100 for k in range(5, 46)])
floor = family(_floor, now=[k / 1000 for k in range(50, 100, 2)], wanted=[0.001, 0.002])
