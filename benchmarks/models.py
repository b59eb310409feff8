"""mcmc.posterior beside PyMC, from a cold start: the time for one effective draw.

Each run is a new process, whose imports, compilation and warm-up are counted. PyMC has its
defaults, and mcbook has the steps for about as many effective draws.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import COMPARISON, Row, compared
from mcbook import diagnostics

COLUMNS = COMPARISON

_SCHOOLS = """
import numpy as np
effects = np.array([28.0, 8, -3, 7, -1, 1, 18, 12])
errors = np.array([15.0, 10, 16, 11, 9, 11, 10, 18])
"""
_RINGS = """
import numpy as np
from mcbook import data
flights = data.load("orings")
t, damaged = (flights["fahrenheit"] - 70) / 10, flights["damaged"]
"""
_OURS = {
    "eight schools": """
priors = {"mu": stats.norm(0, 5), "tau": stats.halfcauchy(0, 5), "z": stats.norm(np.zeros(8))}
def log_likelihood(mu, tau, z):
    return -np.sum(((effects - mu - tau * z) / errors) ** 2) / 2
draws = mcmc.posterior(log_likelihood, priors, 20_000, rng=seed).draws
""",
    "O-rings": """
priors = {"a": stats.norm(0, 5), "b": stats.norm(0, 5)}
def log_likelihood(a, b):
    return -np.logaddexp(0, (1 - 2 * damaged) * (a + b * t)).sum()
draws = mcmc.posterior(log_likelihood, priors, 5000, rng=seed).draws
""",
}
_THEIRS = {
    "eight schools": """
with pm.Model():
    mu, tau, z = pm.Normal("mu", 0, 5), pm.HalfCauchy("tau", 5), pm.Normal("z", shape=8)
    pm.Normal("effects", mu + tau * z, errors, observed=effects)
    found = pm.sample(chains=4, cores=2, random_seed=seed, progressbar=False).posterior
draws = np.dstack([found["mu"], found["tau"], found["z"]])
""",
    "O-rings": """
with pm.Model():
    a, b = pm.Normal("a", 0, 5), pm.Normal("b", 0, 5)
    pm.Bernoulli("damaged", logit_p=a + b * t, observed=damaged)
    found = pm.sample(chains=4, cores=2, random_seed=seed, progressbar=False).posterior
draws = np.dstack([found["a"], found["b"]])
""",
}


def _cost(script: str, seed: int, cache: str) -> float:
    """The seconds of a whole process, over the smallest bulk size of any coordinate."""
    saved = Path(cache, "draws.npy")
    code = f"seed = {seed}\n{script}\nnp.save({str(saved)!r}, draws)"
    caches = {"NUMBA_CACHE_DIR": cache, "PYTENSOR_FLAGS": f"base_compiledir={cache}"}
    began = time.perf_counter()
    line = [sys.executable, "-c", code]
    subprocess.run(line, env=os.environ | caches, check=True, capture_output=True)
    return (time.perf_counter() - began) / float(diagnostics.ess(np.load(saved)).min())


def rows() -> Iterator[Row]:
    """One run with empty caches, and then the median of three seeds."""
    for name, given in {"eight schools": _SCHOOLS, "O-rings": _RINGS}.items():
        course_side = f"{given}from scipy import stats\nfrom mcbook import mcmc{_OURS[name]}"
        peer_side = f"{given}import pymc as pm{_THEIRS[name]}"
        with tempfile.TemporaryDirectory() as cache:
            first, *later = (
                [_cost(it, seed, cache) for it in (course_side, peer_side)] for seed in range(4)
            )
        yield compared(f"{name} by its priors, first run ever", "PyMC", *first)
        middles = (statistics.median(side) for side in zip(*later, strict=True))
        yield compared(f"{name} by its priors, new process", "PyMC", *middles)
