"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from mcbook.exercises import Exercise, family, number_question


def _unadjusted(spread: float = 0.5, ratio: float = 1) -> Exercise:
    step, variance, keeps = ratio * spread, spread**2, 1 - ratio**2 / 2
    return number_question(
        variance / (1 - ratio**2 / 4),
        within=0.001,
        statement=rf"""
        The unadjusted Langevin chain is $X' = X + \frac{{\sigma^2}}2 \nabla\log\pi(X) + \sigma Z$.
        Its target is Gaussian with mean 0 and standard deviation {spread:g}. What is its stationary
        variance with $\sigma = {step:g}$? Give three decimals.
        """,
        right=f"That is {ratio**2 / (4 - ratio**2):.0%} too large, and no length of run will mend "
        f"it.",
        slips={
            "trusts the chain": (
                variance,
                "That is the target's variance. The unadjusted chain misses it.",
            ),
            "uses the formula for N(0, 1)": (
                variance / (1 - step**2 / 4),
                f"The bias depends on the ratio of the step to the target's spread, which is "
                f"{ratio:g}.",
            ),
            "takes the target as standard": (
                1 / (1 - step**2 / 4),
                f"That is for the target N(0, 1). This one's gradient is -x/{variance:g}.",
            ),
        },
        hints=[
            rf"The gradient is $-x/{variance:g}$, so the chain is "
            rf"$X' = {keeps:g}\,X + {step:g}\,Z$."
        ],
        explanation=rf"A stationary variance $v$ satisfies $v = {keeps:g}^2\,v + {step:g}^2$.",
    )


def _swap(cold: int = 3, loss: float = 2, temperature: int = 4) -> Exercise:
    exponent = -loss * (1 - 1 / temperature)
    return number_question(
        math.exp(exponent),
        within=0.001,
        statement=rf"""
        In parallel tempering, the chain at the temperature $T$ has a target proportional to
        $\tilde\pi^{{1/T}}$. An exchange of two chains' states is accepted by Metropolis's rule for
        the product of the targets. The chain at $T = 1$ is at a state $x$ with
        $\log\tilde\pi(x) = -{cold}$, and the chain at $T = {temperature}$ is at a state $y$ with
        $\log\tilde\pi(y) = -{cold + loss:g}$. With what probability is their exchange accepted?
        Give three decimals.
        """,
        right="The cold chain is reluctant to take the worse state, but sometimes does.",
        slips={
            "inverts the ratio": (
                1,
                "Your ratio is upside down. This swap gives the cold chain the worse state, so it "
                "can fail.",
            ),
            "looks at the cold chain only": (
                math.exp(-loss),
                "That is the cold chain's loss. The hot chain gains, and its factor counts too.",
            ),
            "uses the difference of temperatures": (
                math.exp(-loss * (temperature - 1)),
                "It is the inverses 1/T that enter.",
            ),
        },
        hints=[rf"$\log r = (1 - \frac1{{{temperature}}})\,(-{cold + loss:g} - (-{cold}))$."],
        explanation=rf"""
        The joint target is $\tilde\pi(x)\,\tilde\pi(y)^{{1/T}}$ before the exchange, and
        $\tilde\pi(y)\,\tilde\pi(x)^{{1/T}}$ after it. Their ratio $r$ has
        $$\log r = \Big(1 - \frac1T\Big)\big(\log\tilde\pi(y) - \log\tilde\pi(x)\big)
        = \Big(1 - \frac1{{{temperature}}}\Big)(-{loss:g}) = {exponent:.4f}.$$
        The probability is $\min(1, r) = e^{{{exponent:.4f}}}$.
        """,
    )


unadjusted = family(
    _unadjusted, spread=[0.3, 0.4, 0.5, 0.6, 0.8, 1.2, 1.5], ratio=[0.5, 0.6, 0.8, 1, 1.2]
)
swap = family(
    _swap, cold=range(2, 8), loss=[0.5, 1, 1.5, 2, 2.5, 3, 4], temperature=[3, 4, 5, 8, 10]
)
