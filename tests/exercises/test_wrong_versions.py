"""The wrong versions that the chapters warn of, beyond those that the exercises list as slips.

Each is given at several sizes, where it has one. test_every_exercise.py tries the listed slips.
"""

import math
from functools import partial

import numpy as np
import pytest
from chapter_code import says

from mcbook import exercises

CATALOG = exercises.catalog()
advance, day, seen, potts_move = (
    CATALOG[name].reference
    for name in ("rare-advance", "epidemic-day", "epidemic-seen", "critical-potts-move")
)


def reseeded(*arguments):
    *given, size, _ = arguments
    right = CATALOG["inversion-weibull"].reference
    return [right(*given, 1, np.random.default_rng(1))[0] for _ in range(min(size, 100))] * (
        size // 100
    )


def low_envelope(factor, a, size, rng):
    excess = rng.exponential(size=5 * size) / a
    return a + excess[rng.random(5 * size) < factor * np.exp(-(excess**2) / 2)][:size]


def missing_support(gap, t, rate, size, rng):
    y = rng.exponential(1 / rate, size) + t + gap
    return np.exp(-y) / (rate * np.exp(-rate * (y - t - gap)))


def only_accepted(log_density, start, steps, step_size, rng):
    x, log_x, draws = start, log_density(start), []
    while len(draws) < steps:
        y = x + step_size * rng.normal()
        if math.log(rng.random()) < (log_y := log_density(y)) - log_x:
            x, log_x = y, log_y
            draws.append(x)
    return draws


def until_accepted(log_density, spread, x, rng):
    while (y := CATALOG["metropolis-varying-step"].reference(log_density, spread, x, rng)) == x:
        pass
    return y


def impatient(deadline, update, bottom, top, rng):
    past = [rng.random()]
    while True:
        low, high = bottom, top
        for u in past:
            low, high = update(low, u), update(high, u)
        if low == high:
            return low
        past = [*rng.random(len(past)), *past] if len(past) < deadline else [rng.random()]


def impatient_stream(deadline, draw_block, rng):
    while True:
        while len(set(ends := draw_block(rng))) > 1:
            pass
        x = ends[0]
        for _ in range(deadline):
            if len(set(ends := draw_block(rng))) == 1:
                return x
            x = ends[x]


def bonds_twice(*arguments):
    couplings, *rest = arguments
    return CATALOG["ising-heat-bath"].reference(2 * np.asarray(couplings), *rest)


def splitting(slip, chances, top, size, rng):
    states, estimate, level = [(1, 0)], 1.0, 1
    while level <= top:
        starts = [states[k] for k in rng.integers(len(states), size=size)]
        ends = [end for x, y in starts if any(end := advance(x, y, level, chances, top, rng))]
        if ends:
            states, estimate, level = ends, estimate * len(ends) / size, level + 1
        elif slip == "starts again":
            states, estimate, level = [(1, 0)], 1.0, 1
        elif slip == "stops before the 0":
            break
        elif slip == "counts one survivor":
            estimate, level = estimate / size, level + 1
    return estimate


def filtered_again(tries, *arguments):
    estimates = (CATALOG["epidemic-filter"].reference(*arguments) for _ in range(tries))
    return next((each for each in estimates if each), 0.0)


def floored_chain(floor, estimate, *arguments):
    right = CATALOG["epidemic-chain"].reference
    return right(lambda theta, rng: estimate(theta, rng) or floor, *arguments)


def set_number_of_flips(share, colours, t, rng):
    flipped = 0
    while flipped < share * colours.size:
        before, colours = colours, potts_move(colours, t, rng)
        flipped += np.sum(before != colours)
    return colours


def greedy_tree(neighbours, rng):
    edges = [(x, y) for x, each in enumerate(neighbours) for y in each if x < y]
    parts, kept, arrows = list(range(len(neighbours))), [], {0: 0}
    for x, y in rng.permutation(edges).tolist():
        if parts[x] != parts[y]:
            parts = [parts[x] if each == parts[y] else each for each in parts]
            kept += [(x, y), (y, x)]
    while len(arrows) < len(neighbours):
        arrows |= {x: y for x, y in kept if y in arrows and x not in arrows}
    return [arrows[x] for x in range(len(neighbours))]


def sized(function, *sizes):
    return [partial(function, size) for size in sizes]


#: An exercise, the chapter and the words that warn, and the wrong versions.
WARNED = [
    ("inversion-weibull", "1", "reseeding in a loop", [reseeded]),
    ("rejection-gaussian-tail", "3", "an envelope that is too low", sized(low_envelope, 1.3, 2)),
    ("importance-tail-terms", "5", "misses part of the support", sized(missing_support, 0.1, 1)),
    ("metropolis-own-walk", "9", "recording only the accepted moves", [only_accepted]),
    ("metropolis-varying-step", "9", "recording only the accepted moves", [until_accepted]),
    ("past-sandwich", "13", "giving up on long runs", sized(impatient, 4, 64, 1024, 16_384)),
    ("ising-heat-bath", "15", "counting bonds twice", [bonds_twice]),
    ("exactness-read-once", "20", "bias of impatience", sized(impatient_stream, 2, 8, 32)),
    (
        "rare-split",
        "21",
        "that 0 must be counted",
        sized(
            splitting,
            "starts again",
            "repeats the level",
            "stops before the 0",
            "counts one survivor",
        ),
    ),
    ("epidemic-filter", "22", "until it survives", sized(filtered_again, 2, 100)),
    ("epidemic-chain", "22", "replace 0 by a small number", sized(floored_chain, 1e-300, 1e-40)),
    (
        "critical-potts-move",
        "15",
        "a set number of flipped spins",
        sized(set_number_of_flips, 0.5, 1),
    ),
    ("tilings-tree", "24", "minimum spanning tree under random weights", [greedy_tree]),
]


@pytest.mark.parametrize(
    ("name", "chapter", "words", "wrong"),
    [
        pytest.param(*row, each, id=f"{row[0]}-{getattr(each, 'args', [''])[0]}")
        for *row, versions in WARNED
        for each in versions
    ],
)
def test_a_version_that_a_chapter_warns_of_fails(name, chapter, words, wrong):
    assert says(chapter, words)
    verdict = CATALOG[name].check(wrong)
    assert verdict.attempted
    assert not verdict.passed
    assert "raised" not in verdict.message
    assert "stopped after" not in verdict.message
