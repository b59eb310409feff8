"""Exact draws from a Markov chain's stationary law, in finite time, and unbiased estimates.

Each sampler takes ``max_steps``, a limit on the updates for one sample. Reaching it is an error,
never a partial result.
"""

from mcbook.perfect import pitfalls
from mcbook.perfect.bounding_chain import hard_core
from mcbook.perfect.coupled_chains import distance_bounds, unbiased
from mcbook.perfect.coupling_from_the_past import cftp
from mcbook.perfect.fills_algorithm import fill, fill_attempts
from mcbook.perfect.monotone import monotone_cftp
from mcbook.perfect.read_once_coupling import minorisation, read_once
from mcbook.perfect.result import PerfectSample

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
