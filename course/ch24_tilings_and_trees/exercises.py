"""The milestones of chapter 24 on tilings. Each may use those before it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import computation, estimation, number_question
from mcbook.typing import Floats, Integers

from . import trees

_PILE = np.array([[4, 4, 3, 1], [4, 2, 2, 0], [3, 2, 1, 0], [1, 0, 0, 0]])


def limits(heights: Integers, top: int) -> tuple[Integers, Integers]:
    rimmed = np.zeros((len(heights) + 2, len(heights) + 2), int)
    rimmed[0], rimmed[:, 0], rimmed[1:-1, 1:-1] = top, top, heights
    return np.maximum(rimmed[2:, 1:-1], rimmed[1:-1, 2:]), np.minimum(
        rimmed[:-2, 1:-1], rimmed[1:-1, :-2]
    )


def _wrapped(heights: Integers, top: int) -> Any:
    return [
        pick(np.roll(heights, way, 0), np.roll(heights, way, 1))
        for pick, way in [(np.maximum, -1), (np.minimum, 1)]
    ]


bounds = computation(
    limits,
    title="Floor and ceiling",
    minutes=20,
    statement=r"""
    A tiling of a hexagon is a pile of cubes: a square array of heights from 0 to `top`, which never
    rise along a row or down a column. Return the pair of arrays of $\ell$ and of $m$: for each
    stack, the least and the greatest height that the other `heights` allow it.
    """,
    cases={
        "a pile of side 2, with the top at 5": (np.array([[3, 1], [2, 1]]), 5),
        "the pile of section 24.1": (_PILE, 4),
    },
    right="Four shifted copies give the limits of all the stacks at once.",
    slips={
        "exchanges the two": (
            lambda heights, top: limits(heights, top)[::-1],
            "Return the least heights first, and then the greatest.",
        ),
        "takes the side for the top": (
            lambda heights, top: limits(heights, len(heights)),
            "The room's height is top, which need not be its side.",
        ),
        "wraps round": (
            _wrapped,
            "The room is no torus. Beyond its edges are the walls, of height top, and the floor.",
        ),
    },
    hints=[
        "Put the array inside a larger one, whose first row and column are `top`, and whose last "
        "are 0."
    ],
    explanation="""
    A stack must be at least as high as its neighbours below and on the right, and at most as high
    as those above and on the left. To treat the edges alike, surround the array with `top` above
    and on the left, and with 0 on the other two sides.

    A loop over the cells would do, but the sweep will call this tens of thousands of times.
    """,
)


def sweep(heights: Integers, top: int, uniforms: Floats) -> Integers:
    colours = np.add.outer(np.arange(len(heights)), np.arange(len(heights))) % 2
    for colour in [0, 1]:
        low, high = limits(heights, top)
        heights = np.where(
            colours == colour, low + (uniforms * (high + 1 - low)).astype(int), heights
        )
    return heights


def _sweep_slip(slip: str, heights: Integers, top: int, uniforms: Floats) -> Integers:
    first, colours = heights, np.indices(heights.shape).sum(axis=0) % 2
    for colour in [1, 0] if slip == "order" else [0, 1]:
        low, high = limits(first if slip == "stale" else heights, top)
        heights = np.where(
            colours == colour,
            low + (uniforms * (high + (slip != "short") - low)).astype(int),
            heights,
        )
    return heights


def _uniforms(side: int, seed: int, k: int) -> Floats:
    return np.random.default_rng([seed, k]).random((side, side))


one_sweep = computation(
    sweep,
    title="A sweep",
    minutes=20,
    statement=r"""
    Your `limits` gives each stack $(i, j)$ of a pile its least and greatest heights $\ell$ and $m$.
    With a uniform $u$, the heat bath makes the height $\lfloor \ell + u\,(m + 1 - \ell) \rfloor$.
    Redraw the stacks with $i + j$ even, and then those with $i + j$ odd. Each has its own entry of
    the array `uniforms` for $u$. Return the new heights.
    """,
    needs=["tilings-limits"],
    cases={
        "the empty room of side 2, with the top at 5": (
            np.zeros((2, 2), int),
            5,
            np.array([[0.9, 0.7], [0.3, 0.6]]),
        ),
        "the pile of section 24.1": (_PILE, 4, _uniforms(4, 0, 0)),
    },
    right="The stacks of one colour are independent, given those of the other.",
    slips={
        "updates all from the old pile": (
            partial(_sweep_slip, "stale"),
            "Find the limits again after the even stacks have changed. Otherwise two neighbours "
            "can pass each other.",
        ),
        "never reaches the upper limit": (
            partial(_sweep_slip, "short"),
            "There are m + 1 - ℓ allowed heights, since both limits are allowed.",
        ),
        "begins with the odd stacks": (
            partial(_sweep_slip, "order"),
            "That sweep is valid, but the task asks for the even stacks first.",
        ),
    },
    hints=[
        "`np.indices(heights.shape).sum(axis=0) % 2` is the chessboard, and `np.where` changes one "
        "colour."
    ],
    explanation="""
    Stacks with the same parity of $i + j$ are not neighbours, so they can be redrawn together.
    Compute the limits again before the second half, since the first half has changed them.

    Each uniform is used once, so the sweep is one random map, which can be applied to any pile.
    """,
)


def exact_tiling(side: int, top: int, past: Callable[[int], Floats]) -> Integers:
    look_back = side * top
    while True:
        low, high = np.zeros((side, side), int), np.full((side, side), top)
        for k in range(look_back, 0, -1):
            uniforms = past(k)
            low, high = sweep(low, top, uniforms), sweep(high, top, uniforms)
        if np.array_equal(low, high):
            return low
        look_back *= 2


def _past_slip(slip: str, side: int, top: int, past: Callable[[int], Floats]) -> Integers:
    look_back = 1
    while True:
        low, high = np.zeros((side, side), int), np.full((side, side), top)
        for k in range(look_back, 0, -1) if slip == "early" else range(1, look_back + 1):
            low, high = sweep(low, top, past(k)), sweep(high, top, past(k))
            if slip != "backwards" and np.array_equal(low, high):
                break
        if np.array_equal(low, high):
            return low
        look_back *= 2


from_the_past = computation(
    exact_tiling,
    title="From the past",
    minutes=25,
    statement=r"""
    A pile has `side` × `side` stacks, with heights from 0 to `top`. For $k = 1, 2, \dots$, the call
    `past(k)` gives the uniforms of the sweep that begins at time $-k$, and gives the same ones
    whenever you ask. With your `sweep`, return the exact sample at time 0, by coupling from the
    past.
    """,
    needs=["tilings-sweep"],
    cases={
        f"the side {side} and the top {top}": (side, top, partial(_uniforms, side, side))
        for side, top in [(2, 3), (3, 3), (4, 2), (5, 5)]
    },
    right="That is the one pile to which every start in the distant past leads.",
    slips={
        "couples into the future": (
            partial(_past_slip, "future"),
            "You run forwards from past(1) until the two meet. Begin far back, and end with "
            "past(1).",
        ),
        "uses the uniforms in the wrong order": (
            partial(_past_slip, "backwards"),
            "You use past(1) first. It is the last sweep, the one into time 0.",
        ),
        "stops when the two meet": (
            partial(_past_slip, "early"),
            "You stop as soon as the two have met. Go on to time 0.",
        ),
        "never reaches the last sweep": (
            lambda side, top, past: exact_tiling(side, top, lambda k: past(k + 1)),
            "You stop at time -1. The last sweep uses past(1).",
        ),
    },
    hints=[
        "For a look-back $T$, sweep both rooms with `past(T)`, and so on down to `past(1)`. If "
        "they differ, double $T$."
    ],
    explanation="""
    The sweep is monotone: higher neighbours give higher limits, and so, with the same uniform, a
    height that is no lower. Every pile therefore stays between the empty one and the full one. So
    run the empty pile and the full pile from the time $-T$, through `past(T)` down to `past(1)`. If
    they end equal, that is the sample. If not, double $T$.

    The result does not depend on which look-backs are tried, so it pays to begin with one that is
    nearly enough.
    """,
)

#: From 20,000 exact samples. test_chapter.py computes it again.
_BARE = 17.9
bare = number_question(
    _BARE,
    title="The bare floor",
    minutes=20,
    statement=r"""
    A tiling of the regular hexagon of side 12 is a pile of $12 \times 12$ stacks, with heights from
    0 to 12. In a uniform tiling, how many of the 144 stacks have the height 0, on average? Use your
    `exact_tiling`, and give it to within 3.
    """,
    variable="bare",
    within=3,
    needs=["tilings-from-the-past"],
    right="The bare floor is one of the six frozen corners.",
    slips={
        "gives the share": (
            _BARE / 144,
            "That is the proportion of the stacks. How many of the 144 is it?",
        ),
        "gives the stacks that are not empty": (
            144 - _BARE,
            "Those are the stacks that have a cube.",
        ),
        "gives the limit": (
            144 * (0.5 - np.pi / 4 / 3**0.5),
            "That is the proportion for a very large hexagon. At this size the corner is larger.",
        ),
    },
    hints=["One sample has a spread of about 7, so take eighty or more. Give each its own seed."],
    explanation="""
    Draw independent exact samples, each with its own seed, and average their numbers of empty
    stacks. Seeding by the pair `[seed, k]` gives the same uniforms whenever the time $k$ is asked
    for again.

    ```python
    def past_from(seed, side):
        return lambda k: np.random.default_rng([seed, k]).random((side, side))

    samples = [exact_tiling(12, 12, past_from(seed, 12)) for seed in range(80)]
    counts = [np.sum(heights == 0) for heights in samples]
    bare = np.mean(counts)
    print(bare, np.std(counts, ddof=1) / np.sqrt(80))
    ```

    By symmetry, as many stacks touch the ceiling. As the side grows, the proportion falls slowly to
    4.7%, which is the part of the floor in one corner of the hexagon, outside its inscribed circle:
    see section 24.7.
    """,
)


def count_tilings(side: int, top: int, size: int, rng: Generator) -> float:
    def sample(ceiling: int) -> Integers:
        drawn: dict[int, np.ndarray] = {}  # Each time's uniforms are drawn once, and kept.
        return exact_tiling(side, ceiling, lambda k: drawn.setdefault(k, rng.random((side, side))))

    shares = [
        np.mean([sample(ceiling).max() < ceiling for _ in range(size)])
        for ceiling in range(1, top + 1)
    ]
    return float(1 / np.prod(shares))


def _count_slip(slip: str, side: int, top: int, size: int, rng: Generator) -> float:
    """What it would give, on average. The checker's rooms have the counts in these lists."""
    counts = np.array([1, 6] if side == 2 else range(1, top + 2))
    shares = counts[:-1] / counts[1:]
    if slip == "same":
        return float(np.prod(counts[-1] / counts[:-1]))
    return float(
        {"product": shares.prod(), "touch": 1 / (1 - shares).prod(), "one": 1 / shares[1:].prod()}[
            slip
        ]
    )


counting = estimation(
    count_tilings,
    title="How many?",
    minutes=30,
    statement="""
    A pile has `side` × `side` stacks. One in a room of height $c$ also fits a room of height
    $c - 1$, unless its highest stack touches the ceiling. Lower the ceiling one step at a time,
    from `top`, with `size` samples from your `exact_tiling` at each height. Return your estimate of
    the number of piles.
    """,
    needs=["tilings-from-the-past"],
    cases=lambda: {
        "the side 1, the top 5 and 400 samples": ((1, 5, 400), 6),
        "the side 2, the top 1 and 900 samples": ((2, 1, 900), 6),
    },
    factor=1.7,
    right="A room of height 0 holds one pile, and the ratios lead down to it.",
    slips={
        "gives the product of the shares": (
            partial(_count_slip, "product"),
            "That is the product of the proportions. The count is its reciprocal.",
        ),
        "counts the piles that touch the ceiling": (
            partial(_count_slip, "touch"),
            "You take the proportion of the piles that touch the ceiling. It is the others that "
            "fit the "
            "lower room.",
        ),
        "never lowers the room": (
            partial(_count_slip, "same"),
            "All your samples are from the highest room. Each ratio needs samples from the room "
            "whose ceiling it lowers.",
        ),
        "stops at the height 1": (
            partial(_count_slip, "one"),
            "Your last ratio is missing: from the height 1 to the height 0.",
        ),
    },
    hints=["Each sample needs a `past` of its own. Draw a seed for it from `rng`."],
    explanation=r"""
    Let $N_c$ be the number of piles in a room of height $c$, so that $N_0 = 1$. A uniform pile for
    the height $c$ has no stack of that height with probability $N_{c-1}/N_c$. Estimate each of
    these ratios by a proportion. Their product is $1/N_{\text{top}}$.

    With `top` equal to `side`, try it on the sides 2 and 3, which have 20 and 980 piles. For a
    large side the ratios for the lowest ceilings are tiny, so this method would need very many
    samples.
    """,
)

EXERCISES = {
    "tilings-limits": bounds,
    "tilings-sweep": one_sweep,
    "tilings-from-the-past": from_the_past,
    "tilings-bare": bare,
    "tilings-count": counting,
    "tilings-erase": trees.erasing,
    "tilings-tree": trees.tree,
    "tilings-leaves": trees.leaves,
}
