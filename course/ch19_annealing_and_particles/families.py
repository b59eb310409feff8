"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from scipy import special

from mcbook.exercises import Exercise, family, number_question


def _too_low(variance: float = 4) -> Exercise:
    spread = math.sqrt(variance)
    chance = float(special.ndtr(spread / 2))
    return number_question(
        chance,
        within=0.001,
        approximations=[float(special.ndtr(round(spread / 2, 2)))],  # As from a table.
        statement=rf"""
        A weight has the mean $\mathcal Z$, and its logarithm is Gaussian, with variance
        {variance:g}. What is the probability that the weight is below $\mathcal Z$? Give three
        decimals.
        """,
        right=f"An unbiased estimate can be too low {chance:.0%} of the time.",
        slips={
            "centres the logarithm": (
                0.5,
                "It is the weight that has the mean Z. Its logarithm has a lower mean than log Z.",
            ),
            "gives the chance of too high": (
                1 - chance,
                "That is the probability that it is above Z.",
            ),
            "does not divide by the spread": (
                float(special.ndtr(variance / 2)),
                f"That is Φ({variance / 2:g}). The logarithm is too low by {variance / 2:g} on "
                f"average, and that is to be divided by its standard deviation, which is "
                f"{spread:.3g}.",
            ),
            "divides by the variance": (
                float(special.ndtr(0.5)),
                "Divide the shortfall by the standard deviation, and not by the variance.",
            ),
        },
        hints=[r"If $\log W$ is $\mathcal N(m, s^2)$, then $\mathbb E W = e^{m + s^2/2}$."],
        explanation=rf"The mean of $\log W$ is $\log\mathcal Z - s^2/2$, so the probability is "
        rf"$\Phi(s/2) = \Phi({spread / 2:.4g})$.",
    )


def _next_power(slope: float = 2, share: float = 0.5) -> Exercise:
    rise = math.sqrt(-math.log(share)) / slope
    return number_question(
        rise,
        within=0.001,
        statement=rf"""
        Very many particles have the law $\mathcal N(0, 1)$, and $\log L(x) = {slope:g}x$. They are
        given the weights $w = L^\Delta$, whose effective size is $(\sum w)^2/\sum w^2$. At which
        rise $\Delta$ is that {share:.0%} of their number? Give three decimals.
        """,
        right=f"The effective share is exp(-{slope**2:g}Δ²).",
        slips={
            "leaves out the slope": (
                rise * slope,
                f"That is for log L = x. Here the log-weight is {slope:g}Δx.",
            ),
            "halves the exponent": (
                rise * math.sqrt(2),
                "The effective share is (E w)² / E w². Remember to square the mean, and the "
                "weight.",
            ),
            "gives the square": (rise**2, "That is Δ². Take its root."),
        },
        hints=[
            r"The share is $(\mathbb E w)^2/\mathbb E w^2$, and $\mathbb E\,e^{aZ} = e^{a^2/2}$."
        ],
        explanation=rf"""
        With $w = e^{{{slope:g}\Delta Z}}$ the share is
        $e^{{{slope**2:g}\Delta^2}}/e^{{{2 * slope**2:g}\Delta^2}}$, so
        ${slope**2:g}\Delta^2 = -\log {share:g}$. In general the rise is about one over the standard
        deviation of the log-likelihood.
        """,
    )


too_low = family(_too_low, variance=[0.2, 0.4, 0.6, 0.8, 1.2, *(k / 2 for k in range(1, 25))])
next_power = family(
    _next_power, slope=[1.5, 2, 2.5, 3, 4, 5, 6], share=[0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.8, 0.9]
)
