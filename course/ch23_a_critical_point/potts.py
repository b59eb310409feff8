"""The milestones of chapter 23 on the Potts model."""

import math
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Fault,
    Trial,
    computation,
    finite_law,
    number_question,
    numbers,
    repeat,
    simulation,
)
from mcbook.typing import Integers


def potts_measures(colours: Integers) -> tuple[float, float]:
    m = abs(np.exp(2j * np.pi * colours / 3).mean())
    return m, -sum(np.sum(colours == np.roll(colours, 1, axis)) for axis in [0, 1])


def _free_edges(colours: Integers) -> tuple[float, float]:
    return potts_measures(colours)[0], -sum(np.sum(np.diff(colours, axis=k) == 0) for k in (0, 1))


measures = computation(
    potts_measures,
    title="Measuring three colours",
    minutes=15,
    statement=r"""
    In the Potts model each site of a torus has one of three colours, and each pair of like
    neighbours has the energy $-1$. Its magnetisation $m$ is the length of the mean of
    $e^{2\pi i\,\text{colour}/3}$ over the sites. The square array `colours` holds 0, 1 or 2 at each
    site, and its side is at least 3. Return the pair of $m$ and the total energy.
    """,
    cases={
        "a torus of side 3": (np.array([[0, 0, 1], [0, 2, 1], [0, 0, 0]]),),
        "a torus of one colour": (np.full((3, 3), 2),),
        "a torus of side 5": (np.arange(25).reshape(5, 5) ** 2 // 7 % 3,),
    },
    right="Neither number changes if the three colours are renamed.",
    slips={
        "counts each pair twice": (
            lambda colours: np.multiply(potts_measures(colours), [1, 2]),
            "Each pair of neighbours counts once. Look in only two of the four directions.",
        ),
        "gives the energy per site": (
            lambda colours: np.divide(potts_measures(colours), [1, colours.size]),
            "Return the total energy, which is what reweighting needs.",
        ),
        "does not wrap round": (
            _free_edges,
            "On a torus, the first and last rows are neighbours, and so are the columns.",
        ),
        "loses the minus sign": (
            lambda colours: np.abs(potts_measures(colours)),
            "A like pair has the energy -1.",
        ),
    },
    hints=["`np.exp(2j * np.pi * colours / 3)` gives the corners, and `np.roll` the neighbours."],
    explanation="""
    Turn each colour into its complex number, average those, and take the modulus. For the energy,
    compare the array with itself shifted by one place along each axis, which meets every pair of
    neighbours once.

    A run is a pair of arrays `(m, energies)`. So `np.transpose` turns a list of these results into
    a run.
    """,
)


def potts_move(colours: Integers, t: float, rng: Generator) -> Integers:
    side, p, grid = len(colours), 1 - np.exp(-1 / t), colours.tolist()
    i, j = divmod(int(rng.integers(side * side)), side)
    old = grid[i][j]
    grid[i][j] = new = (old + int(rng.integers(1, 3))) % 3  # one of the two other colours
    waiting = [(i, j)]
    while waiting:
        i, j = waiting.pop()
        for a, b in [(i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)]:
            if grid[a % side][b % side] == old and rng.random() < p:
                grid[a % side][b % side] = new
                waiting.append((a % side, b % side))
    return np.array(grid)


def _move_slip(slip: str, colours: Integers, t: float, rng: Generator) -> Integers:
    if slip == "two":
        moved = potts_move(colours, t, rng)
        return np.where(moved != colours, np.where(colours == 0, 1, 0), colours)
    return potts_move(
        colours, t / 2 if slip == "ising" else -1 / math.log1p(-math.exp(-1 / t)), rng
    )


_ALL_COLOURS = (
    "From a cold lattice of one colour, your move does not reach both of the others. "
    "It must recolour whole clusters, and with any colour."
)


def _reaches_every_colour(answer: Any, rng: Generator) -> None:
    colours, seen = np.zeros((5, 5), int), set()
    for _ in range(80):
        colours = numbers(answer(colours, 0.3, rng), (5, 5)).astype(int)
        if not np.isin(colours, [0, 1, 2]).all():
            raise Fault("The colours must stay 0, 1 or 2.")
        seen.add(np.bincount(colours.ravel()).argmax())
    if len(seen) < 3:
        raise Fault(_ALL_COLOURS, mistake="uses only two colours")


def _like_pairs(colours: Any) -> Any:
    return sum((colours == np.roll(colours, 1, axis)).sum(axis=(-2, -1)) for axis in (-2, -1))


@cache
def _trials() -> list[Trial]:
    states = np.indices([3] * 9).reshape(9, -1).T.reshape(-1, 3, 3)
    pairs = _like_pairs(states)
    sums = np.cumsum(weights := np.exp(pairs / 1.3))

    def after_three(answer: Any, rng: Generator) -> Any:
        def one(rng: Generator) -> Any:
            colours = states[sums.searchsorted(rng.random() * sums[-1])]
            for _ in range(3):
                colours = numbers(answer(colours, 1.3, rng), (3, 3)).astype(int)
            return _like_pairs(colours)

        return repeat(1500, one, rng)

    subject = "the like pairs on a torus of side 3, three moves after an exact draw at T = 1.3"
    return [Trial(subject, after_three, finite_law(np.bincount(pairs, weights)), "like pairs")]


move = simulation(
    potts_move,
    title="Your own cluster move",
    minutes=45,
    statement="""
    In the Potts model each site of a torus has one of three colours, and each pair of like
    neighbours has the energy $-1$. Return the array of `colours` after one cluster move that keeps
    this model's law at the temperature `t`. It may be Wolff's kind, or Swendsen and Wang's.
    """,
    trials=_trials,
    inspection=_reaches_every_colour,
    right="It keeps the exact law, and recolours whole clusters.",
    slips={
        "takes the Ising model's p": (
            partial(_move_slip, "ising"),
            "Your clusters are too large. Breaking a like pair costs 1 here, and not 2, so p = 1 - "
            "exp(-1/T).",
        ),
        "takes 1 - p": (
            partial(_move_slip, "closed"),
            "Your clusters are too small. Do you open a bond with the probability that it should "
            "stay closed?",
        ),
        "uses only two colours": (partial(_move_slip, "two"), _ALL_COLOURS),
    },
    hints=[
        "A like pair has the weight $e^{1/T}$, and an unlike one 1.",
        "For Wolff's kind, grow one cluster as in section 15.4, and give it one of the two other "
        "colours, by a coin.",
    ],
    explanation="""
    Wolff's move grows a cluster from a uniform site. Each neighbour of the same colour joins with a
    probability $p$, and the whole cluster gets one other colour. A like pair has $e^{1/T}$ times
    the weight of an unlike one.

    The ratio $e^{1/T} : 1$ gives $p = 1 - e^{-1/T}$. Given the bonds, the chosen cluster's colour
    is uniform, and moving to one of the two others by a coin keeps that. Recolouring a site as it
    joins also marks it as seen.
    """,
)

_CRITICAL = 1 / math.log(2)
point = number_question(
    _CRITICAL,
    title="A critical point of your own",
    minutes=90,
    statement=r"""
    With your `potts_move`, your `potts_measures` and your `crossing`, find the critical temperature
    of the Potts model with three colours. First find it roughly, by looking at $m$ on a small torus
    at a few temperatures. Check your result against the exact $1/\log(1 + \sqrt3)$.

    Then change the model: a like pair of neighbours in a row has the energy $-2$, and one in a
    column still has $-1$. Adapt copies of your move and your measures, under new names. What is the
    critical temperature now? Give it to within 0.025.
    """,
    variable="potts_critical",
    revision=2,
    within=0.025,
    needs=["critical-crossing"],
    right="The exact value is 1/log 2 = 1.4427.",
    slips={
        "keeps the couplings equal": (
            1 / math.log(1 + math.sqrt(3)),
            "That is the critical point when all the like pairs have the energy -1. Here those in "
            "a row have -2. If your task does not say so, it is from an earlier edition: update "
            "the notebook.",
        ),
        "doubles all the couplings": (
            2 / math.log(1 + math.sqrt(3)),
            "That is for the energy -2 in both directions. Like pairs in a column keep -1.",
        ),
        "has two colours": (
            1.641,  # Where (exp(1/T) - 1)(exp(2/T) - 1) is 2.
            "That is the critical point for two colours. Does your move use all three?",
        ),
    },
    hints=[
        "A bond whose like pair has the energy $-J$ is open with probability $1 - e^{-J/T}$. The "
        "total energy must count the pairs in a row twice too, or the reweighting is wrong.",
        "Try the sides 8 and 16, with some twenty thousand of Wolff's moves each. Drop a burn-in, "
        "and measure after every move. Run for longer if your `crossing_error` is above 0.006.",
    ],
    explanation=r"""
    A bond with the energy $-J$ joins with probability $1 - e^{-J/T}$, so rows and columns now have
    different probabilities. The energy must count the pairs in rows twice. Then find where the
    cumulants of two sizes cross.

    ```python
    def uneven_run(side, t, moves, rng):
        grid, rows = [[0] * side for _ in range(side)], []
        weak, strong = 1 - np.exp(-1 / t), 1 - np.exp(-2 / t)
        for _ in range(moves):
            i, j = divmod(int(rng.integers(side * side)), side)
            old, waiting = grid[i][j], [(i, j)]
            grid[i][j] = new = (old + int(rng.integers(1, 3))) % 3
            while waiting:
                i, j = waiting.pop()
                for a, b in [(i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)]:
                    p = strong if a == i else weak
                    if grid[a % side][b % side] == old and rng.random() < p:
                        grid[a % side][b % side] = new
                        waiting.append((a % side, b % side))
            colours = np.array(grid)
            m, energy = potts_measures(colours)
            rows.append((m, energy - np.sum(colours == np.roll(colours, 1, axis=1))))
        return np.transpose(rows[500:])

    own = np.random.default_rng(1)
    small, large = (uneven_run(side, 1.44, 20_500, own) for side in [8, 16])
    potts_critical = crossing(small, large, 1.44)
    print(potts_critical, crossing_error(small, large, 1.44, 20), exponents(small, large, 1.44))
    ```

    With $q$ colours, and the energies $-J_1$ and $-J_2$ in the two directions, the critical point
    solves $(e^{J_1/T} - 1)(e^{J_2/T} - 1) = q$ (Wu, 1982). For $q = 3$ that gives $e^{1/T} = 2$
    here, and $T_c = 1/\log(1 + \sqrt3) = 0.99497$ if both energies are $-1$. In both cases $1/\nu =
    6/5$ and $\beta/\nu = 2/15$, so this transition is of another kind than the Ising model's.
    """,
)
