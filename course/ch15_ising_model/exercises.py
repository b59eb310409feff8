"""The exercises of chapter 15."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Exercise,
    Trial,
    computation,
    family,
    finite_law,
    many_calls,
    number_question,
    prediction,
    simulation,
)
from mcbook.typing import Floats, Integers


def torus_energy(spins: Integers, field: float) -> Any:
    right, below = np.roll(spins, -1, axis=1), np.roll(spins, -1, axis=0)
    return -np.sum(spins * (right + below)) - field * np.sum(spins)


def _with_free_edges(spins: Integers, field: float) -> Any:
    return (
        -np.sum(spins[1:] * spins[:-1]) - np.sum(spins[:, 1:] * spins[:, :-1]) - field * spins.sum()
    )


energy = computation(
    torus_energy,
    title="The energy of a torus",
    minutes=10,
    statement=r"""
    The Ising energy is $E = -\sum J_{ij}\,s_i s_j - \sum b_i\,s_i$, with a coupling $J_{ij}$ for
    each bond, counted once, and a field $b_i$ for each site. The law of the spins is proportional
    to $e^{-E/T}$. The array `spins` holds $\pm1$ on a torus whose sides are at least 3. With
    $J = 1$ and the same `field` at every site, return the total energy.
    """,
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
    explanation="""
    To meet each bond once, multiply each spin by its neighbour on the right and by its neighbour
    below. `np.roll` shifts the array by one place, and brings the last row or column round to the
    other side, as a torus does.

    A torus of $N$ sites has $2N$ bonds, so the energy per site is at least $-2$ without a field.
    """,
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
    title="The heat bath on any graph",
    minutes=10,
    statement=r"""
    The Ising energy is $E = -\sum J_{ij}\,s_i s_j - \sum b_i\,s_i$, with a coupling $J_{ij}$ for
    each bond, counted once, and a field $b_i$ for each site. The law of the spins is proportional
    to $e^{-E/T}$. Given the matrix `couplings` (with zeros on its diagonal) and the arrays `fields`
    and `spins`, return a new value for the spin `i`, drawn from its law given the others.
    """,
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
    explanation=r"""
    The part of the energy that involves $s_i$ is $-s_i h$, where $h = b_i + \sum_j J_{ij}s_j$. So
    the values $\pm1$ have the weights $e^{\pm h/T}$, and $+1$ has the probability $1/(1 +
    e^{-2h/T})$.

    The old value of the spin plays no part: this is a Gibbs update, not an offer to flip.
    """,
)


def specific_heat(energies: Floats, sites: int, temperature: float) -> Any:
    return sites * np.var(energies) / temperature**2


heat = computation(
    specific_heat,
    title="The specific heat",
    minutes=5,
    statement="""
    At the temperature $T$, a state with the total energy $E$ has a probability proportional to
    $e^{-E/T}$. The *specific heat* of a magnet is the derivative of its mean energy with respect to
    the temperature. The array `energies` holds the energy *per site* after each sweep of a long
    run, without its burn-in. Return the specific heat per site.
    """,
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
    explanation=r"""
    The mean energy is $\sum_s E\,e^{-E/T}/\sum_s e^{-E/T}$. Differentiating this quotient in $T$
    gives $\operatorname{Var}(E)/T^2$. With $N$ sites, the total energy is $E = Ne$, where $e$ is
    the energy per site. So the specific heat per site is $\operatorname{Var}(E)/(NT^2) =
    N\operatorname{Var}(e)/T^2$.
    """,
)

joining = number_question(
    2 - math.sqrt(2),
    title="The critical bond",
    minutes=5,
    statement=r"""
    A cluster algorithm for the Ising model opens each bond between like spins with probability $p$,
    and gives each cluster a fair random sign. A bond has the energy $-J$ if its spins agree, and
    $J$ if not. The value of $p$ is the one that keeps the law proportional to $e^{-E/T}$, where $E$
    is the total energy. The square lattice is critical at the temperature $T_c = 2J/\log(1 +
    \sqrt2)$. With $J = 1$ and $T = T_c$, what is $p$? Give three decimals.
    """,
    variable="critical_bond",
    within=0.001,
    right="At the transition, exp(-2/T) is √2 - 1.",
    slips={
        "gives the chance of staying out": (
            math.sqrt(2) - 1,
            "That is the probability that the bond is closed.",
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
    explanation=r"""
    A bond has the weight 1 if its spins agree, and $e^{-2J/T}$ if not. That is $(1 - p) +
    p\,\mathbf 1_{\text{they agree}}$, with $p = 1 - e^{-2J/T}$. At $T_c$ we have $e^{2J/T} = 1 +
    \sqrt2$. So $p = 1 - 1/(1 + \sqrt2) = 2 - \sqrt2$. Just here, the clusters come in every size.
    """,
)

signs = prediction(
    "b",
    title="Two honest programs",
    minutes=5,
    statement=r"""
    For the Ising model with $J = 1$, let $m$ be the mean of the spins. Metropolis's algorithm
    offers to flip one spin at a time. Wolff's grows a random cluster of like spins, and flips all
    of it. A $32 \times 32$ torus at $T = 1.5$, with no field, starts with all spins up, and runs
    for 1,000 sweeps. What is the average of $m$, roughly?
    """,
    choices={
        "a": "1 for both Metropolis and Wolff.",
        "b": "1 for Metropolis, and 0 for Wolff.",
        "c": "0 for both.",
    },
    variable="average_m",
    replies={
        "a": "Metropolis does stay near +1. But what does flipping Wolff's giant cluster do to m?",
        "b": "Wolff has the true mean, 0. Metropolis is stuck in one of the two modes.",
        "c": "That is the true mean. But can Metropolis turn a cold lattice over, spin by spin?",
    },
    hints=["At this temperature a cluster holds nearly the whole lattice."],
    explanation="""
    This temperature is far below the critical 2.27, so nearly all the spins agree. Metropolis
    changes one spin at a time, and does not reach the opposite mode in so short a run. Wolff's
    cluster is nearly the whole lattice, so almost every move changes the sign of $m$.

    The law is symmetric, so the mean of $m$ is 0. Metropolis is nonetheless right about everything
    that is the same in both modes, such as the energy and $|m|$.
    """,
)


def _triangle(coupling: float = 1, temperature: float = 2) -> Exercise:
    odds = math.exp(-4 * coupling / temperature)
    slips = {
        "counts all up only": (1 / (2 + 6 * odds), "That is all up. All down counts too."),
        "forgets how many mixed states there are": (
            1 / (1 + odds),
            "There are three mixed states for each one that agrees.",
        ),
        "forgets the temperature": (
            1 / (1 + 3 * math.exp(-4 * coupling)),
            "Your exponents are too large. Have you left out the temperature, or counted each bond "
            "twice?",
        ),
    }
    if temperature != 2:
        slips["counts each bond twice"] = (
            1 / (1 + 3 * odds**2),
            "Your energies are twice too large. There are three bonds.",
        )
    return number_question(
        1 / (1 + 3 * odds),
        title="A triangle",
        minutes=5,
        variable="all_agree",
        within=0.001,
        statement=rf"""
        Three spins are each coupled to the other two, so that the energy is $-J\,(s_1 s_2 + s_2
        s_3 + s_3 s_1)$. A state with the energy $E$ has a probability proportional to $e^{{-E/T}}$.
        With $J = {coupling:g}$ and $T = {temperature:g}$, what is the probability that all three
        agree? Give three decimals.
        """,
        right=f"Two states have the energy -{3 * coupling:g}, and the other six "
        f"have +{coupling:g}.",
        slips=slips,
        hints=["With one spin against the other two, two bonds are broken and one is kept."],
        explanation=f"""
        The two states in which all agree have the energy $-3J$. In each of the other six, one bond
        agrees and two do not, so the energy is $J$. The probability is therefore
        $2e^{{3J/T}}/(2e^{{3J/T}} + 6e^{{-J/T}}) = 1/(1 + 3e^{{-4J/T}})$. With $J/T =
        {coupling:g}/{temperature:g}$, that is {1 / (1 + 3 * odds):.3f}.
        """,
    )


def _lone_pixel(noise: float = 0.1) -> Exercise:
    log_odds = math.log((1 - noise) / noise)
    return number_question(
        log_odds / 8,
        title="A lone pixel",
        minutes=10,
        variable="least_coupling",
        within=0.001,
        statement=rf"""
        A picture of pixels $\pm1$ has an Ising prior, with the coupling $J$ at $T = 1$. Each pixel
        is observed with the wrong sign with probability $\varepsilon = {noise:g}$. One is observed
        as $+1$, and its four neighbours are known to be $-1$. Above which $J$ is it likelier to be
        $-1$ as well? Give three decimals.
        """,
        right="There the four neighbours just cancel the pixel's own field.",
        slips={
            "loses the half": (
                log_odds / 4,
                "The two colours' weights are exp(b) and exp(-b), so b is half the log-odds.",
            ),
            "counts one neighbour": (log_odds / 2, "That is the field b. Four bonds oppose it."),
            "counts the bonds twice": (
                log_odds / 16,
                "The pixel has four bonds, and each adds -J to its local field just once.",
            ),
            "takes logarithms to base 10": (
                log_odds / math.log(10) / 8,
                "That uses the logarithm to base 10. The weights are powers of e.",
            ),
        },
        hints=[
            r"The observation acts as a field $b$. The pixel is likelier to be $-1$ when its local "
            r"field $b - 4J$ is negative."
        ],
        explanation=rf"""
        Compare the posterior weights of the pixel's two values. The likelihood favours $+1$ by the
        factor ${1 - noise:g}/{noise:g}$. Each of the four bonds favours $-1$ by the factor
        $e^{{2J}}$. So $-1$ is the likelier when $8J > \log({1 - noise:g}/{noise:g})$, that is, when
        $J > {log_odds / 8:.3f}$. The end of a thin line has one neighbour like itself and three
        unlike, so it changes above twice that coupling.
        """,
    )


triangle = family(
    _triangle, coupling=[0.5, 1, 1.5, 2], temperature=[1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10]
)
lone_pixel = family(_lone_pixel, noise=[k / 100 for k in range(1, 31)])


EXERCISES = {
    "ising-energy": energy,
    "ising-triangle": triangle,
    "ising-heat-bath": heat_bath,
    "ising-specific-heat": heat,
    "ising-joining": joining,
    "ising-signs": signs,
    "ising-lone-pixel": lone_pixel,
}
