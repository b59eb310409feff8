"""The exercises of chapter 13."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from mcbook.exercises import (
    Fault,
    Trial,
    computation,
    false_step,
    finite_law,
    many_calls,
    number_question,
    numbers,
    prediction,
    simulation,
)
from mcbook.typing import Integers

from . import families, structure

Update = Callable[[int, float], int]


def fates(maps: Integers) -> Any:
    fate = np.arange(maps.shape[1])
    for earlier in maps:
        fate = fate[earlier]
    return fate


composing = computation(
    fates,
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
    explanation="""
    When all the states are followed, one array sums up the whole of the later past. This is how
    `perfect.cftp` works, with neither doubling nor stored randomness.
    """,
)


impatient = number_question(
    20 / 62,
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
    explanation="""
    Only the two alternating sequences fail. The last equal pair is followed by one step in 16
    sequences, and by three steps in 4. So the answer is $20/62$.
    """,
)

ordered = prediction(
    "b",
    replies={
        "a": "Try u ≥ 1/2: 8 goes to 9, but 9 wraps round to 0.",
        "b": "For each u, it is a non-decreasing function of x.",
        "c": "Try u < 1/2: the order of the states is reversed.",
    },
    hints=["Fix $u$. Is the result a non-decreasing function of $x$?"],
    explanation="""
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
    inspection=_inspect,
    trials=_sandwich_trials,
    revision=1,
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
    The step from time $-1$ to 0 uses the same uniform in every attempt. That is the whole
    difference between this and the wrong versions.
    """,
)

proof = false_step(
    4,
    replies={
        1: "That is stationarity, and holds at every fixed time.",
        2: "The extra path is one of those that have met, so that holds.",
        3: "That only sorts the outcomes by the value of T.",
        4: "That would need T and the path to be independent, but both are made by the same maps.",
        5: "If the maps can coalesce, the probabilities of T do add up to 1. The fault is earlier.",
    },
    hints=["For the walk on three states, what is $\\mathbb P(T = 2,\\ W_2 = 1)$?"],
    explanation="""
    A stationary path has the law $\\pi$ at a *fixed* time, and need not at a random one. The walk
    on three states is never in the middle at the moment of meeting. Theorem 13.2 escapes this
    because it reads the state at time 0, and lets only the start be random.
    """,
)


EXERCISES = {
    "past-contraction": families.contraction,
    "past-fates": composing,
    "past-doubling": families.doubling,
    "past-impatient": impatient,
    "past-monotone": ordered,
    "past-sandwich": squeezing,
    "past-false-step": proof,
}
