"""Running one of the four chains, and measuring it after each sweep."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks
from mcbook._support.compiling import compiled, is_plain
from mcbook._support.running import chunks, length
from mcbook._support.splitmix import Key, index, new_keys
from mcbook.ising import ghost, local, swendsen_wang, wolff
from mcbook.ising._fast import clusters, packed, tiled_clusters, tiles
from mcbook.ising._fast.bond_table import bond_table
from mcbook.ising._fast.bookkeeping import room_for
from mcbook.ising.model import Graph, Ising, Spins, checked, scaled, state_of
from mcbook.mcmc.recording import Log
from mcbook.typing import Floats, Integers, Seed

_LOCAL = ("metropolis", "heat_bath")
#: Beyond this many of Wolff's moves a sweep, tossing for every bond in each move does not pay.
_MOST_TILED_MOVES = 16
METHODS = (*_LOCAL, "wolff", "swendsen_wang")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Run:
    """The ``energy`` and ``magnetization`` per site after each sweep, and the last ``spins``.

    ``records`` has what ``record`` gave after each sweep, if there was one.
    """

    energy: Floats
    magnetization: Floats
    spins: Spins
    records: Floats | None = None

    def __repr__(self) -> str:
        return f"Run({len(self.energy):,} sweeps of {self.spins.size:,} spins)"


@compiled(inner=True)
def _measure(graph: Graph, fields: Floats, spins: Spins) -> tuple[float, float]:
    """The energy over the temperature, and the magnetisation, per site."""
    energy = total = 0.0
    for site in range(len(spins)):
        # Each bond is met from both of its ends, so the field is counted twice as well.
        energy -= spins[site] * (local.local_field(graph, fields, spins, site) + fields[site]) / 2
        total += spins[site]
    return energy / len(spins), total / len(spins)


def _sweep(
    method: str, graph: Graph, fields: Floats, rng: np.random.Generator
) -> Callable[[Spins, Key], object]:
    if method in _LOCAL:
        return partial(local.sweep, graph, fields, method == "heat_bath")
    if fields.any():
        with_ghost = _sweep(method, ghost.with_ghost(graph, fields), np.zeros(len(fields) + 1), rng)

        def sweep(spins: Spins, key: Key) -> None:
            with_ghost(whole := np.append(spins, np.int8(1)), key)
            spins[:] = ghost.seen_from_ghost(whole)

        return sweep
    plain, sites = is_plain(), len(fields)
    if method == "swendsen_wang" and plain:
        return partial(swendsen_wang.swendsen_wang, graph)
    if method == "swendsen_wang":
        return partial(clusters.swendsen_wang, bond_table(graph), *room_for(sites))
    run = partial(wolff.wolff, graph) if plain else _quick_wolff(graph, sites)
    # The count must not depend on the run's own clusters. The coin prevents a period.
    count = wolff.moves_in_a_sweep(run, sites, rng)
    return lambda spins, key: run(count + index(key, -1, 2), spins, key)


def _quick_wolff(graph: Graph, sites: int) -> Callable[[int, Spins, Key], int]:
    return partial(clusters.wolff, bond_table(graph), room_for(sites))


def _on_any_graph(
    model: Ising,
    sweeps: int,
    method: str,
    spins: Spins,
    rng: np.random.Generator,
    record: Any = None,
) -> Run:
    graph, fields = scaled(model)
    log = (
        None
        if record is None
        else Log(sweeps, spins.reshape(model.shape), lambda x: record(x.astype(np.int64)))
    )
    sweep, (energy, magnetization) = _sweep(method, graph, fields, rng), np.empty((2, sweeps))
    for chunk in chunks(sweeps, "sweeps"):
        for k, key in enumerate(new_keys(rng, length(chunk)), chunk.start):
            sweep(spins, key)
            energy[k], magnetization[k] = _measure(graph, fields, spins)
            if log:
                log.keep(slice(k, k + 1), [spins.reshape(model.shape)])
    energy *= model.temperature
    last, records = spins.reshape(model.shape), log.draws if log else None
    return Run(energy=energy, magnetization=magnetization, spins=last, records=records)


def _packed(model: Ising, sweeps: int, method: str, spins: Spins, rng: np.random.Generator) -> Run:
    coupling, width = model.torus_coupling, packed.spins_in_a_word(model.shape[1])
    costs = 2 * coupling * (4 - 2 * np.arange(5)) / model.temperature
    digits = packed.binary_digits([local.flip_chance(c, method == "heat_bath") for c in costs])
    words, (broken, up) = packed.pack(spins.reshape(model.shape), width), np.empty((2, sweeps))
    for chunk in chunks(sweeps, "sweeps"):
        packed.run(words, width, digits, new_keys(rng, length(chunk)), broken[chunk], up[chunk])
    return _counted(model, broken, up, packed.unpack(words, width))


def _tiled(model: Ising, sweeps: int, method: str, spins: Spins, rng: np.random.Generator) -> Run:
    moves = 0
    if method == "wolff":
        moves = wolff.moves_in_a_sweep(
            _quick_wolff(scaled(model)[0], model.sites), model.sites, rng
        )
        if moves > _MOST_TILED_MOVES:
            return _on_any_graph(model, sweeps, method, spins, rng)
    digits = packed.binary_digits([-math.expm1(-2 * model.torus_coupling / model.temperature)])
    words, (broken, up) = tiles.pack(spins.reshape(model.shape) > 0), np.empty((2, sweeps))
    lattice = tiles.new_flood(model.shape), digits.ravel(), words, np.empty((len(words), 2), "u8")
    for chunk in chunks(sweeps, "sweeps"):
        tiled_clusters.run(*lattice, moves, new_keys(rng, length(chunk)), broken[chunk], up[chunk])
    return _counted(model, broken, up, 2 * tiles.unpack(words, model.shape).astype(np.int8) - 1)


def _counted(model: Ising, broken: Floats, up: Floats, spins: Spins) -> Run:
    """A run on a torus, from each sweep's number of bonds whose spins differ, and of spins up."""
    energy = 2 * model.torus_coupling * (broken / model.sites - 1)
    return Run(energy=energy, magnetization=2 * up / model.sites - 1, spins=spins)


def simulate(
    model: Ising,
    sweeps: int,
    *,
    method: str = "metropolis",
    start: ArrayLike | None = None,
    record: Callable[[Integers], ArrayLike] | None = None,
    rng: Seed = None,
) -> Run:
    """Run a chain for the model's law, from ``start`` or from all spins up. No burn-in is dropped.

    A sweep is about one update a site. ``"metropolis"`` visits the sites in a fixed order, and
    skips each with probability 1/8. ``"heat_bath"`` redraws each in that order. Both are fastest on
    a torus without a field, whose width is a multiple of 128.

    ``"wolff"`` flips c or c + 1 clusters by a coin, with c fixed by a short trial run.
    ``"swendsen_wang"`` redraws every cluster. These two take a field as bonds to a ghost spin.
    They are the ones to use near and below the transition, where the others are slow or frozen.
    Wolff's c suits the stationary state, so from a random ``start`` its first sweeps do little.
    Both are fastest on a torus without a field, whose sides are multiples of 8.

    ``record(spins)`` gives further numbers to keep after each sweep. The run then goes at the speed
    of any other graph, and a seed may give other draws than without.

    >>> model = Ising.grid(16, 16, temperature=2, periodic=True)
    >>> run = simulate(model, 2000, method="wolff", rng=1)
    >>> round(float(np.abs(run.magnetization).mean()), 1)
    0.9
    """
    checked(model)
    sweeps, method = checks.count("sweeps", sweeps), checks.choice("method", method, METHODS)
    checks.fits_in_memory("sweeps", sweeps, 16)
    spins = (
        np.ones(model.sites, dtype=np.int8) if start is None else state_of(model, "start", start)
    )
    if record is not None:
        checks.function("record", record)
        return _on_any_graph(model, sweeps, method, spins, np.random.default_rng(rng), record)
    run: Callable[..., Run] = _on_any_graph
    coupling = 0 if is_plain() else model.torus_coupling
    if method in _LOCAL and coupling and packed.spins_in_a_word(model.shape[1]) > 1:
        run = _packed
    elif method not in _LOCAL and coupling > 0 and tiles.fits(model.shape):
        run = _tiled
    return run(model, sweeps, method, spins, np.random.default_rng(rng))


def wolff_cluster(model: Ising, spins: ArrayLike, site: int, *, rng: Seed = None) -> Integers:
    """The sites of a cluster grown from ``site``, in the order that they join. Nothing is flipped.

    A grid's sites are numbered in reading order. The model's fields play no part.

    >>> wolff_cluster(Ising.grid(1, 4, temperature=0.01), [1, 1, 1, -1], 2, rng=1)
    array([2, 1, 0])
    """
    state, site = state_of(checked(model), "spins", spins), checks.count("site", site)
    if site >= model.sites:
        raise ValueError(f"site is {site}, but the model's sites are 0 to {model.sites - 1}")
    key = new_keys(np.random.default_rng(rng), 1)[0]
    return np.array(wolff.grow(scaled(model)[0], state, site, key), np.int64)
