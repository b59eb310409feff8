"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question

_QUANTILES = {90: 1.645, 95: 1.96, 99: 2.576}


def _darts(level: int = 95, width: float = 0.001) -> Exercise:
    z, variance = _QUANTILES[level], math.pi * (4 - math.pi)
    scale = (0.001 / width) ** 2
    millions = z**2 * variance * scale
    return number_question(
        millions,
        within=0.1,
        figures=3,
        approximations=[z**2 * each * scale for each in (2.70, 1.64**2)],
        statement=rf"""
        We estimate $\pi$ by 4 times the share of uniform darts in a square that fall in its
        inscribed disc. How many *millions* of darts make the {level}% interval as narrow as
        $\pm {width:g}$? Take {z} for the Gaussian quantile, and give three significant figures.
        """,
        right="Millions of darts, for some three decimals.",
        slips={
            "answers in darts": (millions * 1e6, "That is in darts. Give it in millions."),
            "forgets the factor 4": (
                millions / 16,
                f"That gives π/4 to within {width:g}. Multiplying by 4 multiplies the error too.",
            ),
            "asks for one standard error": (
                millions / z**2,
                f"That makes the standard error {width:g}. The half-width is {z} standard errors.",
            ),
            "scales the variance by 4": (
                millions / 4,
                "Multiplying a variable by 4 multiplies its variance by 16.",
            ),
            "does not square the quantile": (
                millions / z,
                f"When you solve for n, the {z} is squared along with the rest.",
            ),
            "takes the worst case": (
                z**2 * 4 * scale,
                "That is for a hit with probability 1/2. Here it is known to be near π/4.",
            ),
        },
        hints=[r"One term is 4 times a Bernoulli variable with $p = \pi/4$. Find its variance."],
        explanation=rf"""
        $\sigma^2 = 16\,p(1 - p) = \pi(4 - \pi) = 2.70$, and $n = ({z}\,\sigma/{width:g})^2$. In
        practice $\sigma$ comes from a short pilot run.
        """,
    )


def _efficiency(gain: int = 5, cost: int = 16) -> Exercise:
    ratio = math.sqrt(cost) / gain
    return number_question(
        ratio,
        within=0.01,
        statement=f"""
        The terms of method B have a standard deviation {gain} times smaller than those of method A,
        but each costs {cost} times as much. For the same total time, what is B's standard error
        divided by A's? Give two decimals.
        """,
        right="B is the better method, but by much less than its standard deviation suggests."
        if ratio < 1
        else "A is the better method, though its terms are the noisier.",
        slips={
            "ignores the cost": (
                1 / gain,
                "That is the ratio for equally many terms. B's terms cost more.",
            ),
            "multiplies by the cost": (
                cost / gain,
                f"You have multiplied by the cost. In a fixed time the number of terms is divided "
                f"by {cost}, and the error grows only by the square root of that.",
            ),
            "gives the ratio of variances": (
                ratio**2,
                "That is the ratio of the variances. Take its root.",
            ),
        },
        hints=[
            r"In time $t$ a method makes $t/c$ terms, so its standard error is $\sigma\sqrt{c/t}$."
        ],
        explanation=rf"""
        The ratio is $\sqrt{{{cost}}}/{gain} = {ratio:.3g}$. At {gain**2} times the cost the two
        methods would tie.
        """,
    )


def _no_hits(runs: int = 2000, level: int = 99) -> Exercise:
    risk = (100 - level) / 100
    rule = -math.log(risk)
    return number_question(
        1 - risk ** (1 / runs),
        within=1e-5,
        approximations=[round(rule, digits) / runs for digits in (1, 2, 3)],
        statement=f"""
        A component is simulated {runs:,} times, and never fails. Give the upper bound on its
        probability of failure that holds with {level}% confidence, to five decimals.
        """,
        right=f"At {level}%, the rule of three becomes a rule of {rule:.1f}.",
        slips={
            "reads no hits as no error": (
                0.0,
                "That is what the usual interval says, and it is false: an event of probability "
                "0.0001 would usually be missed too.",
            ),
            "uses the rule of three": (
                3 / runs,
                f"3/n is the bound at the level 95%, not {level}%.",
            ),
            "allows one hit": (1 / runs, "At p = 1/n, no hit is seen 37% of the time."),
            "takes a two-sided level": (
                1 - (risk / 2) ** (1 / runs),
                f"That leaves {risk / 2:g} in the tail. A bound on one side may use all of the "
                f"{risk:g}.",
            ),
            "takes logarithms to base 10": (
                -math.log10(risk) / runs,
                "That has a logarithm to base 10. But (1 - p)ⁿ is near exp(-np), so take the "
                "natural logarithm.",
            ),
            "swaps the level and its complement": (
                1 - (1 - risk) ** (1 / runs),
                f"At that p, no failure is seen {level}% of the time. The bound is the p at which "
                f"that happens just {100 - level}% of the time.",
            ),
        },
        hints=[rf"Find the $p$ for which seeing no hit has probability {risk:g}."],
        explanation=rf"""
        $(1 - p)^n = {risk:g}$ gives $p = 1 - {risk:g}^{{1/n}}$, with $n = {runs}$. The
        approximation $(1 - p)^n \approx e^{{-np}}$ gives ${rule:.3f}/n$, which is a little more,
        and is accepted too. Any larger $p$ would have shown itself with probability over
        {level}%.
        """,
    )


darts = family(_darts, level=list(_QUANTILES), width=[0.00025, *(k / 10_000 for k in range(2, 13))])
efficiency = family(_efficiency, gain=range(2, 11), cost=[4, 9, 16, 25, 36, 49, 64, 100])
no_hits = family(_no_hits, runs=range(120, 500, 20), level=[98, 99])
