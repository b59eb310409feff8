"""The exercises on auxiliary variables."""

import math
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy import special, stats

from mcbook.exercises import (
    Density,
    Trial,
    many_calls,
    simulation,
)
from mcbook.typing import Floats


def root_slice(x: float, rng: Generator) -> float:
    depth = np.sqrt(x) + rng.exponential()  # minus the logarithm of the height
    return float(rng.uniform(0, depth**2))


def _slice_slip(slip: str, x: float, rng: Generator) -> float:
    depth = math.sqrt(x) * (slip != "fresh") + rng.exponential()
    return rng.uniform(x if slip == "beyond" else 0, depth if slip == "root" else depth**2)


def _after_a_step(x: float) -> Density:
    def density(y: Floats) -> Floats:
        depth = np.sqrt(np.maximum(x, y))
        return np.asarray(special.expn(2, depth) / depth)

    return Density(density, 0, 300)


exact_slice = simulation(
    root_slice,
    title="An exact slice",
    minutes=10,
    statement=r"""
    The *slice sampler* draws a height uniformly below $\tilde\pi(x)$, and then a uniform point of
    the slice: the set where $\tilde\pi$ is above that height. For $\tilde\pi(x) = e^{-\sqrt x}$ on
    $x > 0$, each slice is an interval that you can work out. Make one step of the slice sampler
    from `x`, with an exact draw from the slice, and return the new state.
    """,
    trials=lambda: [
        Trial(f"a step from {x}", many_calls(6000, float(x)), _after_a_step(x)) for x in (1, 9)
    ],
    right="The slice at the height h is the interval from 0 to (log h)².",
    slips={
        "does not invert the root": (
            partial(_slice_slip, "root"),
            "Your slice ends at -log h. That is the value of √x at its end.",
        ),
        "draws the height below 1": (
            partial(_slice_slip, "fresh"),
            "Your height does not depend on x. It is uniform below the density at x.",
        ),
        "only moves outwards": (
            partial(_slice_slip, "beyond"),
            "Your slice begins at x. All the points between 0 and x are in it too.",
        ),
    },
    hints=[r"The height is $h = U e^{-\sqrt x}$. Solve $e^{-\sqrt y} > h$ for $y$."],
    explanation=r"""
    The height is $U e^{-\sqrt x} = e^{-d}$, where $d = \sqrt x + E$ and $E = -\log U$ is
    exponential. The density at $y$ is above that when $\sqrt y < d$. So the slice is $(0, d^2)$.

    The steps grow with the state, so the chain has no trouble with this long tail, where a random
    walk would need a different step size in each place.
    """,
)


def latent(mean: float, outcome: int, rng: Generator) -> float:
    sign = 1 if outcome else -1
    # Invert in the lower tail, where tiny probabilities keep their digits.
    return float(mean - sign * special.ndtri(rng.random() * special.ndtr(sign * mean)))


def _latent_slip(slip: str, mean: float, outcome: int, rng: Generator) -> float:
    sign, z = 1 if outcome else -1, rng.normal()
    return sign * {"fold": abs(mean + z), "clip": max(sign * (mean + z), 0), "centre": abs(z)}[slip]


cut_off = simulation(
    latent,
    title="A latent variable",
    minutes=15,
    statement=r"""
    Return one draw of $z$ from $\mathcal N(m, 1)$, where $m$ is `mean`, given that $z > 0$ if
    `outcome` is 1, and that $z \le 0$ if it is 0. It must still be quick when that event has a
    probability of one in a billion.
    """,
    trials=lambda: [
        Trial(
            "z for the mean -1 and the outcome 1",
            many_calls(3000, -1.0, 1),
            stats.truncnorm(1, np.inf, -1),
        ),
        Trial(
            "z for the mean 6 and the outcome 0",
            many_calls(1500, 6.0, 0),
            stats.truncnorm(-np.inf, -6, 6),
        ),
        Trial(
            "z for the mean 2 and the outcome 1",
            many_calls(1500, 2.0, 1),
            stats.truncnorm(-2, np.inf, 2),
        ),
    ],
    right="A surprising outcome puts z just on its side of 0.",
    slips={
        "folds the Gaussian": (
            partial(_latent_slip, "fold"),
            "You reflect the draws that have the wrong sign. To condition is to leave them out.",
        ),
        "clips at 0": (
            partial(_latent_slip, "clip"),
            "You move the draws that have the wrong sign to 0. To condition is to leave them out.",
        ),
        "forgets the mean": (
            partial(_latent_slip, "centre"),
            "Your draws have the right sign, but do not depend on the mean.",
        ),
    },
    hints=[
        r"Use inversion, as in Exercise 2.3. `special.ndtr` is $\Phi$, and `special.ndtri` is its "
        r"inverse."
    ],
    explanation=r"""
    Use inversion. For the outcome 1, the variable $m - z$ is a standard Gaussian that is
    conditioned to lie below $m$. Its distribution function is $\Phi(t)/\Phi(m)$, so it is
    $\Phi^{-1}(U\,\Phi(m))$, for a uniform $U$. For the outcome 0, change the signs of $m$ and of
    $z$. In scipy, $\Phi$ is `ndtr` and its inverse is `ndtri`. Rejection would need a billion
    trials.
    """,
)
