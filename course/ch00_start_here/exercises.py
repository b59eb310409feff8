"""The exercises of chapter 0."""

from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import Density, Trial, one_call, prediction, simulation

from . import families


def longest_piece(size: int, rng: Generator) -> Any:
    u, v = rng.random(size), rng.random(size)
    left, right = np.minimum(u, v), np.maximum(u, v)
    return np.maximum(left, np.maximum(right - left, 1 - right))


def _unsorted_cuts(size: int, rng: Generator) -> Any:
    u, v = rng.random((2, size))
    return np.maximum(u, np.maximum(v - u, 1 - v))


def _second_cut_in_the_rest(size: int, rng: Generator) -> Any:
    u, v = rng.random((2, size))
    return np.maximum(u, (1 - u) * np.maximum(v, 1 - v))


def _longest_piece_trials() -> list[Trial]:
    law = Density(lambda x: np.minimum(3 * x - 1, 1 - x), 1 / 3, 1)
    return [Trial("your lengths", one_call(20_000), law, "longest piece")]


longest = simulation(
    longest_piece,
    trials=_longest_piece_trials,
    right="Your lengths follow the exact law, whose mean is 11/18.",
    slips={
        "does not sort the cuts": (
            _unsorted_cuts,
            "Your pieces assume that the first cut lies left of the second. Half the time it does "
            "not: put the two cuts in order.",
        ),
        "makes the second cut in what remains": (
            _second_cut_in_the_rest,
            "You make the second cut in what is left after the first. Both should be uniform on "
            "the whole stick.",
        ),
        "forgets a piece": (
            lambda size, rng: np.diff(np.sort(rng.random((size, 2))), prepend=0).max(axis=1),
            "Two cuts make three pieces, and you leave out one of them.",
        ),
        "returns the shortest piece": (
            lambda size, rng: np.diff(np.sort(rng.random((size, 2))), prepend=0, append=1).min(
                axis=1
            ),
            "That is the shortest piece. The longest is at least 1/3.",
        ),
        "takes a cut for a piece": (
            lambda size, rng: rng.random((size, 2)).max(axis=1),
            "That is the place of the right-hand cut. The last piece runs from there to 1.",
        ),
    },
    hints=[
        "`rng.random(size)` gives `size` uniform numbers. Call it twice, once for each cut.",
        "`np.minimum(u, v)` and `np.maximum(u, v)` work entry by entry. With the cuts in order, "
        "the pieces have lengths `left`, `right - left` and `1 - right`.",
    ],
    explanation="""
    The cuts must be put in order before they are subtracted. Working on whole arrays makes all the
    sticks at once; a loop over the sticks is just as right, only slower.
    """,
)

tenfold = prediction(
    "c",
    replies={
        "a": "That would make the error proportional to 1/n. Watch the grey funnel in the "
        "explorer: it narrows more slowly than that.",
        "b": "That is the factor by which the error falls when n grows tenfold. The question "
        "goes the other way.",
        "c": "The error falls as 1/√n, so each further digit costs a hundred times the work.",
    },
    hints=[
        "In the explorer, compare the standard error at 100 sticks and at 10,000.",
        "The standard error is proportional to $1/\\sqrt n$.",
    ],
    explanation=r"""
    An average of $n$ independent terms of variance $\sigma^2$ has standard deviation
    $\sigma/\sqrt n$. To divide that by 10, multiply $n$ by 100.
    """,
)

EXERCISES = {
    "start-two-dice": families.two_dice,
    "start-longest-piece": longest,
    "start-tenfold": tenfold,
}
