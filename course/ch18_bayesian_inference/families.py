"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _how_many(length: float = 0.2) -> Exercise | None:
    needed = (2 * 1.96 / length) ** 2
    if not 0.1 < needed % 1 < 0.95:
        return None  # The answer would depend on the quantile's last digits.
    least = math.ceil(needed) - 1
    return number_question(
        least,
        within=0.5,
        statement=rf"""
        The prior of $\theta$ is $\mathcal N(0, 1)$, and there are $N$ independent observations from
        $\mathcal N(\theta, 1)$. What is the least $N$ for which the central 95% credible interval
        is at most {length:g} long? Take 1.96 for the Gaussian quantile.
        """,
        right="The length is 2 × 1.96 / √(N + 1).",
        slips={
            "forgets the prior": (
                least + 1,
                "That is N + 1. The prior already counts as one observation.",
            ),
            "takes the half-width": (
                math.ceil(needed / 4) - 1,
                f"That makes the interval ± {length:g}, which is {2 * length:g} long.",
            ),
            "takes the variance for the spread": (
                math.ceil(math.sqrt(needed)) - 1,
                "1/(N + 1) is the variance. Take its root.",
            ),
            "takes two standard deviations": (
                math.ceil(round((4 / length) ** 2, 6)) - 1,
                "Nearly: the quantile is 1.96, and not 2.",
            ),
            "rounds down": (
                least - 1,
                f"N must be at least {needed - 1:.1f}, so {least - 1} just falls short. Round up.",
            ),
        },
        hints=[r"The posterior standard deviation is $1/\sqrt{N + 1}$, whatever the data are."],
        explanation=rf"We need $N + 1 \ge (2 \times 1.96/{length:g})^2 = {needed:.1f}$, so "
        rf"$N + 1 = {least + 1}$.",
    )


def _trials(count: int = 24, mean: float = 1) -> Exercise:
    narrow, surprise = math.sqrt(count + 1), count * mean**2 / (2 * count + 2)
    trials = narrow * math.exp(surprise)
    return number_question(
        trials,
        within=0.001,
        figures=4,
        statement=rf"""
        The prior is $\mathcal N(0, 1)$, and {count} observations from $\mathcal N(\theta, 1)$ have
        the mean {mean:g}. Their likelihood $L(\theta)$ is their joint density, as a function of
        $\theta$. We draw $\theta$ from the prior, and accept it with probability
        $L(\theta)/\max L$. How many trials does one draw need, on average? Give four
        significant figures.
        """,
        right=f"A factor of {narrow:.3g} is for the narrow posterior, and the rest for data that "
        f"lie off the prior's centre.",
        slips={
            "gives the acceptance rate": (
                1 / trials,
                "That is the chance that a trial is accepted. The mean number of trials is its "
                "reciprocal.",
            ),
            "centres the data": (
                narrow,
                f"That would be right for a mean of 0. The prior is lower at {mean:g}.",
            ),
            "takes the mean for one observation": (
                math.sqrt(2) * math.exp(mean**2 / 4),
                f"That is for a single observation. The mean of {count} has the variance "
                f"1/{count}.",
            ),
            "compares the variances": (
                narrow * trials,
                f"{count + 1} is the ratio of the variances. A density's height goes with its "
                f"standard deviation.",
            ),
            "takes N for N + 1": (
                math.sqrt(count) * math.exp(mean**2 / 2),
                "Very near, but that takes the prior as flat across the likelihood. Under the "
                "prior, the data's mean has the variance 1 + 1/N.",
            ),
        },
        hints=[
            r"$L(\theta)/L(\hat\theta) = e^{-N(\theta - \bar x)^2/2}$. Find its mean under the "
            r"prior.",
            r"Up to a constant, that integral is the density of $\mathcal N(0, 1 + 1/N)$ at "
            r"$\bar x$.",
        ],
        explanation=rf"""
        The mean number is $\sqrt{{N + 1}}\,\exp(N\bar x^2/(2(N + 1)))$, here
        $\sqrt{{{count + 1}}}\,e^{{{surprise:.5f}}}$. It grows as $\sqrt N$, and far faster with the
        surprise in the data.
        """,
    )


how_many = family(_how_many, length=[k / 100 for k in range(10, 51)])
trials = family(_trials, count=[3, 8, 15, 24, 35, 48, 63, 80, 99], mean=[0.5, 1.5, 2, 2.5])
