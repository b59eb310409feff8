"""The hard-core model, by a bounding chain: one path that speaks for all, where it can."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook._support import checks, graphs
from mcbook._support.compiling import compiled, inlined
from mcbook._support.splitmix import Key, Keys, new_keys, uniform
from mcbook.perfect.result import (
    BUDGET,
    KEEP_THE_SEED,
    PerfectSample,
    attempt_under_way,
    collect_side_by_side,
)
from mcbook.typing import Integers, Seed

#: In this order, the greatest mark among a site's neighbours is all that it needs to know of them.
EMPTY, UNKNOWN, OCCUPIED = 0, 1, 2
Marks = NDArray[np.int8]


@inlined
def _sweep(
    starts: Integers, others: Integers, chance: float, key: Key, time: int, marks: Marks
) -> int:
    """Give each site a heat-bath update, as far as it is known. Returns how many are not."""
    unknown = 0
    for site in range(len(marks)):
        mark = EMPTY
        if uniform(key, time * len(marks) + site) < chance:
            greatest = EMPTY
            for k in range(starts[site], starts[site + 1]):
                greatest = max(greatest, marks[others[k]])
            mark = OCCUPIED - greatest
        marks[site] = mark
        unknown += mark == UNKNOWN
    return unknown


@compiled
def _look_back(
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
        unknown = _sweep(starts, others, chance, keys[done], to_go, marks)
        times[done] += sites
        spent += sites + len(others)
        done += to_go == 0 and unknown == 0
    return done


def hard_core(
    adjacency: Any, fugacity: float, size: int, *, max_steps: int | None = None, rng: Seed = None
) -> PerfectSample:
    """Exact sets of sites of which no two are neighbours, with weights ``fugacity`` ** their size.

    ``adjacency`` is a symmetric matrix, dense or sparse, or a networkx graph, whose nodes keep
    their order. ``samples`` has shape (size, sites), and is 1 at each occupied site.

    This is coupling from the past, with sweeps in the order of the sites. It is quick if the
    fugacity is below 1 / (greatest degree - 1), and often well beyond. By default ``max_steps`` is
    4 × 10⁹ over 1 + the mean degree, which is some seconds of work.

    >>> triangle = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    >>> hard_core(triangle, 2, 100_000, rng=1).samples.mean(axis=0).round(1)  # each is 2/7
    array([0.3, 0.3, 0.3])
    """
    starts, others = graphs.neighbours("adjacency", adjacency)
    if checks.number("fugacity", fugacity) < 0:
        raise ValueError(f"fugacity must be 0 or more, not {fugacity}")
    size, sites = checks.count("size", size), len(starts) - 1
    checks.fits_in_memory("size", size * (sites + 16), 1)
    limit = 4 * 10**9 * sites // (sites + len(others)) if max_steps is None else max_steps
    advice = f"{KEEP_THE_SEED}: the fugacity is then too high for the bounding chain on this graph"
    resume = partial(_look_back, starts, others, float(fugacity / (1 + fugacity)))
    marks = np.empty((size, sites), np.int8)
    keys = new_keys(np.random.default_rng(rng), size)
    run = collect_side_by_side(marks, limit, lambda: resume, advice, keys)
    marks //= OCCUPIED
    return run
