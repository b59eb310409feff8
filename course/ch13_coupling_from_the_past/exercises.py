"""The exercises of chapter 13."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Exercise,
    Fault,
    Trial,
    computation,
    false_step,
    family,
    finite_law,
    many_calls,
    number_question,
    numbers,
    prediction,
    simulation,
)
from mcbook.typing import Integers

from . import structure

Update = Callable[[int, float], int]


def fates(maps: Integers) -> Any:
    fate = np.arange(maps.shape[1])
    for earlier in maps:
        fate = fate[earlier]
    return fate


composing = computation(
    fates,
    title="Where does each state end up?",
    minutes=10,
    statement="""
    In coupling from the past, $F_{-k}$ is the random map of the step that begins at time $-k$, and
    $G_T$ sends each state at time $-T$ to where its path is at time 0. Row $k$ of the integer array
    `maps` is the map $F_{-(k+1)}$: it sends the state `x` to `maps[k][x]`. So row 0 is the step
    into time 0. Return $G_T$ as an array, where $T$ is the number of rows.
    """,
    cases={
        f"the maps {maps}": (np.array(maps),)
        for maps in ([[1, 2, 2], [0, 0, 1]], [[3, 0, 1, 1], [1, 2, 3, 3], [2, 0, 0, 3]], [[1, 0]])
    },
    right="Each earlier map goes on the inside, and nothing has to be run again.",
    slips={
        "applies the latest map first": (
            lambda maps: fates(maps[::-1]),
            "You apply maps[0] first. It is the step into time 0, so it acts last.",
        ),
        "drops the earliest map": (
            lambda maps: fates(maps[:-1]),
            "You leave out the last row, which is the first step that the paths take.",
        ),
        "drops the latest map": (
            lambda maps: fates(maps[1:]),
            "You leave out row 0, the step into time 0. Does a backward range stop too soon?",
        ),
        "keeps only the earliest map": (
            lambda maps: maps[-1],
            "That is the last row alone. Each map must act on what the one before it gave.",
        ),
    },
    hints=[
        "If `fate[y]` says where `y` ends up, a state `x` one step earlier ends at "
        "`fate[earlier[x]]`."
    ],
    explanation=r"""
    The earliest map acts first, so $G_{k+1}(x) = G_k\big(F_{-(k+1)}(x)\big)$, and $G_0$ is the
    identity. For arrays, that composition is the indexing `fate[earlier]`.

    When all the states are followed, one array records the effect of all the maps used so far. This
    is how `perfect.cftp` works, with neither doubling nor stored randomness.
    """,
)


impatient = number_question(
    20 / 62,
    title="A little more patience",
    minutes=15,
    statement="""
    A walk on 0, 1, 2 steps down or up by a fair coin, and stays if that would take it off an end.
    We run coupling from the past, with the same coin for every path, and discard the runs that have
    not coalesced with a look-back of 6. What is the probability of the middle state among the rest?
    Give a fraction, or three decimals.
    """,
    variable="middle",
    within=0.001,
    right="Only one run in 32 is discarded, and the bias is still there.",
    slips={
        "expects no bias": (
            1 / 3,
            "That is the stationary probability. The discarded runs differ.",
        ),
        "does not renormalise": (20 / 64, "Divide by the number of sequences that are kept."),
        "gives an end state": (21 / 62, "That is the probability of each end state."),
        "looks back 4 steps": (
            4 / 14,
            "That is for a look-back of 4. With 6 there are 64 sequences.",
        ),
    },
    hints=[
        "The paths have met as soon as two successive coins agree. How many of the 64 "
        "sequences fail?",
        "After the last such pair the path is at an end, and the coins alternate. It is in the "
        "middle at time 0 if an odd number of steps remain.",
    ],
    explanation=r"""
    The paths meet as soon as two successive coins agree, and they are then at an end. Of the 64
    sequences of six coins, only the two that alternate fail, which leaves 62.

    After the last equal pair the coins alternate, so the path moves between that end and the
    middle. It finishes in the middle if an odd number of steps follow the pair. One step follows in
    $2 \times 2^3 = 16$ sequences, since the three earlier coins are free. Three steps follow in $2
    \times 2 = 4$. So the answer is $20/62$, which is less than the true $1/3$.
    """,
)

ordered = prediction(
    "b",
    title="Which update is monotone?",
    minutes=5,
    statement=r"""
    An update is *monotone* if, for each $u$, $x \le y$ implies that the image of $x$ is at most
    that of $y$. The states are $0, \dots, 9$. In each case below, the first map is used if
    $u < 1/2$, and the second otherwise. Which update is monotone?
    """,
    choices={
        "a": r"$(x - 1) \bmod 10$, or $(x + 1) \bmod 10$.",
        "b": r"$\lfloor x/2 \rfloor$, or $\min(x + 3, 9)$.",
        "c": "$9 - x$, or $x$.",
    },
    variable="monotone_update",
    replies={
        "a": "Try u ≥ 1/2: 8 goes to 9, but 9 wraps round to 0.",
        "b": "For each u, it is a non-decreasing function of x.",
        "c": "Try u < 1/2: the order of the states is reversed.",
    },
    hints=["Fix $u$. Is the result a non-decreasing function of $x$?"],
    explanation="""
    Neither map of (b) ever decreases when $x$ increases. In (a), the second map sends 8 to 9 and 9
    to 0. In (c), the first map reverses the order.

    Monotonicity is a property of each single map. Big jumps do no harm, as long as no path
    overtakes another. In (a) and (c) every map is a permutation, so those paths would never meet at
    all.
    """,
)


def sandwich(update: Update, bottom: int, top: int, rng: Generator) -> int:
    past = [rng.random()]  # in the order of time
    while True:
        low, high = bottom, top
        for u in past:
            low, high = update(low, u), update(high, u)
        if low == high:
            return low
        past = [*rng.random(len(past)), *past]


def _sandwich_slip(slip: str, update: Update, bottom: int, top: int, rng: Generator) -> int:
    past = [rng.random()]
    while True:
        low, high = bottom, top
        for u in past:
            low, high = update(low, u), update(high, u)
            if low == high and slip == "stops":
                return low
        if low == high:
            return low
        new = [*rng.random(len(past))]
        past = {"fresh": [*new, *rng.random(len(past))], "appends": past + new}.get(
            slip, new + past
        )


def _sandwich_trials() -> list[Trial]:
    def walk(x: int, u: float) -> int:
        return max(x - 1, 0) if u < 1 / 2 else min(x + 1, 2)

    def ladder(x: int, u: float) -> int:
        return 0 if u < 0.4 else min(x + 1, 3)

    return [
        Trial(
            "your samples of the walk on three states",
            many_calls(15_000, walk, 0, 2),
            finite_law([1, 1, 1]),
        ),
        Trial(
            "your samples of a chain that climbs to 3 or falls to 0",
            many_calls(15_000, ladder, 0, 3),
            finite_law([0.4, 0.24, 0.144, 0.216]),
        ),
    ]


def _inspect(answer: Any, rng: Generator) -> None:
    structure.never_gives_up(answer, rng)
    structure.reuses_its_uniforms(answer, rng)
    # A chain that seldom forgets its start exposes a fixed burn-in.
    for _ in range(20):
        forgetting: list[int] = []

        def update(x: int, u: float, forgetting: list[int] = forgetting) -> int:
            if u < 0.002:
                forgetting.append(x)
            return int(u < 0.001) if u < 0.002 else x

        numbers(answer(update, 0, 1, rng), ())
        if not forgetting:
            raise Fault(
                "On a chain that seldom moves, you returned a state although the two paths could "
                "not yet have met. No fixed number of steps is enough: look back until they meet.",
                mistake="looks back a fixed time",
            )


def _forwards(update: Update, low: int, high: int, rng: Generator) -> int:
    while low != high:
        u = rng.random()
        low, high = update(low, u), update(high, u)
    return low


squeezing = simulation(
    sandwich,
    title="Your own sandwich",
    minutes=25,
    statement="""
    The function `update(x, u)` makes one step of a chain from the uniform number `u`, and is
    monotone on the integers from `bottom` to `top`. Return one exact draw from the stationary law,
    by coupling from the past, following only two paths.
    """,
    revision=2,
    inspection=_inspect,
    trials=_sandwich_trials,
    right="Your samples follow the stationary law, as far as a test can tell.",
    slips={
        "returns where the paths meet": (
            partial(_sandwich_slip, "stops"),
            structure.STOPS,
        ),
        "draws fresh uniforms": (
            partial(_sandwich_slip, "fresh"),
            structure.FRESH,
        ),
        "adds the new uniforms at the end": (
            partial(_sandwich_slip, "appends"),
            structure.APPENDS,
        ),
        "couples into the future": (_forwards, structure.FORWARDS),
    },
    hints=[
        "Keep a list of uniforms, in the order of time. Each attempt runs both paths through "
        "all of it.",
        "After a failure, put as many new uniforms *in front* of the list as it already has.",
    ],
    explanation="""
    Keep a list of the uniforms for the times $-T$ to $-1$. Run one path from the bottom and one
    from the top through them. Every other path lies between these two, so if they end equal, that
    state is the draw. If not, put $T$ new uniforms *in front* of the list, and run again.

    The step from time $-1$ to 0 uses the same uniform in every attempt. That is the whole reason
    for keeping the list: with new uniforms for the same times, the draw would in general be biased.
    """,
)

proof = false_step(
    4,
    title="A proof for the wrong algorithm",
    minutes=10,
    statement=r"""
    A finite chain with the stationary law $\pi$ is made by independent random maps. *Coupling into
    the future* runs a path from every state through the same maps, and returns the state where they
    first all meet. This argument claims that coupling into the *future* is exact. Give the number
    of the first step that is false.
    """,
    choices={
        1: r"Run one more path $W_n$ through the same maps, from an independent draw of $\pi$. "
        r"Then $W_n$ has the law $\pi$ for every $n$.",
        2: "At the time $T$ when all the paths have met, the output is $W_T$.",
        3: r"So the output is $x$ with probability $\sum_n \mathbb P(T = n,\ W_n = x)$.",
        4: r"By step 1, each term is $\mathbb P(T = n)\,\pi(x)$.",
        5: r"Since $T$ is almost surely finite, the sum is $\pi(x)$.",
    },
    variable="false_step",
    replies={
        1: "That is stationarity, and holds at every fixed time.",
        2: "The extra path is one of those that have met, so that holds.",
        3: "That only sorts the outcomes by the value of T.",
        4: "That would need T and the path to be independent, but both are made by the same maps.",
        5: "If the maps can coalesce, the probabilities of T do add up to 1. The fault is earlier.",
    },
    hints=["For the walk on three states, what is $\\mathbb P(T = 2,\\ W_2 = 1)$?"],
    explanation=r"""
    Step 4 supposes that $W_n$ is independent of the event $T = n$, but both depend on the same
    maps. A stationary path has the law $\pi$ at a *fixed* time, and need not at a random one. For
    example, the paths of a walk on three states that holds at its ends can only meet at an end.
    Coupling from the past avoids this, because it reads the state at time 0, and lets only the
    start be random.
    """,
)


def _contraction(stretch: int = 2, shrink: int = 8) -> Exercise | None:
    if shrink <= stretch:
        return None
    critical, on_average = (
        math.log(shrink, stretch * shrink),
        Fraction(shrink - 1, stretch * shrink - 1),
    )
    return number_question(
        critical,
        title="Contraction on average",
        minutes=5,
        variable="critical_p",
        within=0.001,
        statement=rf"""
        A random map is $x \mapsto {stretch}x + 1$ with probability $p$, and $x \mapsto x/{shrink}$
        otherwise. The backward iteration of such maps converges almost surely if they contract on
        average, in the sense that the mean logarithm of their Lipschitz constant $K$ is negative.
        That is so for all $p$ below which value? Give three decimals.
        """,
        right="The maps may stretch more often than not, and the process still converges.",
        slips={
            "averages the constants": (
                float(on_average),
                "That makes the mean of K equal to 1. The constants multiply, so it is the mean of "
                "log K that counts.",
            ),
            "counts the maps": (1 / 2, "One contraction here undoes more than one stretch."),
            "swaps the probabilities": (
                1 - critical,
                "That is the probability of the contraction.",
            ),
        },
        hints=[rf"Solve $p\log {stretch} + (1 - p)\log\frac1{{{shrink}}} = 0$."],
        explanation=rf"""
        The first map multiplies distances by $K = {stretch}$, and the second by $K = 1/{shrink}$.
        So $\mathbb E\log K = p\log {stretch} - (1 - p)\log {shrink}$. This is negative when $p <
        \log {shrink}/\log {stretch * shrink} = {critical:.3f}$.

        The mean of $K$ itself exceeds 1 from $p = {on_average}$ on. Between the two values, the
        mean of the product of the constants grows without bound, while that product tends to 0
        almost surely.
        """,
    )


def _doubling(least: int = 37, first: int = 1) -> Exercise:
    last = first * 2 ** math.ceil(math.log2(least / first))
    total, singly = 2 * last - first, sum(range(first, least + 1))
    return number_question(
        total,
        title="The cost of doubling",
        minutes=3,
        variable="steps_in_all",
        within=0.5,
        statement=rf"""
        In one run of coupling from the past, the least look-back at which all the paths have met by
        time 0 is {least}. How many steps does one path make in all, over the attempts
        $T = {first}, {2 * first}, {4 * first}, \dots$?
        """,
        right=f"{first} + {2 * first} + ... + {last}, which is less than 4 × {least}.",
        slips={
            "counts the last attempt only": (
                last,
                "That is the last attempt. The failed ones cost too.",
            ),
            "goes back one step at a time": (
                singly,
                f"That is the cost of trying T = {first}, {first + 1}, {first + 2}, ..., {least}.",
            ),
            "stops one doubling short": (
                total - last,
                f"Looking back {last // 2} steps is not enough.",
            ),
            "cuts the last attempt short": (
                total - last + least,
                f"The last attempt goes back {last} steps. Nothing tells it that {least} would "
                f"have done.",
            ),
        },
        hints=[f"Which is the first attempt that looks back at least {least} steps?"],
        explanation=rf"""
        An attempt with the look-back $T$ makes $T$ steps, and succeeds if $T \ge {least}$. So
        $T = {last // 2}$ fails, and $T = {last}$ is the first to succeed. The geometric sum of all
        the attempts is ${first} + {2 * first} + \dots + {last} = 2 \times {last} - {first} =
        {total}$. In general the last look-back is less than twice the least one, and all the
        earlier ones together are less than the last.
        Going back one step at a time would cost {singly:,}.
        """,
    )


contraction = family(_contraction, stretch=range(2, 7), shrink=range(3, 17))
doubling = family(_doubling, least=range(50, 500, 7), first=[2, 3, 4, 5, 6, 8, 10, 12])


EXERCISES = {
    "past-contraction": contraction,
    "past-fates": composing,
    "past-doubling": doubling,
    "past-impatient": impatient,
    "past-monotone": ordered,
    "past-sandwich": squeezing,
    "past-false-step": proof,
}
