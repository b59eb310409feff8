"""Chapter 9's step-size explorer as it is usually written: pyplot, for ``interact`` to call.

It runs the same compiled chain and the same diagnostics, so that only the drawing differs.
"""

import matplotlib.pyplot as plt
import numba
import numpy as np

from mcbook import diagnostics, mcmc

_log_density = numba.njit(lambda x: -(x**2) / 2)


def panels(step_size: float) -> None:
    """Make the present pyplot figure, and print its numbers."""
    run = mcmc.metropolis(_log_density, 0.0, 5000, step_size=step_size, rng=0)
    _, (trace, histogram, correlation) = plt.subplots(
        1, 3, figsize=(9.2, 3.3), layout="constrained"
    )
    trace.plot(run.draws[:500], linewidth=0.9)
    trace.set(title="First 500 steps", xlabel="step", ylabel="x", ylim=(-4, 4))
    x = np.linspace(-4, 4, 200)
    histogram.hist(run.draws, 60, (-4, 4), density=True, histtype="stepfilled", label="chain")
    histogram.plot(x, np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi), "k", label="target")
    histogram.set(title="All draws", xlabel="x", ylabel="density", ylim=(0, 0.8))
    histogram.legend(loc="upper right")
    correlation.fill_between(np.arange(61), diagnostics.autocorrelation(run.draws)[:61])
    correlation.set(title="Autocorrelation", xlabel="lag k", ylim=(-0.2, 1))
    size = diagnostics.ess(run.draws, "mean")
    print(f"Acceptance rate {run.acceptance_rate:.3f}, effective sample size {size:.0f}")
