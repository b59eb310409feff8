"""The worked examples of chapter 11, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import stats


def test_an_error_bar_and_a_longer_run():
    # A moving sum of four independent terms, in whose long total each term counts four times.
    weights = np.full(4, 1.5 / 2)
    correlations = np.correlate(weights, weights, "full")[4:] / 1.5**2
    stderr = weights.sum() / np.sqrt(3600)
    steps = 3600 * (stderr / 0.02) ** 2
    sizes = (1.5 / stderr) ** 2, steps, steps * (1.5 / weights.sum()) ** 2
    holds(example("11.1"), *correlations, stderr, *sizes, 1.5 / 60, given=[1.5, 0.02])


def test_geyers_rule_on_five_draws():
    spectrum = np.abs(np.fft.rfft(stats.zscore([1, 2, 4, 5, 3]), 10)) ** 2
    rho = np.fft.irfft(spectrum)[:5] / 5
    pairs = rho[:4].reshape(2, 2).sum(axis=1)
    holds(example("11.2"), *rho, *pairs, 1 + 2 * rho[1], 2 * rho.sum() - 1)
    assert pairs[0] > 0 > pairs[1]


def test_the_jackknife_for_a_ratio():
    top, bottom = np.array([2, 4, 6]), np.array([1, 1, 2])
    without = (top.sum() - top) / (bottom.sum() - bottom)
    stderr = stats.sem(3 * top.sum() / bottom.sum() - 2 * without)  # of Tukey's pseudo-values
    squares = (without - without.mean()) ** 2
    holds(example("11.3"), *without, *squares, squares.sum(), stderr**2, stderr, given=[2 / 3])


def test_splitting_reveals_a_drift():
    chains, results = np.array([[0, 2, 4, 6], [1, 3, 5, 7]]), []
    for groups in chains, chains.reshape(4, 2):
        n = groups.shape[1]
        ratio = stats.f_oneway(*groups).statistic / n
        within = stats.tvar(groups[0])
        results += [within, ratio * within, ratio, 1 - 1 / n, np.sqrt(1 - 1 / n + ratio)]
    holds(example("11.4"), *results)
