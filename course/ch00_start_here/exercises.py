"""The exercises of chapter 0."""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Density,
    Exercise,
    Trial,
    family,
    number_question,
    one_call,
    prediction,
    simulation,
)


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
    title="The longest piece",
    minutes=10,
    statement="""
    Break `size` sticks of length 1, each at two independent uniform points. Return the length of
    the longest piece of each, as a list or an array. Take your random numbers from `rng`.
    """,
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
    Let $a$ be the smaller of the two cuts, and $b$ the larger. The three pieces have the lengths
    $a$, $b - a$ and $1 - b$, and we return the largest.

    The cuts must be put in order before they are subtracted. Working on whole arrays makes all the
    sticks at once; a loop over the sticks is just as right, only slower.
    """,
)

tenfold = prediction(
    "c",
    title="The price of a digit",
    minutes=2,
    statement="""
    You have estimated a probability by the proportion of successes in 1,000 independent trials,
    each of which breaks a stick. You want an error ten times smaller. How many sticks must you
    break? Answer with a letter, as in `"a"`.
    """,
    choices={
        "a": "10,000",
        "b": "about 3,200",
        "c": "100,000",
    },
    variable="sticks_needed",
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


def _two_dice(sides: int = 6, total: int = 7) -> Exercise | None:
    if not 5 <= total <= sides + 1:
        return None
    pairs, top = total - 1, total - 1
    return number_question(
        pairs / sides**2,
        title="Two dice",
        minutes=2,
        variable="seven",
        within=0.001,
        statement=f"""
        Two fair dice are thrown, each with the faces 1 to {sides}. What is the probability that
        their sum is {total}? Give a fraction, or three decimals.
        """,
        right=f"Of the {sides**2} equally likely pairs, {pairs} add up to {total}.",
        slips={
            "takes the eleven sums as equally likely": (
                1 / (2 * sides - 1),
                f"The sums from 2 to {2 * sides} are not equally likely. Count pairs of faces "
                f"instead.",
            ),
            "counts (1, 6) and (6, 1) as one": (
                total // 2 / sides**2,
                f"You have counted each pair once, but (1, {top}) and ({top}, 1) are different "
                f"outcomes.",
            ),
            "takes the unordered pairs as equally likely": (
                total // 2 / math.comb(sides + 1, 2),
                f"The {math.comb(sides + 1, 2)} unordered pairs are not equally likely: a double "
                f"comes half as often.",
            ),
        },
        hints=[
            "Paint one die red and the other blue. How many outcomes are there?",
            f"Given what the red die shows, how many faces of the blue one make {total}?",
        ],
        explanation=rf"""
        The two dice have ${sides} \times {sides} = {sides**2}$ equally likely outcomes, and we
        count those with the sum {total}. If the first die shows any of 1 to {top}, exactly one face
        of the second brings the sum to {total}. So the probability is ${pairs}/{sides**2} =
        {pairs / sides**2:.3f}$.
        """,
    )


two_dice = family(_two_dice, sides=[6, 8, 10, 12, 14, 16, 20], total=range(5, 22))


EXERCISES = {
    "start-two-dice": two_dice,
    "start-longest-piece": longest,
    "start-tenfold": tenfold,
}
