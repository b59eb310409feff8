"""Markov chain Monte Carlo for a density that is known up to a constant.

``sample`` runs several chains, and tunes and judges them, and ``posterior`` does so for a model
that is given by its priors. Each of the others runs one chain, with the step size that it is given.

A log-density takes one point, shaped like the start. If it is a numba
function, and so is its gradient where one is needed, the sampler's loop is compiled too.
"""

from mcbook.mcmc import targets
from mcbook.mcmc.chains import Chains
from mcbook.mcmc.gibbs_sampler import gibbs
from mcbook.mcmc.hamiltonian import hmc, leapfrog_path
from mcbook.mcmc.langevin import mala
from mcbook.mcmc.metropolis_hastings import metropolis
from mcbook.mcmc.named_priors import posterior
from mcbook.mcmc.tempering import parallel_tempering
from mcbook.mcmc.trace import TemperedTrace, Trace
from mcbook.mcmc.tuned_chains import sample
from mcbook.mcmc.within_gibbs import metropolis_conditional

__all__ = [
    "Chains",
    "TemperedTrace",
    "Trace",
    "gibbs",
    "hmc",
    "leapfrog_path",
    "mala",
    "metropolis",
    "metropolis_conditional",
    "parallel_tempering",
    "posterior",
    "sample",
    "targets",
]
