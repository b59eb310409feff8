"""The exercises of chapter 17."""

import math
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy import special

from mcbook.exercises import (
    Density,
    Exercise,
    Trial,
    computation,
    counterexample,
    false_step,
    family,
    many_calls,
    number_question,
    ordering,
    prediction,
    simulation,
)
from mcbook.typing import Floats


def stationary_moments(a: float, c: float, s: float) -> tuple[float, float]:
    return c / (1 - a), s**2 / (1 - a**2)


moments = computation(
    stationary_moments,
    title="Another autoregression",
    minutes=5,
    statement="""
    Let $Z$ be a standard Gaussian, drawn afresh at each step. The chain $X' = aX + c + sZ$, with
    $|a| < 1$, has a Gaussian stationary law. Return its mean and its variance, as a pair.
    """,
    cases={
        f"a = {a}, c = {c} and s = {s}": (a, c, s)
        for a, c, s in [(0.5, 1.0, 2.0), (-0.8, 3.0, 0.5)]
    },
    right="One step leaves both of these as they are.",
    slips={
        "gives the standard deviation": (
            lambda a, c, s: (c / (1 - a), s / math.sqrt(1 - a**2)),
            "Your second number is the standard deviation. Square it.",
        ),
        "does not square a": (
            lambda a, c, s: (c / (1 - a), s**2 / (1 - a)),
            "Multiplying X by a multiplies its variance by a².",
        ),
        "does not square s": (
            lambda a, c, s: (c / (1 - a), s / (1 - a**2)),
            "The variance of sZ is s².",
        ),
        "takes c for the mean": (
            lambda a, c, s: (c, s**2 / (1 - a**2)),
            "The constant c is added at every step, so it builds up. Solve m = a m + c.",
        ),
    },
    hints=[
        "Take the mean and the variance of both sides, and ask that $X'$ and $X$ agree in both."
    ],
    explanation="""
    Let $X$ have the mean $m$ and the variance $v$. Then $X'$ has the mean $am + c$ and the variance
    $a^2v + s^2$. These are unchanged when $m = c/(1 - a)$ and $v = s^2/(1 - a^2)$. A Gaussian stays
    Gaussian, so that is enough.
    """,
)


def hellinger_squared(m: float, sigma: float, dim: int) -> float:
    overlap = math.sqrt(2 * sigma / (1 + sigma**2)) * math.exp(-(m**2) / (4 * (1 + sigma**2)))
    return 2 * (1 - overlap**dim)


product = computation(
    hellinger_squared,
    title="Many coordinates",
    minutes=15,
    statement=r"""
    Hellinger's distance between two densities is given by $H^2 = \int (\sqrt g - \sqrt{g'})^2$. Two
    laws on $\mathbb R^d$ have independent coordinates. These are all $\mathcal N(0, 1)$ under the
    first, and all $\mathcal N(m, \sigma^2)$ under the second. Return their $H^2$.
    """,
    cases={
        f"m = {m}, sigma = {s} and dim = {d}": (m, s, d)
        for m, s, d in [(1.0, 2.0, 1), (0.1, 1.0, 100), (0.5, 0.7, 5)]
    },
    tolerance=1e-5,
    right="The overlaps multiply, so a slight difference in each of many coordinates is a large "
    "one.",
    slips={
        "adds the coordinates": (
            lambda m, sigma, dim: dim * hellinger_squared(m, sigma, 1),
            "You add the coordinates' values of H², but H² can never exceed 2. It is the integral "
            "of √(g g′) that factorises.",
        ),
        "multiplies the distances": (
            lambda m, sigma, dim: hellinger_squared(m, sigma, 1) ** dim,
            "You raise H² to the power. It is 1 - H²/2 that multiplies.",
        ),
        "loses the factor 2": (
            lambda m, sigma, dim: hellinger_squared(m, sigma, dim) / 2,
            "That is H²/2. In this course H² runs up to 2.",
        ),
        "gives H": (
            lambda m, sigma, dim: math.sqrt(hellinger_squared(m, sigma, dim)),
            "That is H. Return its square.",
        ),
    },
    hints=[r"$1 - H^2/2 = \int \sqrt{g g'}$. What does Fubini's theorem do to that integral?"],
    explanation=r"""
    Expanding the square gives $H^2 = 2 - 2\int \sqrt{g g'}$. For one coordinate, $\sqrt{g g'}$ is a
    multiple of a Gaussian density, and its integral is $\sqrt{2\sigma/(1 +
    \sigma^2)}\,e^{-m^2/(4(1 + \sigma^2))}$.

    The root of a product is the product of the roots, so the integral is the one-dimensional one to
    the power $d$. Total variation has no such rule.
    """,
)

several_steps = prediction(
    "b",
    title="In several steps",
    minutes=20,
    statement=r"""
    Let $\nu$ be a measure that is not zero. Suppose that there is one $n \ge 1$ such that
    $P^n(x, B) > 0$ for every $x$ and every $B$ with $\nu(B) > 0$. In other words, $P^n$ is strongly
    irreducible. Prove, on paper, that the chain is $\nu$-irreducible and aperiodic.

    Then try to weaken the hypothesis, which may take another proof. On what may $n$ be allowed to
    depend, if the chain is still to be aperiodic?
    """,
    choices={
        "a": "On $x$, but not on $B$.",
        "b": "On $B$, but not on $x$.",
        "c": "On both $x$ and $B$.",
        "d": "On neither $x$ nor $B$.",
    },
    variable="may_depend_on",
    replies={
        "a": "Try the chain that alternates between 0 and 1, with ν the unit mass at 0.",
        "b": "The proof follows two starts for the same time, but needs only one set. Compare your "
        "proof with the solution's.",
        "c": "That hypothesis is only ν-irreducibility, and an irreducible chain can be periodic.",
        "d": "That is enough, and may be all that your proof allows. But less will do: look for a "
        "proof that chooses one set B before n.",
    },
    hints=[
        r"Suppose that $E_1, \dots, E_m$ is a cycle. Where is the chain after $n$ steps from a "
        "point of $E_1$? And from a point of $E_2$?",
        r"To weaken the hypothesis, find one set $B$ with $\nu(B) > 0$ that meets at most one of "
        "the sets $E_i$. Choose it before you know $n$.",
    ],
    explanation=r"""
    If $\nu(B) > 0$, then $P^n(x, B) > 0$ for every $x$, which is $\nu$-irreducibility.

    Suppose that $E_1, \dots, E_m$ is a cycle, with $m \ge 2$, and count the indices modulo $m$. By
    the Chapman–Kolmogorov equation and induction, $P^n(x, E_{i+n}) = 1$ for $x \in E_i$. The sets
    $E_i$ and the complement of their union partition the space, so one of these $m + 1$ sets has
    positive $\nu$-measure. Call it $B$. From $x \in E_1$, the inequality $P^n(x, B) > 0$ forces
    $B = E_{1+n}$. From $x \in E_2$, it forces $B = E_{2+n}$. These two sets are different, which
    is a contradiction.

    The set $B$ was chosen before $n$, so $n$ may depend on $B$. But the same $n$ serves for two
    starts, and it must. Let the chain alternate between 0 and 1, and let $\nu$ be the unit mass at
    0. The hypothesis holds with $n = 2$ from 0, and with $n = 1$ from 1, and the period is 2.
    """,
)

too_cheap = false_step(
    4,
    title="Every start, too cheaply",
    minutes=10,
    statement=r"""
    A kernel $P$ is *strongly irreducible* if there is a measure $\nu$, not zero, such that
    $\nu(B) > 0$ implies $P(x, B) > 0$ for every $x$. Distances are in total variation. This
    argument claims that a strongly irreducible kernel with a stationary law $\pi$ converges from
    every start, with no further hypothesis. Give the number of the first step that is false.
    """,
    choices={
        1: r"Fix $x$. By strong irreducibility, $P(x, \cdot)$ and $\pi$ have a common part, of "
        r"some mass $\varepsilon > 0$.",
        2: "So a chain from $x$ can be coupled with a stationary one, to meet it at the first "
        r"step with probability $\varepsilon$.",
        3: "If they have not met, then wherever they are, they have a positive probability of "
        "meeting at the next step.",
        4: "With a positive probability at every step, they are sure to meet in the end.",
        5: "By the coupling inequality, the distance tends to 0.",
    },
    variable="false_step",
    replies={
        1: "That holds. A set of full π-measure has full ν-measure, by Proposition 17.3, and so "
        "can be reached from x.",
        2: "That is the maximal coupling of the two laws.",
        3: "That holds: any two starts overlap, as in the proof of Theorem 17.8.",
        4: "The probabilities may shrink so fast that their sum is finite. Then all can fail.",
        5: "That would follow from step 4. The fault is earlier.",
    },
    hints=[
        "Follow the argument for the chain on $[0, 1]$, from $1/2$. What are the probabilities?"
    ],
    explanation=r"""
    Step 4 fails if the probabilities have a finite sum. For example, let the chain go from $1/m$ to
    $1/(m + 1)$ with probability $1 - 1/m^2$, and otherwise to a uniform point of $[0, 1]$. From
    every other point, let it always make a uniform draw. The uniform law is then stationary. From
    $1/2$, it never makes a uniform draw with probability $\prod_{m \ge 2} (1 - 1/m^2) = 1/2$. A
    proof must keep the chain away from the places where the overlap is poor. Theorem 17.8 does that
    by a bounded density, and Theorem 17.10 by a drift.
    """,
)

only_one = ordering(
    "cead",
    title="Only one stationary law",
    minutes=15,
    statement=r"""
    A kernel $P$ is *strongly irreducible* if there is a measure $\nu$, not zero, such that
    $\nu(B) > 0$ implies $P(x, B) > 0$ for every $x$. Distances are in total variation. Put these
    steps in order, to prove that a strongly irreducible kernel cannot have two different stationary
    laws $\pi$ and $\pi'$. One step is false: leave it out. Answer with the letters, as in `"abcd"`.
    """,
    choices={
        "a": r"So $\xi P$ and $\zeta P$ are at distance 1, and some set $B$ has $\xi P(B) = 0$ "
        r"and $\zeta P(B) = 1$.",
        "b": "A kernel multiplies every distance by a constant less than 1.",
        "c": r"Write $\pi - \pi' = m\,(\xi - \zeta)$, where $m > 0$, and $\xi$ and $\zeta$ are "
        "laws on disjoint sets.",
        "d": r"By strong irreducibility, $\nu$ gives 0 to $B$ and to its complement, which is "
        "absurd.",
        "e": r"Since both are stationary, $\xi P - \zeta P = \xi - \zeta$.",
    },
    variable="order",
    needs={
        "ce": "Step (e) speaks of ξ and ζ, which have not yet been defined.",
        "ea": "Step (a) finds the distance of ξP and ζP from their difference, so that must come "
        "first.",
        "ad": "Step (d) uses the set B, which has not yet been found.",
    },
    false={
        "b": "A kernel never increases a distance, but need not shrink it by a fixed factor. Two "
        "distant starts of the autoregression stay almost at distance 1."
    },
    right="Two stationary laws would have to live apart, and such a kernel mixes any two.",
    hints=["Begin with the step that defines the objects of the others."],
    explanation=r"""
    Step (b) is false: a kernel never increases a distance, but need not decrease it.

    The laws $\xi$ and $\zeta$ are the excess and the shortfall, normalised. They are at distance 1,
    and by (e) a step does not change their difference. That gives (a). The complement of $B$ has
    the probability 0 under $\zeta P$, so the next argument applies to it too. In (d), $\xi P(B) =
    0$ means that $P(x, B) = 0$ for some $x$, and so $\nu(B) = 0$.
    """,
)

no_gain = counterexample(
    [[0, 1, 0], [0, 0, 1], [0.5, 0.5, 0]],
    title="A step that gains nothing",
    minutes=10,
    statement=r"""
    A kernel $P$ is *strongly irreducible* if there is a measure $\nu$, not zero, such that
    $\nu(B) > 0$ implies $P(x, B) > 0$ for every $x$. Distances are in total variation. Strong
    irreducibility is more than irreducibility and aperiodicity. Give the matrix, as a list of rows,
    of a finite chain that is irreducible and aperiodic, but has two starts whose laws are still at
    distance 1 after one step.
    """,
    variable="matrix",
    conditions={
        "is reducible": (
            lambda chain: chain.is_irreducible,
            [[1, 0], [0, 1]],
            "Your chain is reducible. Every state must be able to reach every other.",
        ),
        "is periodic": (
            lambda chain: chain.period == 1,
            [[0, 1], [1, 0]],
            "Your chain has a period. Give it a loop, or cycles whose lengths have no common "
            "divisor.",
        ),
        "has rows that all overlap": (
            lambda chain: (chain.matrix @ chain.matrix.T).min() == 0,
            [[0.5, 0.5], [1, 0]],
            "Any two of your rows have a state in common. Two of them must have none, and that "
            "takes three states.",
        ),
    },
    right="Two of your rows have nothing in common. Only a power of the matrix has no zeros.",
    hints=["Go round a ring of three, and add one arrow."],
    explanation="""
    This chain goes from 0 to 1 to 2, and then back to 0 or to 1. So it is irreducible.

    The cycles have the lengths 2 and 3, so there is no period, and the first two rows share no
    state. That is why Theorem 8.4 had to begin by taking a power of the matrix.
    """,
)


def residual(x: float, c: float, rho: float, rng: Generator) -> float:
    s = math.sqrt(1 - rho**2)
    while True:
        y = rho * x + s * rng.normal()
        common = math.exp(((y - rho * x) ** 2 - (abs(y) + rho * c) ** 2) / (2 * s**2))
        if rng.random() >= common:  # this step was no regeneration
            return y


def _residual_slip(slip: str, x: float, c: float, rho: float, rng: Generator) -> float:
    s, reach = math.sqrt(1 - rho**2), c if slip == "reach" else rho * c
    while True:
        y = rho * x + s * rng.normal()
        common = math.exp(((y - rho * x) ** 2 - (abs(y) + reach) ** 2) / (2 * s**2))
        if slip == "whole" or (rng.random() >= common) != (slip == "common"):
            return y


def _residual_trial(x: float, c: float, rho: float) -> Trial:
    def height(y: Floats) -> Floats:
        whole, common = np.exp(-np.square([y - rho * x, np.abs(y) + rho * c]) / (2 - 2 * rho**2))
        return np.asarray(whole - common)

    return Trial(
        f"your draws for x={x}, c={c} and rho={rho}",
        many_calls(4000, x, c, rho),
        Density(height, -8, 8),
        "y",
    )


leftover = simulation(
    residual,
    title="The residual kernel",
    minutes=20,
    statement=r"""
    The autoregression is $X' = \rho X + \sqrt{1 - \rho^2}\,Z$. Here $Z$ is a new standard Gaussian
    at each step. On a *small set* the chain's kernel is split as $P(x, \cdot) = \delta\,\nu + (1 -
    \delta)\,R(x, \cdot)$, where $\delta\,\nu$ is all that the steps from that set have in common.
    For the autoregression with the small set $[-c, c]$, return one draw from $R(x, \cdot)$. You may
    suppose that $|x| \le c$ and $0 < \rho < 1$.
    """,
    trials=lambda: [_residual_trial(0.3, 0.4, 0.9), _residual_trial(-0.6, 0.8, 0.5)],
    right="That is a step, given that it is no regeneration.",
    slips={
        "draws from the whole kernel": (
            partial(_residual_slip, "whole"),
            "That is an ordinary step, from P. Take the common part out of it.",
        ),
        "draws from the common part": (
            partial(_residual_slip, "common"),
            "You keep the regenerations, and so draw from ν. Keep the other steps.",
        ),
        "forgets ρ in the common part": (
            partial(_residual_slip, "reach"),
            "The step from the end of the set is centred at ρc, and not at c.",
        ),
    },
    hints=[
        r"$R$ has a density proportional to $p(x, y) - \delta\,\nu(y)$, which lies under $p(x, "
        r"y)$.",
        "Make ordinary steps from $x$, and toss the coin afterwards, until it says no.",
    ],
    explanation=r"""
    Put $s = \sqrt{1 - \rho^2}$, and let $\phi_s$ be the density of $\mathcal N(0, s^2)$. A step
    from $x$ has the density $\phi_s(y - \rho x)$. The least such density over the small set is
    $\delta\,\nu(y) = \phi_s(|y| + \rho c)$. Make an ordinary step, and reject it with the ratio of
    the second density to the first. What is kept has a density proportional to their difference,
    which is $R$.

    This is rejection, with $P(x, \cdot)$ as the proposal. It takes $1/(1 - \delta)$ trials on
    average, and needs neither $\delta$ nor the constant of $\nu$.
    """,
)


def _atom(stay: float = 0.8, start: float = 1, steps: int = 3) -> Exercise:
    below, kept = float(special.ndtr(start)), stay**steps
    return number_question(
        kept + (1 - kept) * below,
        title="With the atom",
        minutes=10,
        variable="at_most_one",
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
        explanation=rf"""
        The chain has never jumped with probability ${stay:g}^{{{steps}}} = {kept:.4g}$. It is then
        exactly at {start:g}, which counts. Otherwise it is standard Gaussian, with the distribution
        function $\Phi$. So the probability is ${kept:.4g} + {1 - kept:.4g}\,\Phi({start:g}) =
        {kept + (1 - kept) * below:.3f}$.
        """,
    )


def _coming_back(up: float = 0.4, state: int = 2) -> Exercise:
    ratio = up / (1 - up)
    time = 1 / ((1 - ratio) * ratio**state)
    return number_question(
        time,
        title="Back to 2",
        minutes=10,
        variable="return_time",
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
        explanation=rf"""
        The mean return time to $x$ is $1/\pi(x)$, where $\pi$ is the stationary law. Detailed
        balance gives $\pi(x + 1) = r\,\pi(x)$, with $r = {up:g}/{1 - up:g}$. So $\pi(x) = (1 -
        r)\,r^x$, and $1/\pi({state}) = {time:.2f}$.
        """,
    )


def _bound(factor: float = 0.5, noise: int = 1) -> Exercise:
    rate = factor**2
    b = 1 + noise - rate
    return number_question(
        b / (1 - rate),
        title="A drift by hand",
        minutes=10,
        variable="bound",
        within=0.01,
        statement=rf"""
        Take the chain $X' = {factor:g}\,X + Z$, where $Z$ is Gaussian with mean 0 and variance
        {noise}, and $V(x) = 1 + x^2$. Let $PV(x)$ be the mean of $V$ one step after $x$. Find
        $\lambda$ and $b$ with $PV = \lambda V + b$. What is the bound $b/(1 - \lambda)$ on the
        stationary mean of $V$? Give a fraction, or two decimals.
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
        explanation=rf"""
        Here $PV(x)$ is the mean of $V$ one step after $x$. It is $1 + \mathbb E\,({factor:g}\,x +
        Z)^2 = {1 + noise} + {rate:g}\,x^2$, which equals ${rate:g}\,V + {b:g}$. So $\lambda =
        {rate:g}$ and $b = {b:g}$. The bound is ${b:g}/{1 - rate:g} = {b / (1 - rate):.2f}$.
        """,
    )


def _laplace(step: float = 2, gamma: float = 0.25) -> Exercise:
    accepted, up = math.exp(-step), math.exp(gamma * step)
    return number_question(
        (1 / up + accepted * up + 1 - accepted) / 2,
        title="A drift with steps of one length",
        minutes=10,
        variable="growth_far_out",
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
                "A rejected step leaves V as it is, and that counts in the mean too.",
            ),
            "accepts every step": (
                (1 / up + up) / 2,
                "That is for the proposal alone, which has no drift. A step outwards is often "
                "rejected.",
            ),
            "gives the fall": (
                1 - (1 / up + accepted * up + 1 - accepted) / 2,
                "That is the proportion by which V falls. The ratio is 1 minus that.",
            ),
        },
        hints=["There are three outcomes: a step inwards, a step outwards, and a rejection."],
        explanation=rf"""
        Write $s = {step:g}$ and $\gamma = {gamma:g}$. The step inwards is always accepted, and
        multiplies $V$ by $e^{{-\gamma s}}$. The step outwards is accepted with probability
        $e^{{-s}}$, and then multiplies $V$ by $e^{{\gamma s}}$. A rejection leaves $V$ as it is. So
        the ratio is $\frac12 e^{{-\gamma s}} + \frac12 e^{{-s}} e^{{\gamma s}} + \frac12 (1 -
        e^{{-s}}) = {(1 / up + accepted * up + 1 - accepted) / 2:.3f}$.

        That is below 1 for every $\gamma$ between 0 and 1. Yet this chain does not converge, for it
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


EXERCISES = {
    "general-with-the-atom": atom,
    "general-moments": moments,
    "general-several-steps": several_steps,
    "general-return": coming_back,
    "general-product": product,
    "general-false-step": too_cheap,
    "general-in-order": only_one,
    "general-counterexample": no_gain,
    "general-residual": leftover,
    "general-drift-bound": bound,
    "general-laplace-drift": laplace,
}
