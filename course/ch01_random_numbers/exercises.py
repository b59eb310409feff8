"""The exercises of chapter 1."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from mcbook.exercises import (
    Exercise,
    Fault,
    Trial,
    computation,
    family,
    finite_law,
    number_question,
    numbers,
    prediction,
    repeat,
    simulation,
)
from mcbook.typing import Floats

period = number_question(
    8,
    title="A short cycle",
    minutes=3,
    statement=r"""
    The *period* of a generator is the length of the cycle in which its states repeat. What is the
    period of the generator $y \leftarrow (5y + 2) \bmod 16$ from the seed 1? Try it by hand.
    """,
    variable="period",
    within=0.1,
    right="The states are 1, 7, 5, 11, 9, 15, 13, 3: only the odd ones.",
    slips={
        "assumes the full period": (
            16,
            "16 is the most that the period can be. Follow the states: are any of them even?",
        ),
        "counts the seed twice": (
            9,
            "You have counted the seed at both ends. The period is the number of steps.",
        ),
    },
    hints=["The first step gives $5 \\times 1 + 2 = 7$, and the next $37 \\bmod 16 = 5$."],
    explanation=r"""
    Apply the rule until a state comes again: $5 \times 1 + 2 = 7$, then $5 \times 7 + 2 = 37$,
    which leaves the remainder 5, and so on. The period is the number of steps between the two
    visits.

    The states run 1, 7, 5, 11, 9, 15, 13, 3 and back to 1. The increment 2 shares a factor with 16,
    so the parity of the state never changes, and half the states are out of reach.
    """,
)

full_period = prediction(
    "c",
    title="The full period",
    minutes=5,
    statement=r"""
    A congruential generator is $y \leftarrow (ay + b) \bmod N$. Its period is *full* if it is $N$.
    With $N = 1000$, exactly one of these pairs $(a, b)$ has the full period. Which? Answer with its
    letter, as in `"a"`.
    """,
    choices={
        "a": "$(11, 7)$",
        "b": "$(21, 15)$",
        "c": "$(21, 7)$",
        "d": "$(13, 7)$",
    },
    variable="full",
    replies={
        "a": "Both 2 and 5 divide a - 1 = 10. But 4 divides 1000, and does not divide 10.",
        "b": "The multiplier is fine, but the increment 15 shares the factor 5 with 1000.",
        "c": "7 is prime to 1000, and 20 is divisible by 2, by 5 and by 4.",
        "d": "4 divides a - 1 = 12, but the prime 5 divides 1000 and not 12.",
    },
    hints=["$1000 = 2^3 5^3$. Go through the three conditions for each pair."],
    explanation=r"""
    By Hull and Dobell's theorem, the period is full exactly when three conditions hold. First, $b$
    and $N$ have no common factor. Second, every prime that divides $N$ divides $a - 1$. Third, 4
    divides $a - 1$ if it divides $N$. Here $N = 2^3 \times 5^3$, and $(21, 7)$ meets all three.

    The conditions come to this: $b$ ends in 1, 3, 7 or 9, and $a - 1$ is a multiple of 20. Each
    wrong choice breaks exactly one of the three.
    """,
)


def cycle_length(multiplier: int, increment: int, modulus: int, seed: int) -> int:
    y, seen = seed, []
    while y not in seen:
        seen.append(y)
        y = (multiplier * y + increment) % modulus
    return len(seen) - seen.index(y)


def _states_visited(multiplier: int, increment: int, modulus: int, seed: int) -> int:
    y = seed
    return len({seed} | {(y := (multiplier * y + increment) % modulus) for _ in range(modulus)})


def _waits_for_the_seed(multiplier: int, increment: int, modulus: int, seed: int) -> int:
    y = seed
    returns = (
        k for k in range(1, modulus) if (y := (multiplier * y + increment) % modulus) == seed
    )
    return next(returns, modulus)


cycle = computation(
    cycle_length,
    title="Finding the cycle",
    minutes=15,
    statement="""
    A congruential generator takes the state `y` to `(multiplier * y + increment) % modulus`. Return
    the length of the cycle into which the generator falls from the given seed. Take care: for some
    multipliers the seed itself never comes back.
    """,
    cases={
        f"a = {a}, b = {b}, N = {n} and seed {seed}": (a, b, n, seed)
        for a, b, n, seed in [
            (5, 3, 16, 0),
            (3, 0, 31, 4),
            (7, 0, 100, 3),
            (6, 1, 200, 2),
            (2, 1, 64, 0),
            (3, 4, 26, 2),
            (3, 0, 20, 5),
        ]
    },
    right="Your function finds the cycle, also when a tail leads into it.",
    slips={
        "counts the tail too": (
            _states_visited,
            "You count every state that is visited. When the seed is not itself on the cycle, "
            "the states that lead into the cycle are not part of it.",
        ),
        "is one too large": (
            lambda *arguments: cycle_length(*arguments) + 1,
            "Every answer is one too large: the repeated state is counted twice.",
        ),
        "waits for the seed": (
            _waits_for_the_seed,
            "You wait for the seed to come back. If it is not itself on the cycle, it never does: "
            "wait for any state to repeat.",
        ),
    },
    hints=[
        "Try $a = 2$, $b = 1$, $N = 64$ from 0 by hand. Does it come back to 0?",
        "Record the states in order. When one repeats, how long ago was it first seen?",
    ],
    explanation="""
    Keep the list of the states seen so far, and stop when the new state is in it. The cycle runs
    from that state's place in the list to the end of the list.

    If the multiplier shares a factor with the modulus, two states can have the same successor, and
    the path has the shape of the letter ρ: a tail, then a loop. Waiting for the seed to return
    would never end. A dictionary from state to step makes the search fast for a large modulus.
    """,
)


def pair_statistic(u: Floats, bins: int) -> Any:
    cell = (u * bins).astype(int)
    counts = np.bincount(cell[0::2] * bins + cell[1::2], minlength=bins**2)
    expected = len(u) / 2 / bins**2
    return np.sum((counts - expected) ** 2 / expected)


def _pair_slip(slip: str, u: Floats, bins: int) -> Any:
    first, second = (u[:-1], u[1:]) if slip == "overlaps" else (u[0::2], u[1::2])
    counts = np.histogram2d(first, second, bins, None if slip == "no range" else [(0, 1), (0, 1)])[
        0
    ]
    expected = (len(u) if slip == "counts numbers" else len(first)) / bins**2
    return (
        np.sum((counts[counts > 0 if slip == "skips" else counts >= 0] - expected) ** 2) / expected
    )


pairs = computation(
    pair_statistic,
    title="The test of pairs",
    minutes=10,
    statement=r"""
    The array `u` has an even length. Group it into the pairs $(u_0, u_1), (u_2, u_3), \dots$, count
    them in a grid of `bins` × `bins` equal cells on the unit square, and return the chi-square
    *statistic* $\sum_j (N_j - e)^2/e$. Here $N_j$ is the count in cell $j$, and $e$ is the mean
    count of a cell.
    """,
    cases={
        "400 uniform numbers and 4 bins": (np.random.default_rng(1).random(400), 4),
        "300 multiples of √2 and 5 bins": (np.arange(1, 301) * 2**0.5 % 1, 5),
    },
    right="That is the serial statistic, to be compared with chi-square on bins² - 1 degrees.",
    slips={
        "uses overlapping pairs": (
            partial(_pair_slip, "overlaps"),
            "Your pairs overlap. They are then dependent, and the statistic does not have the "
            "chi-square law. Use each number once.",
        ),
        "expects one pair a number": (
            partial(_pair_slip, "counts numbers"),
            "Your expected count is twice too large: n numbers make n/2 pairs.",
        ),
        "returns the p-value": (
            lambda u, bins: stats.chi2.sf(pair_statistic(u, bins), bins**2 - 1),
            "That is the p-value. The task asks for the statistic itself.",
        ),
        "skips the empty cells": (
            partial(_pair_slip, "skips"),
            "You leave out the empty cells, and they are the strongest evidence of all.",
        ),
        "lets the grid span the data": (
            partial(_pair_slip, "no range"),
            "Your cells run from the least number to the greatest. Give histogram2d the range "
            "[(0, 1), (0, 1)].",
        ),
    },
    hints=[
        "`u[0::2]` and `u[1::2]` are the first and second members of the pairs.",
        "`np.histogram2d(first, second, bins, range=[(0, 1), (0, 1)])[0]` counts them.",
    ],
    explanation=r"""
    With $m$ bins, a number $u$ lies in bin $\lfloor mu \rfloor$. A pair with the bins $(i, j)$ lies
    in cell $im + j$. An array of $n$ numbers gives $n/2$ pairs, so each of the $m^2$ cells expects
    $e = n/(2m^2)$.

    Each pair is given the number of its cell, and the rest is the one-dimensional test. With
    `minlength`, cells that no pair reaches still count.
    """,
)

reseeding = prediction(
    "b",
    title="A hundred repeats",
    minutes=3,
    statement="""
    To estimate the mean of a uniform variable and the error of that estimate, someone writes
    `means = [np.random.default_rng(42).random(1000).mean() for _ in range(100)]`, and reports the
    average and the standard deviation of `means`. What is the result?
    """,
    choices={
        "a": "An average as good as one of 100,000 draws, and a spread of about 0.009.",
        "b": "An average as good as one of 1,000 draws, and a spread of 0.",
        "c": "An average as good as one of 100,000 draws, and a spread of 0.",
    },
    variable="outcome",
    replies={
        "a": "That is what the author hoped for. But what does the second pass start from?",
        "b": "Each pass restarts the same stream, so one experiment is counted a hundred times.",
        "c": "The average is that of one run of 1,000, so it is no better than that.",
    },
    hints=["What is `default_rng(42).random()` the first time? And the second time?"],
    explanation=r"""
    A generator that is made from the seed 42 always gives the same 1,000 numbers, and here it is
    made anew in every pass of the loop. One mean has the standard error $\sqrt{1/(12 \times
    1000)}$.

    The hundred means are identical. Their average has the error of a single run, about 0.009, while
    their spread claims that there is no error at all. Make the generator once, before the loop.
    """,
)


def fair_die(flip: Callable[[], int]) -> int:
    while True:
        number = 4 * flip() + 2 * flip() + flip()
        if number < 6:
            return number + 1


def _throws(answer: Any, rng: Generator) -> Floats:
    return repeat(30_000, lambda rng: numbers(answer(lambda: int(rng.random() < 0.5)), ()), rng)


def _ever_asks_for_more(answer: Any, flips: int, rng: Generator) -> bool:
    """A right method may start again too seldom for a sample to show it, so try every start.

    If there are too many, try the least and the greatest, which are the ones that get rejected.
    """
    more = []

    def further() -> int:
        more.append(True)
        return int(rng.integers(2))

    extremes = (0,) * flips, (1,) * flips
    for start in itertools.product([0, 1], repeat=flips) if flips <= 16 else extremes:
        stream = itertools.chain(start, iter(further, None))
        answer(lambda stream=stream: next(stream))
    return bool(more)


def _count_flips(answer: Any, rng: Generator) -> None:
    def flips_used(rng: Generator) -> int:
        tally = itertools.count()
        answer(lambda: (next(tally), int(rng.random() < 0.5))[1])
        return next(tally)

    counts = set(repeat(30_000, flips_used, rng).tolist())
    if counts == {0}:
        raise Fault("Your function never calls flip, which should be its only source of chance.")
    # With three flips or five the bias is plain to see, and the trial has more to say about it.
    if (
        len(counts) == 1
        and (flips := counts.pop()) > 5
        and not _ever_asks_for_more(answer, flips, rng)
    ):
        raise Fault(
            f"You always use {flips} flips. Their {2**flips:,} equally likely outcomes cannot be "
            "shared equally among six faces, so the die is not exactly fair.",
            mistake="uses a fixed number of flips",
        )


die = simulation(
    fair_die,
    title="A die from a coin",
    minutes=15,
    statement="""
    Each call of `flip()` returns 0 or 1, fairly and independently. Using no other randomness,
    return one throw of an exactly fair die: an integer from 1 to 6. *Nearly* fair is not enough:
    can any fixed number of flips do it?
    """,
    inspection=_count_flips,
    trials=lambda: [Trial("your throws", _throws, finite_law(np.ones(6), range(1, 7)), "face")],
    right="All six faces are equally likely, as far as a test can tell.",
    slips={
        "reduces three bits modulo 6": (
            lambda flip: (4 * flip() + 2 * flip() + flip()) % 6 + 1,
            "Eight outcomes cannot be shared equally among six faces: your remainder gives two of "
            "the faces a double share.",
        ),
        "adds up five flips": (
            lambda flip: 1 + sum(flip() for _ in range(5)),
            "A sum of flips is binomial, and favours the middle faces. Read the flips as the "
            "digits of a binary number.",
        ),
        "numbers the faces from 0": (
            lambda flip: fair_die(flip) - 1,
            "Your die is fair, but its faces run from 0 to 5.",
        ),
    },
    hints=[
        "Three flips give eight equally likely outcomes. You need six.",
        "Nothing obliges you to use every outcome: you may start again.",
    ],
    explanation="""
    Three flips are the binary digits of a uniform integer from 0 to 7. Repeat them until that
    integer is below 6, and add 1.

    No fixed number $k$ of flips can work, since 6 does not divide $2^k$. Throwing away two of the
    eight outcomes leaves six that are equally likely, at an average cost of four flips. This is
    rejection sampling, the subject of chapter 3.
    """,
)


def _lines(multiplier: int = 293, factor: int = 7) -> Exercise | None:
    turns = round(factor * multiplier / 1024)
    first = 1024 * turns - factor * multiplier
    if not 0 < abs(first) <= 15 or math.gcd(turns, factor) != 1:
        return None
    length = math.hypot(first, factor)
    return number_question(
        1 / length,
        title="Between the lines",
        minutes=15,
        variable="gap",
        within=0.0001,
        statement=rf"""
        A congruential generator has the multiplier $a = {multiplier}$ and the modulus $N = 1024$.
        Its outputs $u_k$ are its states divided by $N$.
        Find the integer $h_0$, as near to 0 as can be, for which $h_0 u_k + {factor}\,u_{{k+1}}$
        has the same fractional part for every $k$. The pairs $(u_k, u_{{k+1}})$ then lie on
        parallel lines. How far apart are those? Give four decimals.
        """,
        right=f"h = ({first}, {factor}), and no pair ever falls in the strips between its lines.",
        slips={
            "adds the two coefficients": (
                1 / (abs(first) + factor),
                "The distance between the lines needs the Euclidean length of h, and not the sum "
                "of its entries.",
            ),
            "measures along an axis": (
                1 / factor,
                "That is the gap along the vertical axis. The lines are tilted: measure across "
                "them.",
            ),
            "gives the length of h": (
                length,
                "That is the length of h. The longer it is, the closer are the lines.",
            ),
            "forgets the root": (1 / length**2, "You divide by the square of the length of h."),
        },
        hints=[
            rf"$h_0 + {factor} \times {multiplier}$ must be a multiple of 1024. Which multiple is "
            rf"the nearest?",
            r"The lines $h \cdot u = c$ and $h \cdot u = c + 1$ are $1/\lVert h \rVert$ apart.",
        ],
        explanation=rf"""
        Let $y_k$ be the state. Modulo 1024, $h_0 y_k + {factor}\,y_{{k+1}}$ is $(h_0 +
        {factor}a)\,y_k$ plus a constant. So we need $h_0 + {factor}a$ to be a multiple of 1024. Now
        ${factor} \times {multiplier} = {factor * multiplier}$, and the nearest multiple of 1024 is
        {1024 * turns}. So $h_0 = {first}$.

        The lines are $h \cdot u = c + m$, for $h = ({first}, {factor})$ and the integers $m$. They
        are $1/\lVert h\rVert = 1/\sqrt{{{first**2 + factor**2}}} = {1 / length:.4f}$ apart. A good
        multiplier for this modulus has no gap above about 0.03.
        """,
    )


def _same_seed(jobs: int = 100, seeds: int = 10_000) -> Exercise | None:
    pairs = math.comb(jobs, 2)
    if not 0.2 < pairs / seeds < 2.2:
        return None
    all_differ, nearly = math.prod(1 - k / seeds for k in range(jobs)), math.exp(-pairs / seeds)
    return number_question(
        1 - all_differ,
        title="Twin jobs",
        minutes=5,
        variable="twins",
        within=0.01,
        approximations=[1 - nearly, 1 - round(nearly, 3)],
        statement=f"""
        Each of {jobs} jobs picks its own seed, independently and uniformly among {seeds:,} numbers.
        What is the probability that some two of them run the very same simulation? Give two
        decimals.
        """,
        right="It is the pairs of jobs that count, and there are many. Spawned streams avoid the "
        "risk.",
        slips={
            "follows one job": (
                jobs / seeds,
                "That is about the probability that one given job has a twin. Any pair will do.",
            ),
            "gives the mean number of twins": (
                pairs / seeds,
                "That is the mean number of pairs that agree. Several can agree at once, so the "
                "probability is less.",
            ),
            "gives the chance that all differ": (
                all_differ,
                "That is the probability that all the seeds differ.",
            ),
            "counts each pair twice": (
                1 - math.exp(-2 * pairs / seeds),
                f"There are {jobs} × {jobs - 1} / 2 pairs. You have counted each twice.",
            ),
        },
        hints=["Find the probability that all the seeds differ, by taking the jobs one at a time."],
        explanation=rf"""
        There are $m = {seeds}$ seeds. If $k$ jobs have different seeds, the next avoids them with
        probability $1 - k/m$. So all differ with probability $\prod_{{k < {jobs}}} (1 - k/m) =
        {all_differ:.3f}$. The answer is 1 minus that, or {1 - all_differ:.3f}.

        By hand, use $1 - x \approx e^{{-x}}$: since $1 + 2 + \dots + (n - 1) = n(n - 1)/2$ for $n$
        jobs, the product is near $e^{{-{pairs}/m}} = {nearly:.3f}$. This is the birthday problem:
        equal seeds appear when the number of jobs nears $\sqrt m$, and not $m$.
        """,
    )


lines = family(_lines, multiplier=range(5, 1024, 4), factor=range(3, 12))
same_seed = family(
    _same_seed, jobs=range(30, 310, 10), seeds=[1000, 2000, 5000, 10_000, 20_000, 50_000]
)


EXERCISES = {
    "random-period": period,
    "random-full-period": full_period,
    "random-cycle-length": cycle,
    "random-pair-statistic": pairs,
    "random-reseeding": reseeding,
    "random-fair-die": die,
    "random-lines": lines,
    "random-same-seed": same_seed,
}
