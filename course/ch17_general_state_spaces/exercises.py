"""The exercises of chapter 17."""

import math
from functools import partial

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Density,
    Trial,
    computation,
    counterexample,
    false_step,
    many_calls,
    ordering,
    simulation,
)
from mcbook.typing import Floats

from . import families


def stationary_moments(a: float, c: float, s: float) -> tuple[float, float]:
    return c / (1 - a), s**2 / (1 - a**2)


moments = computation(
    stationary_moments,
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
    The equations are $m = am + c$ and $v = a^2v + s^2$. A Gaussian stays Gaussian, so that is
    enough, and the argument of Proposition 17.1 shows that no other law is stationary.
    """,
)


def hellinger_squared(m: float, sigma: float, dim: int) -> float:
    overlap = math.sqrt(2 * sigma / (1 + sigma**2)) * math.exp(-(m**2) / (4 * (1 + sigma**2)))
    return 2 * (1 - overlap**dim)


product = computation(
    hellinger_squared,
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
    explanation="""
    The root of a product is the product of the roots, so the integral is the one-dimensional one to
    the power $d$. Total variation has no such rule.
    """,
)

too_cheap = false_step(
    4,
    replies={
        1: "That holds. A set of full π-measure has full ν-measure, by Proposition 17.3, and so "
        "can be reached from x.",
        2: "That is the maximal coupling of the two laws.",
        3: "That holds: any two starts overlap, as in the proof of Theorem 17.8.",
        4: "The chances may shrink so fast that their sum is finite. Then all of them can fail.",
        5: "That would follow from step 4. The fault is earlier.",
    },
    hints=["Follow the argument for the chain on $[0, 1]$, from $1/2$. What are the chances?"],
    explanation=r"""
    In the example, the chance at the state $1/m$ is $1/m^2$, and all of them fail with probability
    $1/2$. A proof must keep the chain from wandering to where the overlap is poor. Theorem 17.8
    does that by $\mu P^n \le M\pi$, and Theorem 17.10 by a drift.
    """,
)

only_one = ordering(
    "cead",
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
    The laws $\xi$ and $\zeta$ are the excess and the shortfall, normalised. They are at distance
    1, and by (e) a step does not change their difference. In (d), $\xi P(B) = 0$ means that
    $P(x, B) = 0$ for some $x$, and so $\nu(B) = 0$.
    """,
)

no_gain = counterexample(
    [[0, 1, 0], [0, 0, 1], [0.5, 0.5, 0]],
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
    This is rejection, with $P(x, \cdot)$ as the proposal. It takes $1/(1 - \delta)$ trials on
    average, and needs neither $\delta$ nor the constant of $\nu$.
    """,
)


EXERCISES = {
    "general-with-the-atom": families.atom,
    "general-moments": moments,
    "general-return": families.coming_back,
    "general-product": product,
    "general-false-step": too_cheap,
    "general-in-order": only_one,
    "general-counterexample": no_gain,
    "general-residual": leftover,
    "general-drift-bound": families.bound,
    "general-laplace-drift": families.laplace,
}
