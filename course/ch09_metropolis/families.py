"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import stats

from mcbook.exercises import Density, Exercise, family, number_question
from mcbook.typing import Floats


def _by_hand(left: int = 1, here: int = 6, right: int = 2, opposite: int = 3) -> Exercise | None:
    if len({left, here, right, opposite}) < 4 or left + right >= here:
        return None
    leaves = Fraction(left + right, 2 * here)
    return number_question(
        float(1 - leaves),
        within=0.001,
        statement=f"""
        Four states lie on a ring, with weights {left}, {here}, {right}, {opposite} in that order.
        A Metropolis chain proposes one of the two neighbours, with probability $1/2$ each. The
        chain is at the state of weight {here}. What is the probability that it is still there after
        one step? Give a fraction, or three decimals.
        """,
        right=f"The chain leaves with probability {Fraction(left, 2 * here)} + "
        f"{Fraction(right, 2 * here)}, and stays otherwise.",
        slips={
            "gives the probability of moving": (
                float(leaves),
                "That is the probability of leaving the state. The question asks for staying.",
            ),
            "forgets the proposal": (
                float(1 - 2 * leaves),
                "A move must be proposed before it can be accepted: each acceptance probability "
                "is to be multiplied by 1/2.",
            ),
            "inverts the ratio": (
                0.0,
                "Both neighbours are less likely than this state, so moves to them are sometimes "
                "refused. The ratio is new weight over old weight.",
            ),
        },
        hints=[
            f"The neighbours have weights {left} and {right}. With what probability is each move "
            "accepted?",
            f"The chain moves to the state of weight {left} with probability "
            rf"$\frac12 \times \frac{{{left}}}{{{here}}}$.",
        ],
        explanation=rf"""
        The two moves have probabilities $\frac12 \cdot \frac{{{left}}}{{{here}}}$ and
        $\frac12 \cdot \frac{{{right}}}{{{here}}}$, together ${leaves}$. All the rest is refusal.
        The weight {opposite} of the opposite state plays no part, and nor does the total
        {left + here + right + opposite}: a step needs only local knowledge.
        """,
    )


def _tuning(spread: float = 2, every: int = 3) -> Exercise:
    ratio = 2 / math.tan(math.pi / (2 * every))
    return number_question(
        spread * ratio,
        within=0.01,
        figures=4,
        statement=rf"""
        On $\mathcal N(0, 1)$, a stationary random-walk Metropolis chain with Gaussian steps of size
        $\sigma$ accepts at the rate $\frac2\pi \arctan(2/\sigma)$. Now the target is the Gaussian
        law with mean 5 and standard deviation {spread:g}. For which step size is exactly one
        proposal in {every} accepted? Give it to within 0.01.
        """,
        right=f"The step is {ratio:.2f} target standard deviations.",
        slips={
            "ignores the target's scale": (
                ratio,
                "That is the step for N(0, 1). This target is wider.",
            ),
            "scales by the variance": (
                spread**2 * ratio,
                "You have scaled by the target's variance. A step is a length, so it scales with "
                "the standard deviation.",
            ),
            "takes every jump to have one length": (
                -2 * spread * stats.norm.ppf(1 / (2 * every)),
                "2Φ(-s/2) is for a jump of one fixed length s. Here the length is random: use the "
                "overall rate.",
            ),
            "aims at two thirds": (
                4 * spread / ratio,
                f"With that step one proposal in {every} is refused, not accepted.",
            ),
            "uses the rule for high dimension": (
                2.38 * spread,
                f"2.38 standard deviations is near the most efficient step, and accepts 44% here. "
                f"The task asks for one in {every}.",
            ),
        },
        hints=[
            f"If $X$ is the chain, what are the target and the step size of $(X - 5)/{spread:g}$?",
            rf"Solve $\frac2\pi \arctan({2 * spread:g}/\sigma) = \frac1{{{every}}}$.",
        ],
        explanation=rf"""
        The chain $(X - 5)/{spread:g}$ is a random-walk Metropolis chain for $\mathcal N(0, 1)$ with
        step $\sigma/{spread:g}$. So $\arctan({2 * spread:g}/\sigma) = \pi/{2 * every}$. Only the
        ratio of the step to the target's width matters, which is why one tunes by the acceptance
        rate: it has no units.
        """,
    )


def _posterior_mean(data: Sequence[float], prior_variance: float, is_cauchy: bool = True) -> float:
    def density(theta: Floats) -> Floats:
        squares = (np.array(data)[:, None] - theta) ** 2
        misfit = np.log1p(squares) if is_cauchy else squares / 2
        product: Floats = np.exp(-misfit.sum(0) - theta**2 / (2 * prior_variance))
        return product

    return Density(density, -25, 25).mean()


def _outlier(middle: float = 2.1, far: float = -6.5) -> Exercise | None:
    if middle * far > 0:
        return None
    data = [round(middle + each, 1) for each in (-0.9, 0.8, 0)] + [far]
    return number_question(
        _posterior_mean(data, 4),
        within=0.03,
        statement=rf"""
        Four measurements of a quantity $\theta$ are ${", ".join(map(str, data))}$. Suppose that
        each is $\theta$ plus an independent standard *Cauchy* error, and give $\theta$ a Gaussian
        prior with mean 0 and standard deviation 2. Estimate the posterior mean of $\theta$ to
        within 0.03. To be safe, run your chain until its standard error is below 0.005.
        """,
        right=f"The posterior sits with the three measurements that agree, and all but ignores "
        f"{far:g}.",
        slips={
            "uses Gaussian errors": (
                _posterior_mean(data, 4, is_cauchy=False),
                "That is the answer for Gaussian errors, which the outlier drags away. Here it is "
                "the errors that are Cauchy, and the prior that is Gaussian.",
            ),
            "leaves out the prior": (
                _posterior_mean(data, math.inf),
                "That is the mean of the likelihood alone. Add the logarithm of the prior.",
            ),
            "discards the outlier": (
                _posterior_mean(data[:3], 4),
                f"That is the answer without the measurement {far:g}. Keep it: it still pulls a "
                f"little.",
            ),
            "takes 2 as the prior's variance": (
                _posterior_mean(data, 2),
                "Your prior is too narrow: 2 is its standard deviation, so its variance is 4.",
            ),
        },
        hints=[
            r"The log-posterior is $-\theta^2/8 - \sum_i \log(1 + (x_i - \theta)^2)$, plus a "
            r"constant.",
            "Try `step_size=2` and 200,000 steps, and look at `diagnostics.mcse(trace.draws)`.",
        ],
        explanation=f"""
        ```python
        data = np.array({data})

        def log_posterior(theta):
            return -theta**2 / 8 - np.log1p((data - theta) ** 2).sum()

        trace = mcmc.metropolis(log_posterior, 0.0, 200_000, step_size=2.0, rng=1)
        print(trace.draws.mean(), diagnostics.mcse(trace.draws))
        ```

        A Cauchy error is now and then enormous, so the model can put the fourth measurement down to
        bad luck. Changing the model took one line, and the sampler did not change at all.
        """,
    )


by_hand = family(
    _by_hand, left=range(1, 8), here=range(5, 16), right=range(1, 8), opposite=range(1, 10)
)
tuning = family(_tuning, spread=[1.5, 2, 2.5, 3, 4, 5, 6, 8, 10], every=range(3, 7))
outlier = family(
    _outlier,
    middle=[sign * k / 10 for sign in (1, -1) for k in range(15, 41)],
    far=[-6.5, -5.5, 5.5, 6.5],
)
