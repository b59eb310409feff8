"""The errors of a chain's mean, on autoregressions whose memory may outlast the run."""

from functools import partial

import numpy as np
import pytest
from hunting import silently_wrong
from scipy import signal

from mcbook import diagnostics


def autoregression(memory, steps, rng):
    """A stationary chain with variance 1, and the exact standard error of its mean."""
    rho, lags = np.exp(-1 / memory), np.arange(1, steps)
    noise = np.r_[rng.normal(), np.sqrt(1 - rho**2) * rng.normal(size=steps - 1)]
    error = np.sqrt((1 + 2 * np.sum((1 - lags / steps) * rho**lags)) / steps)
    return signal.lfilter([1], [1, -rho], noise), error


def is_near(found, exact):
    return 1 / 2 < found / exact < 2


@pytest.mark.parametrize("error", [diagnostics.mcse, diagnostics.batch_means])
def test_the_error_of_an_easy_chain_is_right_and_not_warned_of(error, rng):
    for memory in 10 ** rng.uniform(-1, 1, 30):
        draws, exact = autoregression(memory, 10_000, rng)
        assert is_near(error(1e9 + 1e-3 * draws), 1e-3 * exact)


@pytest.mark.parametrize("error", [diagnostics.mcse, diagnostics.batch_means])
def test_the_error_of_a_slow_chain_is_right_or_warned_of(error, rng):
    chains = [autoregression(memory, 2000, rng) for memory in 10 ** rng.uniform(1, 6, 100)]
    assert silently_wrong([(partial(error, it), exact) for it, exact in chains], is_near) == []


def test_the_size_and_r_hat_show_a_chain_that_has_not_moved_far(rng):
    for memory in 10 ** rng.uniform(3.5, 30, 20):
        chains = [autoregression(min(memory, 1e12), 2000, rng)[0] for _ in range(4)]
        assert diagnostics.ess(chains) < 20
        assert diagnostics.rhat(chains) > 1.1
