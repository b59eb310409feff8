"""This chapter's questions whose numbers can be drawn afresh. The defaults are the text's."""

import math

from scipy import special

from mcbook.exercises import Exercise, family, number_question


def _atom(stay: float = 0.8, start: float = 1, steps: int = 3) -> Exercise:
    below, kept = float(special.ndtr(start)), stay**steps
    return number_question(
        kept + (1 - kept) * below,
        within=0.001,
        statement=rf"""
        At each step a chain stays where it is with probability $p = {stay:g}$, and otherwise jumps
        to a fresh draw from $\mathcal N(0, 1)$. It starts at ${start:g}$. What is
        $\mathbb P(X_{steps} \le {start:g})$, to three decimals?
        """,
        right="The atom counts in full, and the rest is Gaussian.",
        slips={
            "leaves out the atom": (
                (1 - kept) * below,
                f"That is P(X < {start:g}). The chain may still be exactly at {start:g}.",
            ),
            "takes one step": (
                stay + (1 - stay) * below,
                f"That is the law after one step. After {steps}, the atom has the mass {kept:.3f}.",
            ),
            "gives the limit": (
                below,
                f"That is the stationary probability. After {steps} steps, {kept:.0%} of the mass "
                f"is still at the start.",
            ),
            "gives the atom alone": (
                kept,
                f"That is the atom alone. A fresh draw can be below {start:g} too.",
            ),
        },
        hints=[
            rf"The law is $p^{steps}\,\delta_{{{start:g}}} + (1 - p^{steps})\,\mathcal N(0, 1)$."
        ],
        explanation=rf"It is ${kept:.4g} + {1 - kept:.4g}\,\Phi({start:g})$. The distribution "
        rf"function takes the upper value at its jump.",
    )


def _coming_back(up: float = 0.4, state: int = 2) -> Exercise:
    ratio = up / (1 - up)
    time = 1 / ((1 - ratio) * ratio**state)
    return number_question(
        time,
        within=0.01,
        figures=4,
        statement=rf"""
        A walk on $0, 1, 2, \dots$ steps up with probability $p = {up:g}$, and otherwise down,
        except that at 0 it then stays. What is the mean return time to the state {state}? Give two
        decimals.
        """,
        right=f"The stationary probability of {state} is {1 / time:.4f}.",
        slips={
            "returns to 0": (1 / (1 - ratio), "That is the mean return time to 0."),
            "gives the probability": (
                1 / time,
                f"That is π({state}). The mean return time is its reciprocal.",
            ),
            "does not normalise": (
                ratio**-state,
                "The weights (p/q)ˣ must be divided by their sum.",
            ),
            "counts from 1": (
                time * ratio,
                f"That is for the state {state - 1}. The states begin at 0.",
            ),
        },
        hints=[
            r"By detailed balance, $\pi(x + 1)/\pi(x) = p/q$, where $q = 1 - p$. The mean return "
            r"time to $x$ is $1/\pi(x)$."
        ],
        explanation=rf"Here $r = p/q = {up:g}/{1 - up:g}$, and $\pi(x) = (1 - r)\,r^x$. So "
        rf"$1/\pi({state}) = {time:.2f}$.",
    )


def _bound(factor: float = 0.5, noise: int = 1) -> Exercise:
    rate = factor**2
    b = 1 + noise - rate
    return number_question(
        b / (1 - rate),
        within=0.01,
        statement=rf"""
        Take the chain $X' = {factor:g}\,X + Z$, where $Z$ is Gaussian with mean 0 and variance
        {noise}, and $V(x) = 1 + x^2$. Find $\lambda$ and $b$ with $PV = \lambda V + b$. What is the
        bound $b/(1 - \lambda)$ on the stationary mean of $V$? Give a fraction, or two decimals.
        """,
        right=f"PV = {rate:g} V + {b:g}, and the bound is exact: the stationary variance is "
        f"{noise / (1 - rate):.2f}.",
        slips={
            "takes b = 2": (
                (1 + noise) / (1 - rate),
                f"PV is {1 + noise} + {rate:g} x², but λV already holds {rate:g} of that constant.",
            ),
            "takes λ = 1/2": (
                (1 + noise - factor) / (1 - factor),
                f"Multiplying x by {factor:g} multiplies x² by {rate:g}.",
            ),
            "gives the variance": (
                noise / (1 - rate),
                "That is the stationary variance. V has a 1 in it too.",
            ),
            "gives b": (b, "That is b. Divide it by 1 - λ."),
        },
        hints=[rf"$PV(x) = 1 + \mathbb E({factor:g}\,x + Z)^2$."],
        explanation=rf"$PV = {1 + noise} + {rate:g}\,x^2 = {rate:g}\,V + {b:g}$, and the bound is "
        rf"${b:g}/{1 - rate:g}$.",
    )


def _laplace(step: float = 2, gamma: float = 0.25) -> Exercise:
    accepted, up = math.exp(-step), math.exp(gamma * step)
    return number_question(
        (1 / up + accepted * up + 1 - accepted) / 2,
        within=0.001,
        statement=rf"""
        A Metropolis chain for the Laplace density $e^{{-|x|}}/2$ proposes $x + {step:g}$ or
        $x - {step:g}$ by a fair coin. Let $PV(x)$ be the mean of $V$ one step after $x$. With
        $V(x) = e^{{{gamma:g}\,|x|}}$, what is $PV(x)/V(x)$ for $x > {step:g}$? Give three decimals.
        """,
        right="That is below 1, so far out V falls by a fixed factor on average.",
        slips={
            "forgets the refusals": (
                (1 / up + accepted * up) / 2,
                "A refused step leaves V as it is, and that counts in the mean too.",
            ),
            "accepts every step": (
                (1 / up + up) / 2,
                "That is for the proposal alone, which has no drift. A step outwards is often "
                "refused.",
            ),
            "gives the fall": (
                1 - (1 / up + accepted * up + 1 - accepted) / 2,
                "That is the share by which V falls. The ratio is 1 minus that.",
            ),
        },
        hints=["There are three outcomes: a step inwards, a step outwards, and a refusal."],
        explanation=rf"""
        With $s = {step:g}$ and $\gamma = {gamma:g}$, the ratio is
        $\frac12 e^{{-\gamma s}} + \frac12 e^{{-s}} e^{{\gamma s}} + \frac12 (1 - e^{{-s}})$, which
        is below 1 for every $\gamma$ between 0 and 1. Yet this chain does not converge, for it
        never leaves a grid of points. A drift is of no use without a small set.
        """,
    )


atom = family(_atom, stay=[0.5, 0.6, 0.7, 0.8, 0.9], start=[-1, -0.5, 0.5, 1], steps=range(2, 6))
coming_back = family(
    _coming_back, up=[0.2, 0.25, 0.3, 0.35, 0.36, 0.4, 0.42, 0.44, 0.45], state=range(2, 6)
)
bound = family(_bound, factor=[k / 10 for k in range(2, 10)], noise=range(1, 6))
laplace = family(
    _laplace, step=[1, 1.5, 2, 2.5, 3, 4, 5], gamma=[0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6]
)
