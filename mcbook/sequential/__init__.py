"""Laws that change as the run goes on: annealing, and populations of weighted particles.

A ``log_likelihood`` takes an array of points, and gives one value for each. With priors by name,
it takes those names, for one point.
"""

from mcbook.sequential.ais import annealed_importance
from mcbook.sequential.annealing import Annealed, anneal
from mcbook.sequential.multilevel import splitting
from mcbook.sequential.particle_filter import Filtered, History, bootstrap_filter
from mcbook.sequential.pseudo_marginal import particle_mcmc
from mcbook.sequential.resampling import resample
from mcbook.sequential.smc import tempering
from mcbook.sequential.smoothing import smooth
from mcbook.sequential.weights import Population

__all__ = [
    "Annealed",
    "Filtered",
    "History",
    "Population",
    "anneal",
    "annealed_importance",
    "bootstrap_filter",
    "particle_mcmc",
    "resample",
    "smooth",
    "splitting",
    "tempering",
]
