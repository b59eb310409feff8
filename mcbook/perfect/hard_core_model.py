"""Exact draws from the hard-core model on any graph, by ``bounding_chain.py``."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from mcbook._support import checks, graphs
from mcbook._support.splitmix import new_keys
from mcbook.perfect._fast import loops
from mcbook.perfect._fast.collecting import collect_side_by_side, plain_or_fast
from mcbook.perfect.bounding_chain import OCCUPIED, Marks, attempt
from mcbook.perfect.doubling import doubling
from mcbook.perfect.result import KEEP_THE_SEED, PerfectSample
from mcbook.perfect.retrying import same_draws_on_retry
from mcbook.typing import Seed


@same_draws_on_retry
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
    model = starts, others, float(fugacity / (1 + fugacity))
    keys = new_keys(np.random.default_rng(rng), size)

    def plain(most: int) -> Iterator[tuple[Marks, int]]:
        return (doubling(partial(attempt, *model, key), most, advice, sites) for key in keys)

    def fast() -> PerfectSample:
        marks, resume = np.empty((size, sites), np.int8), partial(loops.hard_core, *model)
        return collect_side_by_side(marks, limit, lambda: resume, advice, keys)

    run = plain_or_fast(plain, fast, limit)
    run.samples[...] //= OCCUPIED
    return run
