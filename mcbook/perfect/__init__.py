"""Exact draws from a Markov chain's stationary law, in finite time, and unbiased estimates.

Each sampler takes ``max_steps``, a limit on the updates for one sample. Reaching it is an error,
never a partial result.
"""

from mcbook.perfect import pitfalls
from mcbook.perfect.finite_chains import cftp, fill, fill_attempts, read_once
from mcbook.perfect.hard_core_model import hard_core
from mcbook.perfect.lag_bound import distance_bounds
from mcbook.perfect.monotone import monotone_cftp
from mcbook.perfect.multigamma import minorisation
from mcbook.perfect.result import PerfectSample
from mcbook.perfect.unbiased_estimator import unbiased

__all__ = [
    "PerfectSample",
    "cftp",
    "distance_bounds",
    "fill",
    "fill_attempts",
    "hard_core",
    "minorisation",
    "monotone_cftp",
    "pitfalls",
    "read_once",
    "unbiased",
]
