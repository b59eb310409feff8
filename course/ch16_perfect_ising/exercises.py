"""The exercises of chapter 16."""

import itertools
import math
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook import ising
from mcbook.exercises import (
    Exercise,
    Fault,
    Trial,
    computation,
    family,
    finite_law,
    many_calls,
    number_question,
    numbers,
    one_call,
    repeat,
    simulation,
)
from mcbook.ising import state_numbers
from mcbook.typing import Floats

Bonds = list[tuple[int, int]]


def _numbered(spins: Floats) -> Floats:
    """Each state's place in the enumeration, once its spins are known to be spins."""
    if (stray := spins[np.abs(spins) != 1]).size:
        raise Fault(f"A spin must be -1 or +1, but one of yours is {stray[0]:g}.")
    return state_numbers(spins.astype(np.int8)).astype(np.float64)


def antiferromagnet(
    rows: int, cols: int, strength: float, field: float, size: int, rng: Generator
) -> Any:
    signs = (-1) ** np.add.outer(np.arange(rows), np.arange(cols))  # a chessboard
    model = ising.Ising.grid(rows, cols, coupling=strength, field=field * signs)
    return signs * ising.perfect_sample(model, size, rng=rng).samples


def _turned(slip: str, rows: int, cols: int, strength: float, field: float, *rest: Any) -> Any:
    (size, rng), chessboard = rest, (-1) ** np.indices((rows, cols)).sum(axis=0)
    if slip == "alternate":
        chessboard = (-1) ** np.arange(rows * cols).reshape(rows, cols)
    fields = field if slip == "field" else field * chessboard
    model = ising.Ising.grid(rows, cols, coupling=strength, field=fields)
    spins = ising.perfect_sample(model, size, rng=rng).samples
    return spins if slip == "back" else chessboard * spins


def _grid_trial(rows: int, cols: int, strength: float, field: float) -> Trial:
    def experiment(answer: Any, rng: Generator) -> Floats:
        sampling = one_call(20_000, rows, cols, strength, field, shape=(rows, cols))
        return _numbered(sampling(answer, rng))

    model = ising.Ising.grid(rows, cols, coupling=-strength, field=field)
    return Trial(
        f"your states (read as binary numbers, with 1 for up) on a {rows} × {cols} grid, with "
        f"strength {strength} and field {field}",
        experiment,
        finite_law(ising.enumerate_states(model).probabilities),
        "state, read as a binary number",
    )


chessboard = simulation(
    antiferromagnet,
    title="An antiferromagnet",
    needs_library=True,
    minutes=20,
    statement="""
    On the free `rows` × `cols` grid at $T = 1$, every coupling is `-strength`, and every site has
    the same `field`. Return `size` exact samples, in an array of shape `(size, rows, cols)`. Use
    `ising.perfect_sample(model, size, rng=rng).samples`, from `mcbook`, on another model with
    positive couplings. Such a model is made by `ising.Ising.grid(rows, cols, coupling=...,
    field=...)`. A free grid does not wrap round at its edges. The `field` of `ising.Ising.grid` may
    be an array of shape `(rows, cols)`.
    """,
    trials=lambda: [_grid_trial(1, 3, 0.6, 0.8), _grid_trial(2, 2, 0.4, -0.7)],
    right="Turning over one colour of the chessboard makes it a ferromagnet, and back again.",
    slips={
        "leaves the field alone": (
            partial(_turned, "field"),
            "The couplings are right, but a spin that is turned over needs its field turned too.",
        ),
        "does not turn the spins back": (
            partial(_turned, "back"),
            "These are samples of the ferromagnet. Turn the same spins back at the end.",
        ),
        "alternates in reading order": (
            partial(_turned, "alternate"),
            "Your signs alternate in reading order, which makes stripes when the width is even. "
            "Use the parity of row + column.",
        ),
    },
    hints=[
        r"Put $s'_i = \sigma_i s_i$, where $\sigma$ is a chessboard of $\pm1$.",
        "Write the energy in terms of $s'$. What are its couplings, and its fields?",
    ],
    explanation=r"""
    Let $\sigma_i$ be $+1$ on the black squares of a chessboard, and $-1$ on the white. Sample the
    spins $\sigma_i s_i$, which form a ferromagnet, and multiply by $\sigma_i$ again.

    Neighbours have $\sigma_i\sigma_j = -1$, so each coupling changes sign, and the field $b$
    becomes $\sigma_i b$. With positive couplings the heat bath is monotone, whatever the signs of
    the fields. So coupling from the past works for the new model.
    """,
)


def upper_spin(recorded: int, p_low: float, p_high: float, rng: Generator) -> int:
    u = rng.uniform(0, p_low) if recorded == 1 else rng.uniform(p_low, 1)
    return 1 if u < p_high else -1


def _upper_slip(slip: str, recorded: int, p_low: float, p_high: float, rng: Generator) -> int:
    chance = {"free": p_high, "gap": p_high - p_low, "copy": 0.0, "fresh": p_high}[slip]
    return 1 if (recorded == 1 and slip != "free") or rng.random() < chance else -1


upper = simulation(
    upper_spin,
    title="The upper spin",
    minutes=10,
    statement="""
    In Fill's algorithm for the Ising model, the heat bath sets a spin to $+1$ if a uniform number
    is below its probability, and two lattices share that number. At one step, the probabilities are
    `p_low` in the lower lattice and `p_high` in the upper one. The lower spin becomes `recorded`,
    which is $+1$ or $-1$. Return the upper lattice's new spin, drawn given that.
    """,
    trials=lambda: [
        Trial(
            f"your spin, with recorded = {recorded}, p_low = {low} and p_high = {high}",
            many_calls(6000, recorded, low, high),
            finite_law([1 - up, up], [-1, 1]),
            "upper spin",
        )
        for recorded, low, high, up in [
            (-1, 0.6, 0.9, 0.75),
            (1, 0.2, 0.5, 1),
            (-1, 0.2, 0.4, 0.25),
            (-1, 0.7, 0.7, 0),
        ]
    ],
    right="That is the upper spin's law, given the lower one.",
    slips={
        "draws a free uniform": (
            partial(_upper_slip, "free"),
            "You ignore the recorded spin, so the upper lattice can fall below the lower one.",
        ),
        "does not condition": (
            partial(_upper_slip, "gap"),
            "p_high - p_low is the probability that u falls between the two. But you already "
            "know that "
            "u is above p_low: divide by the probability of that.",
        ),
        "copies the lower spin": (
            partial(_upper_slip, "copy"),
            "You always copy the lower spin. A uniform above p_low may still be below p_high.",
        ),
        "draws a free uniform when the record is -1": (
            partial(_upper_slip, "fresh"),
            "When the recorded spin is -1 you draw a uniform from all of [0, 1). It must be above "
            "p_low.",
        ),
    },
    hints=[
        "Which uniforms give the recorded spin? Draw one of them, and use it for the upper one."
    ],
    explanation="""
    If the lower spin is $+1$, the shared number $u$ is uniform below `p_low`. If it is $-1$, then
    $u$ is uniform above `p_low`. Draw $u$ there, and compare it with `p_high`.

    This is the upper kernel of chapter 14, for an update with two outcomes. Nothing is known of the
    uniform but the side of `p_low` on which it lies.
    """,
)


def opening_chance(others: Bonds, a: int, b: int, p: float) -> float:
    reached = {a}
    while more := {k for bond in others if reached & set(bond) for k in bond} - reached:
        reached |= more
    return p if b in reached else p / (2 - p)


def _one_way(others: Bonds, a: int, b: int, p: float) -> float:
    reached = {a}
    for _ in others:
        reached |= {j for i, j in others if i in reached}
    return p if b in reached else p / (2 - p)


def _both_touched(others: Bonds, a: int, b: int, p: float) -> float:
    return p if {a, b} <= {site for bond in others for site in bond} else p / (2 - p)


def _one_pass(others: Bonds, a: int, b: int, p: float) -> float:
    reached = {a}
    for pair in others:
        reached |= set(pair) if reached & set(pair) else set()
    return p if b in reached else p / (2 - p)


def _two_bonds(others: Bonds, a: int, b: int, p: float) -> float:
    near_a, near_b = ({k for bond in others if end in bond for k in bond} for end in (a, b))
    return p if near_a & near_b else p / (2 - p)


bond = computation(
    opening_chance,
    title="One bond",
    minutes=15,
    statement="""
    In the random-cluster model, a set of open bonds has a weight with a factor $p$ for each open
    bond, $1 - p$ for each closed one, and 2 for each cluster. The list `others` holds the bonds
    that are open, as pairs of sites, in either order. It does not hold the bond between the sites
    `a` and `b`. Return the probability that the heat bath opens that bond.
    """,
    cases={
        f"others = {others}, a = {a}, b = {b} and p = {p}": (others, a, b, p)
        for others, a, b, p in [
            ([], 0, 1, 0.5),
            ([(0, 2), (2, 3), (3, 1)], 0, 1, 0.6),
            ([(0, 2), (1, 3)], 0, 1, 0.6),
            ([(4, 5), (1, 2), (3, 7), (5, 8), (2, 8), (0, 4), (6, 7)], 0, 1, 0.3),
            ([(0, 1), (1, 2), (0, 2), (3, 4)], 2, 3, 0.8),
            ([(3, 2), (1, 0), (4, 3), (2, 1)], 4, 0, 0.8),
            ([(1, 2), (3, 4), (5, 6), (0, 1), (6, 7), (2, 3), (4, 5)], 7, 0, 0.4),
        ]
    },
    right="The bond is likelier to open when that merges no clusters.",
    slips={
        "swaps the two cases": (
            lambda *case: case[3] + case[3] / (2 - case[3]) - opening_chance(*case),
            "Your two cases are swapped. Merging two clusters loses a factor 2, so it is rarer.",
        ),
        "follows bonds one way": (
            _one_way,
            "You follow each bond only from its first site to its second. Bonds go both ways.",
        ),
        "only looks for a bond at each end": (
            _both_touched,
            "An open bond at each end is not enough. They must be joined by a path.",
        ),
        "goes through the list once": (
            _one_pass,
            "You go through the bonds only once. An early one may join up only later: repeat "
            "until nothing new is reached.",
        ),
        "looks only for a common neighbour": (
            _two_bonds,
            "You look only for a path of two bonds. A path of any length joins them.",
        ),
    },
    hints=["Grow the set of sites that can be reached from `a`, until it stops growing."],
    explanation="""
    If the other bonds already connect the two sites, the new bond does not change the number of
    clusters. Open and closed then have the weights $p$ and $1 - p$. If they do not, the closed bond
    leaves one more cluster. The weights are $p$ and $2(1 - p)$, so the probability is $p/(2 - p)$.
    The loop collects all the sites that can be reached from `a`.

    The search may cross the whole lattice, so this update is not local. The library searches from
    both ends at once, and stops as soon as the smaller cluster is exhausted.
    """,
)


def spins_from_bonds(sites: int, bonds: Bonds, rng: Generator) -> Any:
    labels = np.arange(sites)
    for a, b in bonds:
        labels[labels == labels[a]] = labels[b]  # merge the two clusters
    return rng.choice([-1, 1], size=sites)[labels]


def _copied_along(sites: int, bonds: Bonds, rng: Generator) -> Any:
    spins = rng.choice([-1, 1], size=sites)
    for a, b in bonds:
        spins[b] = spins[a]
    return spins


def _lone_sites_up(sites: int, bonds: Bonds, rng: Generator) -> Any:
    return np.where(np.isin(np.arange(sites), bonds), spins_from_bonds(sites, bonds, rng), 1)


_WHOLE_CLUSTERS = "Find the whole clusters first: bonds go both ways, and come in any order."


def _coloured(answer: Any, sites: int, bonds: Bonds, rng: Generator) -> Floats:
    spins = numbers(answer(sites, bonds, rng), (sites,))
    for a, b in bonds:
        if spins[a] != spins[b]:
            raise Fault(
                f"Sites {a} and {b} share an open bond, but you gave them unequal spins. "
                f"{_WHOLE_CLUSTERS} If you keep pointers, link the roots, not the sites. "
                f"The bonds were {bonds}.",
                mistake="does not find the whole clusters",
            )
    return spins


def _on_every_small_tree(answer: Any, rng: Generator) -> None:
    """Every order and direction of the bonds of a path of two, a star and a path of three."""
    for tree in (
        [(0, 1), (0, 2)],
        [(0, 1), (0, 2), (0, 3)],
        [(0, 1), (1, 2), (2, 3)],
        [(0, 3), (1, 3), (1, 2)],
    ):
        for order in itertools.permutations(tree):
            for bonds in itertools.product(*([(a, b), (b, a)] for a, b in order)):
                for _ in range(8):
                    _coloured(answer, len(tree) + 1, list(bonds), rng)


def _colouring_trial(sites: int, bonds: Bonds) -> Trial:
    def experiment(answer: Any, rng: Generator) -> Floats:
        return _numbered(repeat(2500, partial(_coloured, answer, sites, bonds), rng))

    states = ising.enumerate_states(ising.Ising(np.zeros((sites, sites)))).spins
    allowed = np.all([states[:, a] == states[:, b] for a, b in bonds], axis=0)
    subject = f"your state, read as a binary number, for {sites} sites and the bonds {bonds}"
    return Trial(subject, experiment, finite_law(allowed), "state")


def _one_coin_for_the_bonded(sites: int, bonds: Bonds, rng: Generator) -> Any:
    coins = 2 * rng.integers(2, size=sites + 1) - 1
    return np.where(np.isin(np.arange(sites), bonds), coins[-1], coins[:-1])


colouring = simulation(
    spins_from_bonds,
    title="From bonds to spins",
    minutes=15,
    statement=r"""
    An Ising model with no field is drawn from its random-cluster bonds. The sites are numbered from
    0 to `sites - 1`, and `bonds` lists the open bonds as pairs. Return one draw of the spins given
    these bonds, as a list or an array of $\pm1$.
    """,
    inspection=_on_every_small_tree,
    trials=lambda: [
        _colouring_trial(4, [(1, 3)]),
        _colouring_trial(5, [(0, 4), (2, 3), (3, 4)]),
        _colouring_trial(6, [(4, 5), (0, 2), (3, 1), (2, 4)]),
    ],
    right="Each cluster has one sign, and the signs are fair and independent.",
    slips={
        "does not find the whole clusters": (_copied_along, _WHOLE_CLUSTERS),
        "leaves lone sites up": (
            _lone_sites_up,
            "A site with no open bond is a cluster too, and needs its own coin.",
        ),
        "tosses one coin": (
            lambda sites, bonds, rng: np.full(sites, rng.choice([-1, 1])),
            "All your clusters share one sign. Each needs its own coin.",
        ),
        "gives all the bonded sites one coin": (
            _one_coin_for_the_bonded,
            "All your sites that have a bond share one sign. Two clusters that no bond joins need "
            "a coin each.",
        ),
    },
    hints=["Give each site a label. For each bond, give one label to both of its clusters."],
    explanation="""
    Given the bonds, each cluster has one fair sign, independently of the others. Give each site its
    own label, and merge the labels at the two ends of every open bond. Then draw one sign for each
    label.

    This is also the second half of a Swendsen–Wang step. Applied to exact bonds, it gives exact
    spins.
    """,
)


def _first_update(alpha: float = 0.3) -> Exercise:
    differ = math.tanh(4 * alpha)
    return number_question(
        differ,
        title="The first update",
        minutes=5,
        variable="still_differ",
        within=0.001,
        statement=rf"""
        An Ising grid has no field, and $\alpha = J/T = {alpha:g}$. The top lattice is all $+1$ and
        the bottom one all $-1$, and they are updated by the heat bath with the same uniform. The
        very first update falls on a site with four neighbours. What is the probability that the two
        still differ there afterwards? Give three decimals.
        """,
        right="That is tanh 4α. The colder it is, the more seldom is a site decided before its "
        "neighbours are.",
        slips={
            "gives the chance of agreeing": (
                1 - differ,
                "That is the probability that the two agree afterwards.",
            ),
            "gives the top's chance": (
                (1 + differ) / 2,
                "That is the probability that the top's spin is +1. The bottom's may be +1 as "
                "well.",
            ),
            "uses two uniforms": (
                (1 + differ**2) / 2,
                "That would hold for independent updates. The two lattices share one uniform.",
            ),
            "drops the factor 2": (
                math.tanh(2 * alpha),
                "The exponent in the heat bath is -2h/T, not -h/T.",
            ),
        },
        hints=[
            "Find $p_i$ in each lattice. For which $u$ do the two updates give different spins?"
        ],
        explanation=rf"""
        The heat bath sets the spin to $+1$ if $u < 1/(1 + e^{{-2\alpha h}})$, where $h$ is the sum
        of its neighbours. In the two lattices, $h = 4$ and $h = -4$. They differ afterwards when
        $u$ falls between $1/(1 + e^{{8\alpha}})$ and $1/(1 + e^{{-8\alpha}})$. That interval has
        the length $\tanh 4\alpha = \tanh {4 * alpha:g} = {differ:.3f}$.
        """,
    )


def _floor(now: float = 0.089, wanted: float = 0.002) -> Exercise:
    ratio = now / wanted
    return number_question(
        ratio**2 / 100,
        title="Under the floor",
        minutes=3,
        variable="millions",
        within=0.6,
        statement=f"""
        Even for exact samples, the total variation distance between their frequencies and the true
        law has a floor, which is due to chance. For one small lattice it is {now:g} with 10,000
        samples. How many *millions* of samples bring it down to {wanted:g}? Answer to the nearest
        whole number.
        """,
        right=f"A floor {ratio:g} times lower takes {ratio**2:,.0f} times as many samples.",
        slips={
            "scales as 1 / M": (ratio / 100, "The floor falls as 1/√M, not as 1/M."),
            "gives the factor": (
                ratio**2,
                "That is the factor by which the sample must grow. Multiply it by the 10,000 "
                "samples, and give millions.",
            ),
            "counts single samples": (
                ratio**2 * 10_000,
                "That is the number of samples. Give it in millions.",
            ),
        },
        hints=["How does the floor depend on the number $M$ of samples?"],
        explanation=rf"""
        Among $M$ samples, each frequency has an error proportional to $1/\sqrt M$. The distance is
        half of the sum of their sizes, so it falls in the same way. To divide it by
        ${now:g}/{wanted:g} = {ratio:.4g}$, multiply $M$ by the square of that. This gives
        {ratio**2 / 100:.1f} million samples.
        """,
    )


first_update = family(_first_update, alpha=[k / 100 for k in range(5, 46)])
floor = family(_floor, now=[k / 1000 for k in range(50, 100, 2)], wanted=[0.001, 0.002])


EXERCISES = {
    "exact-ising-first-update": first_update,
    "exact-ising-antiferromagnet": chessboard,
    "exact-ising-upper-spin": upper,
    "exact-ising-floor": floor,
    "exact-ising-bond": bond,
    "exact-ising-colouring": colouring,
}
