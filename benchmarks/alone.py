"""Figures that have no peer."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from typing import Any
from unittest import mock

import long_runs
import numba
import numpy as np

from benchmarks.browser import notebook_page, watch
from benchmarks.timing import REPEATS, Row, medians, seconds, written
from mcbook import ising, mcmc
from mcbook._support.parallel import cores

COLUMNS = "work", "result"
_IMPORT = "import time; t = time.perf_counter(); import mcbook; print(time.perf_counter() - t)"

_LARGE = """
import resource, sys, time
from mcbook import ising
model = ising.Ising.grid(1024, 1024, temperature=ising.CRITICAL_TEMPERATURE, periodic=True)
began = time.perf_counter()
ising.perfect_sample(model, 1, method="random_cluster", rng=int(sys.argv[1]))
unit = 1 if sys.platform == "darwin" else 1024
print(time.perf_counter() - began, unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def _large_lattice() -> Row:
    runs = (subprocess.check_output([sys.executable, "-c", _LARGE, str(seed)]) for seed in range(5))
    times, peaks = zip(*(map(float, run.split()) for run in runs), strict=True)
    spread = f"from {written(min(times))} to {written(max(times))} over 5 seeds"
    result = f"{written(statistics.median(times))}, {spread}; {max(peaks) / 1e6:.0f} MB at most"
    return "one exact critical 1024 × 1024 sample", result


def _on_all_cores() -> Iterator[Row]:
    def quartic(x: float) -> float:
        return -(x**4)

    data = np.linspace(-3, 3, 100)
    quick = numba.njit(lambda x: -np.log1p((data - x) ** 2).sum())
    torus = ising.Ising.grid(64, 64, temperature=2.27, periodic=True)
    for work, run in {
        "four chains in plain Python": partial(mcmc.sample, quartic, 0, 200_000),
        "four compiled chains": partial(mcmc.sample, quick, 0, 100_000),
        "64 exact Ising samples": partial(ising.perfect_sample, torus, 64, method="random_cluster"),
    }.items():

        def on(count: int, run: Any = run) -> None:
            with mock.patch.dict(os.environ, MCBOOK_CORES=str(count)):
                run(rng=0)

        one, many = medians(partial(on, 1), partial(on, cores()), repeats=3)
        yield f"{work}, on 1 and on {cores()} cores", f"{written(one)} and {written(many)}"


def _frames_a_second() -> float:
    """With Play on, and the temperature going from 2.6 to 2.0 in thirty key presses."""
    with notebook_page("from mcbook import explorers\nexplorers.show('ising-lattice')") as page:
        box = page.locator(".mcbook-explorer")
        watch(box)
        temperature = box.get_by_role("slider").first
        box.locator(".widget-play button").first.click()
        for key in ["ArrowRight"] * 15 + ["ArrowLeft"] * 30:
            temperature.press(key)
            time.sleep(0.2)
        seen = box.evaluate("box => box.seen")
    first, last = seen["keys"][15], seen["keys"][-1]
    return float(1000 * sum(first <= each < last for each in seen["pictures"]) / (last - first))


def rows() -> Iterator[Row]:
    """Medians, but for the last two."""
    model = ising.Ising.grid(256, 256, temperature=ising.CRITICAL_TEMPERATURE, periodic=True)
    sample = partial(ising.perfect_sample, model, 1, method="random_cluster")
    times = [seconds(partial(sample, rng=seed)) for seed in range(10)][1:]
    spread = f"from {written(min(times))} to {written(max(times))} over 9 seeds"
    yield "one exact critical 256 × 256 sample", f"{written(statistics.median(times))}, {spread}"
    yield _large_lattice()
    yield from _on_all_cores()
    imports = (subprocess.check_output([sys.executable, "-c", _IMPORT]) for _ in range(REPEATS))
    yield "`import mcbook`", written(statistics.median(map(float, imports)))
    with long_runs.prepared_kernel() as kernel:
        delays = [long_runs.interrupt(kernel, run)[1] for run in long_runs.RUNS]
    yield f"an interrupt in a kernel, the slowest of {len(delays)} long runs", written(max(delays))
    rate = _frames_a_second()
    yield "the live 256 × 256 lattice in Chromium, through the transition", f"{rate:.0f} frames/s"
