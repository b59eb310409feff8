"""Statistical tests that the test files share. They use scipy, and nothing from mcbook."""

import numpy as np
from scipy import stats

LEVEL = 1e-4


def follows(sample, law):
    """Kolmogorov-Smirnov, for independent draws from a continuous law."""
    return stats.kstest(sample, getattr(law, "cdf", law)).pvalue > LEVEL


def has_frequencies(sample, probabilities):
    """Chi-square, for independent draws from 0, 1, 2, ..., with the rarest outcomes pooled."""
    probabilities = np.asarray(probabilities, dtype=float) / np.sum(probabilities)
    counts = np.bincount(np.asarray(sample, dtype=int), minlength=len(probabilities))
    if len(counts) > len(probabilities) or counts[probabilities == 0].any():
        return False
    order = np.argsort(probabilities)[np.sum(probabilities == 0) :]
    counts, expected = counts[order], probabilities[order] * counts.sum()
    pooled = max(np.sum(expected < 10), np.searchsorted(np.cumsum(expected), 10) + 1)
    counts, expected = (np.r_[each[:pooled].sum(), each[pooled:]] for each in (counts, expected))
    return len(counts) == 1 or stats.chisquare(counts, expected).pvalue > LEVEL


def averages_to(series, exact, batches=50):
    """Student's test on batch means, for a chain that is much longer than its memory."""
    series = np.asarray(series, dtype=float)
    means = series[len(series) % batches :].reshape(batches, -1).mean(axis=1)
    return stats.ttest_1samp(means, exact).pvalue > LEVEL
