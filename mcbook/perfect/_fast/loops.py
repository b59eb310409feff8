"""The perfect samplers' loops over many samples. Each is a ``Resume`` of ``collecting.py``."""

import numpy as np

from mcbook._support.compiling import compiled
from mcbook._support.splitmix import Keys
from mcbook.perfect._fast.collecting import BUDGET, attempt_under_way
from mcbook.perfect.bounding_chain import UNKNOWN, Marks, sweep
from mcbook.perfect.fills_algorithm import attempt
from mcbook.typing import Floats, Integers


@compiled
def from_the_past(
    cumulative: Floats,
    fate: Integers,
    rng: np.random.Generator,
    samples: Integers,
    times: Integers,
    max_steps: int,
) -> int:
    """``fate[x]`` is the state at time 0 of the path that is at x at the earliest time so far."""
    states, earlier, done, spent = len(fate), np.empty_like(fate), 0, 0
    while done < len(samples) and spent < BUDGET:
        if times[done] + states > max_steps:
            return -1
        for x in range(states):
            earlier[x] = fate[np.searchsorted(cumulative[x], rng.random(), side="right")]
        times[done] += states
        spent += states
        coalesced = earlier.min() == earlier.max()
        for x in range(states):
            fate[x] = x if coalesced else earlier[x]
        if coalesced:
            samples[done] = earlier[0]
            done += 1
    return done


@compiled
def fill(
    forward: Floats,
    backward: Floats,
    fixed: int,
    rng: np.random.Generator,
    samples: Integers,
    times: Integers,
    max_steps: int,
) -> int:
    done, spent = 0, 0
    while done < len(samples) and spent < BUDGET:
        # Attempts of length 1, 2, ..., t / 2 have taken 2 (t - 1) updates.
        length = fixed if fixed else times[done] // 2 + 1
        if times[done] + 2 * length > max_steps:
            return -1
        times[done] += 2 * length
        spent += 2 * length
        path, upper = np.empty(length + 1, np.int64), np.empty(length + 1, np.int64)
        if attempt(forward, backward, rng, path, upper):
            samples[done] = path[length]
            done += 1
    return done


@compiled
def read_once(
    cumulative: Floats,
    length: int,
    block: Integers,
    held: Integers,
    rng: np.random.Generator,
    samples: Integers,
    times: Integers,
    max_steps: int,
) -> int:
    """``block`` is the present block's map so far. ``held[0]`` is the state before it, or -1."""
    states, step, done, spent = len(block), np.empty_like(block), 0, 0
    while done < len(samples) and spent < BUDGET:
        if times[done] + states > max_steps:
            return -1
        for x in range(states):
            step[x] = np.searchsorted(cumulative[x], rng.random(), side="right")
        for x in range(states):
            block[x] = step[block[x]]
        times[done] += states
        spent += states
        if times[done] % (length * states) == 0:
            coalesced = block.min() == block.max()
            if coalesced and held[0] >= 0:
                samples[done] = held[0]  # The state before this block, and not after it.
                done += 1
            if coalesced or held[0] >= 0:
                held[0] = block[max(held[0], 0)]
            for x in range(states):
                block[x] = x
    return done


@compiled
def hard_core(
    starts: Integers,
    others: Integers,
    chance: float,
    keys: Keys,
    samples: Marks,
    times: Integers,
    max_steps: int,
) -> int:
    done, spent, sites = 0, 0, samples.shape[1]
    while done < len(samples) and spent < 16 * BUDGET:
        marks = samples[done]
        look_back, twice_made = attempt_under_way(2 * (times[done] // sites))
        if twice_made == 0:
            if times[done] + look_back * sites > max_steps:
                return -1
            marks[:] = UNKNOWN
        to_go = look_back - twice_made // 2 - 1
        unknown = sweep(starts, others, chance, keys[done], to_go, marks)
        times[done] += sites
        spent += sites + len(others)
        done += to_go == 0 and unknown == 0
    return done
