"""Choosing among the three perfect samplers, and refusing the models that they cannot take."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mcbook._support import checks
from mcbook._support.splitmix import Key, Keys, new_keys
from mcbook.ising import fill, ghost, propp_wilson, random_cluster
from mcbook.ising._fast import resumable_cftp, resumable_fill, tiles
from mcbook.ising._fast.tiled_bonds import tiling_of
from mcbook.ising.bonds import Bonds, bonds_of
from mcbook.ising.model import Graph, Ising, Spins, checked, scaled
from mcbook.perfect import result
from mcbook.perfect._fast import collecting
from mcbook.perfect.doubling import doubling
from mcbook.perfect.result import PerfectSample
from mcbook.perfect.retrying import same_draws_on_retry
from mcbook.typing import Floats, Integers, Seed

METHODS = ("cftp", "fill", "random_cluster")
_MOST_SWEEPS = 4096
_TOO_COLD = (
    ". Single spins coalesce slowly near the critical temperature, and well below it they hardly "
    "ever do: with fields of one sign or none, use method='random_cluster'"
)


def require_order(model: Ising, method: str) -> None:
    couplings = model.couplings
    for i, j in zip(*(couplings < 0).nonzero(), strict=True):
        raise ValueError(
            f"couplings[{i}, {j}] is {couplings[i, j]:g}, but a negative coupling breaks the order "
            f"that method={method!r} relies on; use simulate, or, if all are negative and the "
            "graph is bipartite, flip the spins of one side to make them positive"
        )
    if method == "random_cluster" and model.fields.min() < 0 < model.fields.max():
        raise ValueError(
            "method='random_cluster' does not support a field of both signs; use 'cftp' or 'fill'"
        )


def _from_the_past(
    graph: Graph, fields: Floats, bonds: Bonds | None, shape: tuple[int, ...]
) -> collecting.KeyedResume:
    tiling = None
    if bonds:
        bonds = bonds._replace(side=bonds.side.copy(), queue=bonds.queue.copy())
        if tiles.fits(shape) and len(bonds.chance) and not fields.any():
            tiling = tiling_of(bonds, shape)
    low, high = np.empty((2, len(bonds.chance if bonds else fields)), np.int8)
    return partial(resumable_cftp.resume, graph, fields, bonds, tiling, low, high)


def _by_fill(graph: Graph, fields: Floats) -> collecting.KeyedResume:
    lattices, record = np.empty((3, len(fields)), np.int8), np.empty(1, np.int8)

    def resume(keys: Keys, samples: Spins, times: Integers, max_steps: int) -> Any:
        nonlocal record
        length, _ = collecting.attempt_under_way(times[0])
        if length > len(record):
            record = np.empty(length, np.int8)
        return resumable_fill.resume(
            graph, fields, lattices, record, keys, samples, times, max_steps
        )

    return resume


@same_draws_on_retry
def perfect_sample(
    model: Ising, size: int, *, method: str = "cftp", max_steps: int | None = None, rng: Seed = None
) -> PerfectSample:
    """Independent states with exactly the model's law, which must have no negative coupling.

    ``"cftp"`` is Propp and Wilson's algorithm for the heat bath at random sites, and ``"fill"`` is
    Fill's, whose samples are independent of their times. Both allow any fields, but are slow near
    the transition and hopeless well below it. ``"random_cluster"`` couples the bonds from the past
    instead. It allows fields of one sign, by a ghost spin, and is quick at every temperature.
    The samples are shared among all cores.

    The spins are ``int8``, in which a matrix product overflows: convert them to floats first.

    The length t of an attempt doubles from 1, so a sample's time is 2 (2t - 1) updates of one spin
    or bond. ``max_steps`` limits that time. Only ``"fill"`` needs memory for it: t bytes.
    By default the limit is 10⁹, or for a large model 4,096 updates of each spin or bond.

    >>> magnet = Ising.grid(32, 32, temperature=1.5, periodic=True)
    >>> spins = perfect_sample(magnet, 20, method="random_cluster", rng=1).samples
    >>> spins.shape, round(float(np.abs(spins.mean(axis=(1, 2))).mean()), 2)
    ((20, 32, 32), 0.99)
    """
    graph, fields = scaled(checked(model))
    size, method = checks.count("size", size), checks.choice("method", method, METHODS)
    require_order(model, method)
    checks.fits_in_memory("size", size, model.sites + 16)
    has_ghost = method == "random_cluster" and bool(fields.any())
    bonds = None
    if method == "fill":
        begin, advice = partial(_by_fill, graph, fields), result.ANY_SEED + _TOO_COLD
    else:
        graph = ghost.with_ghost(graph, np.abs(fields)) if has_ghost else graph
        bonds = bonds_of(graph, model.sites) if method == "random_cluster" else None
        begin = partial(_from_the_past, graph, fields, bonds, model.shape)
        advice = result.KEEP_THE_SEED + (_TOO_COLD if method == "cftp" else "")
    if max_steps is None:
        max_steps = max(10**9, _MOST_SWEEPS * len(bonds.chance if bonds else fields))
    keys = new_keys(np.random.default_rng(rng), size)

    def one(key: Key, limit: int) -> tuple[Spins, int]:
        if bonds:
            return doubling(partial(random_cluster.attempt, bonds, key), limit, advice)
        if method == "fill":
            return doubling(partial(fill.attempt, graph, fields, key), limit, advice)
        spins, updates = propp_wilson.from_the_past(graph, fields, key, limit)
        if spins is None:
            raise result.out_of_steps(limit, advice)
        return spins, updates

    def plain(limit: int) -> Iterator[tuple[Spins, int]]:
        return (one(key, limit) for key in keys)

    def fast() -> PerfectSample:
        empty = np.zeros((size, model.sites + has_ghost), np.int8)
        return collecting.collect_side_by_side(empty, max_steps, begin, advice, keys)

    run = collecting.plain_or_fast(plain, fast, max_steps)
    spins = run.samples
    if has_ghost:
        spins = ghost.seen_from_ghost(spins) * np.int8(np.sign(fields.sum()))
    return replace(run, samples=spins.reshape(size, *model.shape))
