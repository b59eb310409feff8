"""How much the draws of a Markov chain are worth, estimated from the draws themselves.

Every function takes the draws of one quantity: shape ``(n,)`` for one chain, or ``(chains, n)``.
Given a Trace, a list of them, what ``mcmc.sample`` returns, or ``(chains, n, dim)``, it gives a
value for each coordinate.

The definitions are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). Draws that are
constant, not finite or fewer than 8 a chain give NaN and a ``MonteCarloWarning``.
"""

from mcbook.diagnostics.batching import batch_means
from mcbook.diagnostics.block_jackknife import jackknife
from mcbook.diagnostics.correlation import autocorrelation
from mcbook.diagnostics.effective_size import ess, mcse
from mcbook.diagnostics.r_hat import rhat
from mcbook.diagnostics.table import Summary, summary

__all__ = [
    "Summary",
    "autocorrelation",
    "batch_means",
    "ess",
    "jackknife",
    "mcse",
    "rhat",
    "summary",
]
