"""The library's algorithms, each beside the best-known package for the same job."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import arviz
import chapter_code
import emcee
import numba
import numpy as np
import quantecon
from mcising._core import IsingSimulation
from scipy import signal
from scipy.stats.sampling import DiscreteAliasUrn

from benchmarks.timing import COMPARISON, Row, compared, medians
from mcbook import diagnostics, ising, markov, mcmc, variates
from mcbook._support.splitmix import new_keys
from mcbook.ising._fast import packed, tiled_clusters, tiles

COLUMNS = COMPARISON
_CRITICAL = ising.CRITICAL_TEMPERATURE


def _critical(side: int) -> tuple[ising.Ising, Any]:
    """A critical torus, and an exact sample to start from."""
    model = ising.Ising.grid(side, side, temperature=_CRITICAL, periodic=True)
    return model, ising.perfect_sample(model, 1, method="random_cluster", rng=0).samples[0]


def _peer(start: Any, algorithm: str) -> Any:
    simulation = IsingSimulation(len(start), 1.0, 0.0, 0.0, 0.0, 0, algorithm)
    simulation.set_spins(start)
    return simulation


def _sweeps() -> Iterator[Row]:
    """A side that is no multiple of 8 takes the path that any graph does."""
    for work, side, method, sweeps in [
        ("Metropolis sweep of a critical 256 × 256 torus, measured", 256, "metropolis", 1000),
        ("Swendsen–Wang sweep of it, measured", 256, "swendsen_wang", 200),
        ("Swendsen–Wang sweep at 250 × 250", 250, "swendsen_wang", 200),
    ]:
        model, start = _critical(side)
        peer = _peer(start, method)
        course_side, peer_side = medians(
            partial(ising.simulate, model, sweeps, method=method, start=start, rng=0),
            partial(peer.production_sweeps, sweeps, 1, temperature=_CRITICAL, store_configs=False),
        )
        yield compared(work, "mcising", course_side / sweeps, peer_side / sweeps)


def _wolff() -> Iterator[Row]:
    model, start = _critical(256)
    # Neither side measures here. Each counts the spins that it has flipped.
    flips: tuple[list[int], list[int]] = [], []
    digits, up = packed.binary_digits([-np.expm1(-2 / _CRITICAL)]).ravel(), tiles.pack(start > 0)
    lattice = tiles.new_flood(model.shape), digits, up, np.empty((len(up), 2), np.uint64)
    wolff = partial(tiled_clusters.wolff, *lattice, 1000)
    simulation, generator = _peer(start, "wolff"), np.random.default_rng(0)
    course_side, peer_side = medians(
        lambda: flips[0].append(wolff(new_keys(generator, 1)[0])),
        lambda: flips[1].append(simulation.sweep(1000, temperature=_CRITICAL)[0]),
    )
    course_side, peer_side = (
        course_side / np.median(flips[0][1:]),
        peer_side / np.median(flips[1][1:]),
    )
    yield compared("Wolff at 256 × 256, for each flipped spin", "mcising", course_side, peer_side)


def _gaussian(x: Any) -> Any:
    return -(x[0] ** 2 + x[1] ** 2) / 2


def _walks() -> Iterator[Row]:
    def peer(function: Any, draws: int, vectorize: bool) -> None:
        move = emcee.moves.GaussianMove(1.7**2)
        sampler = emcee.EnsembleSampler(32, 2, function, moves=move, vectorize=vectorize)
        start = np.random.default_rng(0).normal(size=(32, 2))
        sampler.run_mcmc(start, draws // 32, skip_initial_state_check=True)

    course_side = partial(mcmc.metropolis, start=[0, 0], step_size=1.7, rng=0)
    n = 64_000
    times = medians(partial(course_side, _gaussian, steps=n), partial(peer, _gaussian, n, False))
    work = "Metropolis step, 2-D Gaussian, Python log-density"
    yield compared(work, "emcee, 32 walkers", times[0] / n, times[1] / n)
    n, quick = 320_000, numba.njit(_gaussian)
    times = medians(
        partial(course_side, quick, steps=n), partial(peer, lambda x: _gaussian(x.T), n, True)
    )
    work = "the same with a numba log-density"
    yield compared(work, "emcee, vectorised", times[0] / n, times[1] / n)


def _chains() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    small, large = (rng.dirichlet(np.ones(size), size) for size in (100, 1000))
    course_side, peer_side = medians(
        lambda: markov.MarkovChain(small).simulate(10**6, 0, rng=rng),
        lambda: quantecon.MarkovChain(small).simulate_indices(10**6 + 1, 0, random_state=rng),
    )
    yield compared("10⁶ steps of a 100-state chain", "QuantEcon.py", course_side, peer_side)
    course_side, peer_side = medians(
        lambda: markov.MarkovChain(large).stationary,
        lambda: quantecon.gth_solve(large),
    )
    yield compared("the stationary law of 1,000 states", "QuantEcon.py", course_side, peer_side)


def _diagnostics() -> Iterator[Row]:
    draws = signal.lfilter([1], [1, -0.9], np.random.default_rng(0).normal(size=(4, 100_000)))
    for name in ("ess", "rhat"):
        sides = (partial(getattr(module, name), draws) for module in (diagnostics, arviz))
        course_side, peer_side = medians(*sides, repeats=9)
        yield compared(f"`{name}` of 4 × 100,000 draws", "ArviZ", course_side, peer_side)


def _tables() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    weights = rng.random(1000)
    course_side, peer_side = medians(
        lambda: variates.AliasTable(weights).sample(10**7, rng=rng),
        lambda: DiscreteAliasUrn(weights, random_state=rng).rvs(10**7),
    )
    yield compared(
        "10⁷ draws from 1,000 weights", "scipy's `DiscreteAliasUrn`", course_side, peer_side
    )


def _perfect() -> Iterator[Row]:
    chapter = chapter_code.definitions("16")
    rng, graph = np.random.default_rng(0), chapter["grid"](3)
    course_side, peer_side = medians(
        lambda: ising.perfect_sample(ising.Ising.grid(3, 3, coupling=0.3), 100_000, rng=rng),
        lambda: [chapter["propp_wilson"](graph, 0.3, rng) for _ in range(2000)],
    )
    work = "Propp–Wilson sample of the 3 × 3 grid, α = 0.3"
    yield compared(work, "chapter 16's Python", course_side / 100_000, peer_side / 2000)


def rows() -> Iterator[Row]:
    """One for each comparison."""
    for group in (_sweeps, _wolff, _walks, _chains, _diagnostics, _tables, _perfect):
        yield from group()
