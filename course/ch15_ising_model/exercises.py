"""The exercises of chapter 15."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Trial,
    computation,
    finite_law,
    many_calls,
    number_question,
    prediction,
    simulation,
)
from mcbook.typing import Floats, Integers

from . import families


def torus_energy(spins: Integers, field: float) -> Any:
    right, below = np.roll(spins, -1, axis=1), np.roll(spins, -1, axis=0)
    return -np.sum(spins * (right + below)) - field * np.sum(spins)


def _with_free_edges(spins: Integers, field: float) -> Any:
    return (
        -np.sum(spins[1:] * spins[:-1]) - np.sum(spins[:, 1:] * spins[:, :-1]) - field * spins.sum()
    )


energy = computation(
    torus_energy,
    cases={
        "a 3 × 3 torus with all spins up, and no field": (np.ones((3, 3), dtype=int), 0.0),
        "a mixed 5 × 7 torus and the field 0.3": (
            np.random.default_rng(1).choice([-1, 1], (5, 7)),
            0.3,
        ),
    },
    right="Each site owns two bonds, so every bond is counted once.",
    slips={
        "counts each bond twice": (
            lambda spins, field: torus_energy(spins, field) + torus_energy(spins, 0),
            "You count each bond from both of its ends. Take two neighbours a site, or halve.",
        ),
        "leaves the edges free": (
            _with_free_edges,
            "You have left out the bonds that wrap round the edges.",
        ),
        "gives it per site": (
            lambda spins, field: torus_energy(spins, field) / spins.size,
            "That is the energy per site. Return the total.",
        ),
        "has the wrong sign": (
            lambda spins, field: -torus_energy(spins, field),
            "Your sign is reversed. Spins that agree lower the energy.",
        ),
        "halves the field too": (
            lambda spins, field: torus_energy(spins, field / 2),
            "You halve the field's term along with the bonds. Only the bonds are met twice.",
        ),
        "has the wrong sign for the field": (
            lambda spins, field: torus_energy(spins, -field),
            "Your bonds are right, but a spin that agrees with the field must lower the energy.",
        ),
    },
    hints=["`np.roll(spins, -1, axis=0)` puts each site's lower neighbour in its place."],
    explanation="A torus of $N$ sites has $2N$ bonds, so the energy per site is at least "
    "$-2$ without a field.",
)


def new_spin(
    couplings: Floats, fields: Floats, spins: Integers, i: int, temperature: float, rng: Generator
) -> int:
    h = couplings[i] @ spins + fields[i]
    return 1 if rng.random() < 1 / (1 + math.exp(-2 * h / temperature)) else -1


def _spin_slip(
    factor: float,
    field: float,
    couplings: Floats,
    fields: Floats,
    spins: Integers,
    i: int,
    heat: float,
    rng: Generator,
) -> int:
    return new_spin(factor * couplings, factor * field * fields, spins, i, heat, rng)


def _spin_trials() -> list[Trial]:
    couplings, fields = np.array([[0, 1, 0.5], [1, 0, 2], [0.5, 2, 0]]), np.array([0.6, 2.5, 0])
    return [
        Trial(
            f"your spin at site {i} (it was {spins[i]:+}, in a local field of {h} at T = {heat})",
            many_calls(10_000, couplings, fields, np.array(spins), i, heat),
            finite_law(np.exp([-h / heat, h / heat]), [-1, 1]),
            "spin",
        )
        for spins, i, heat, h in [([-1, 1, -1], 0, 2.0, 1.1), ([1, 1, -1], 1, 3.0, 1.5)]
    ]


def _offers_a_flip(
    couplings: Floats, fields: Floats, spins: Integers, i: int, heat: float, rng: Generator
) -> int:
    cost = 2 * spins[i] * (couplings[i] @ spins + fields[i])
    return int(-spins[i] if rng.random() < math.exp(-cost / heat) else spins[i])


heat_bath = simulation(
    new_spin,
    trials=_spin_trials,
    right="That is the spin's exact law, given the others.",
    slips={
        "has the wrong sign": (
            partial(_spin_slip, -1, 1),
            "Your spin turns against its local field. A positive field must favour +1.",
        ),
        "loses the factor 2": (
            partial(_spin_slip, 1 / 2, 1),
            "The two values' energies are -h and +h, so they differ by 2h, not h.",
        ),
        "leaves out the field": (
            partial(_spin_slip, 1, 0),
            "Your local field lacks the site's own field.",
        ),
        "uses Metropolis's rule": (
            _offers_a_flip,
            "That is Metropolis's rule, which offers a flip. The heat bath forgets the old spin, "
            "and draws a new one from its law given the others.",
        ),
        "leaves out the temperature": (
            lambda couplings, fields, spins, i, heat, rng: new_spin(
                couplings, fields, spins, i, 1, rng
            ),
            "Your law is that for T = 1. Divide the local field by the temperature.",
        ),
    },
    hints=[r"The two values have the weights $e^{h/T}$ and $e^{-h/T}$."],
    explanation="The old value of the spin plays no part: this is a Gibbs update, not an "
    "offer to flip.",
)


def specific_heat(energies: Floats, sites: int, temperature: float) -> Any:
    return sites * np.var(energies) / temperature**2


heat = computation(
    specific_heat,
    cases={
        "20,000 energies of 64 sites at T = 2.5": (
            np.random.default_rng(2).normal(-1, 0.3, 20_000),
            64,
            2.5,
        ),
        "20,000 energies of 9 sites at T = 1.5": (
            np.random.default_rng(3).normal(-1.8, 0.2, 20_000),
            9,
            1.5,
        ),
    },
    tolerance=1e-3,
    right="The total energy is N times the energy per site, so its variance is N² times as large.",
    slips={
        "takes the energies as totals": (
            lambda e, sites, t: specific_heat(e, sites, t) / sites**2,
            "You divide by N, as for total energies. These are per site.",
        ),
        "leaves out N": (lambda e, sites, t: specific_heat(e, 1, t), "You lack a factor N."),
        "divides by T once": (
            lambda e, sites, t: specific_heat(e, sites, t) * t,
            "The specific heat has T² below. It is the susceptibility that has T.",
        ),
    },
    hints=[r"$\operatorname{Var}(Ne) = N^2\operatorname{Var}(e)$."],
    explanation=r"$c = \operatorname{Var}(E)/(NT^2) = N\operatorname{Var}(e)/T^2$.",
)

joining = number_question(
    2 - math.sqrt(2),
    within=0.001,
    right="At the transition, exp(-2/T) is √2 - 1.",
    slips={
        "gives the chance of staying out": (
            math.sqrt(2) - 1,
            "That is the chance that the bond is closed.",
        ),
        "loses the factor 2": (
            1 - math.sqrt(math.sqrt(2) - 1),
            "Breaking a bond changes its energy from -J to +J, so the exponent is 2J/T.",
        ),
        "multiplies by the temperature": (
            1 - math.exp(-4 / math.log(1 + math.sqrt(2))),
            "The exponent is 2J divided by T. You have multiplied, or taken 0.4407 for T, which is "
            "J / T.",
        ),
    },
    hints=[r"$2/T_c = \log(1 + \sqrt2)$."],
    explanation=r"$p = 1 - 1/(1 + \sqrt2) = 2 - \sqrt2$. Just here, the clusters come in "
    r"every size.",
)

signs = prediction(
    "b",
    replies={
        "a": "Metropolis does stay near +1. But what does flipping Wolff's giant cluster do to m?",
        "b": "Wolff has the true mean, 0. Metropolis is stuck in one of the two modes.",
        "c": "That is the true mean. But can Metropolis turn a cold lattice over, spin by spin?",
    },
    hints=["At this temperature a cluster holds nearly the whole lattice."],
    explanation="""
    The law is symmetric, so the mean of $m$ is 0. Metropolis is nonetheless right about everything
    that is the same in both modes, such as the energy and $|m|$.
    """,
)


EXERCISES = {
    "ising-energy": energy,
    "ising-triangle": families.triangle,
    "ising-heat-bath": heat_bath,
    "ising-specific-heat": heat,
    "ising-joining": joining,
    "ising-signs": signs,
    "ising-lone-pixel": families.lone_pixel,
}
