"""The error of a log evidence that was found in stages: their variance, and what they lost."""

import math
from typing import NamedTuple

import numpy as np

from mcbook.sequential.weights import normalised
from mcbook.typing import Floats, Integers


class Evidence(NamedTuple):
    """An estimate of the logarithm of the evidence, and its standard error."""

    log: float
    error: float


def of_weights(log_w: Floats) -> Evidence:
    """The logarithm of the mean of independent weights."""
    weights = normalised(log_w)
    return Evidence(weights.log_mean, math.sqrt(max(1 / weights.ess - 1 / len(log_w), 0)))


def loss(by_stages: Evidence, direct_log_w: Floats) -> float:
    """By how much importance sampling, aimed at the posterior itself, clearly exceeds the stages.

    Particles that lag behind their laws make each mean weight too low, and nothing in the weights
    shows it. The direct estimate owes nothing to the stages. It is unbiased, so by Markov's
    inequality it is seldom much too high. It is too low if the particles have left out a mode, so
    it counts only when it is the higher of the two, by over two standard errors.
    """
    if direct_log_w.max() == -math.inf:
        return 0.0
    direct = of_weights(direct_log_w)
    gap = direct.log - by_stages.log
    return gap if gap > 2 * math.hypot(direct.error, by_stages.error) else 0.0


class Lineages:
    """The variance of the stages' estimate, from the weights along the particles' family tree.

    Let eₖⁱ be particle i's share of the weights at stage k, less 1/n, and let cₖⁱ be the sum of its
    ancestors' e. If the moves forget everything, the variance is about Σₖ Σᵢ (eₖⁱ)². What they do
    not forget adds the covariances of the stages, 2 Σₖ Σᵢ eₖⁱ cₖⁱ.

    If particles stay in separate modes, the noise of resampling persists too. That shows in how
    unequally the last weights fall among the descendants of the first particles, which gives a
    second estimate. The larger one is taken.
    """

    def __init__(self, size: int) -> None:
        self._founders, self._inherited = np.arange(size), np.zeros(size)
        self._within = self._between = self._by_families = 0.0

    def add(self, shares: Floats, parents: Integers) -> None:
        """Take in a stage's weights, and the result of its resampling."""
        size = len(shares)
        excess = shares - 1 / size
        self._within += float(excess @ excess)
        self._between += 2 * float(excess @ self._inherited)
        families = np.bincount(self._founders, shares, size) - 1 / size
        self._by_families = float(families @ families)
        self._founders = self._founders[parents]
        self._inherited = (self._inherited + excess)[parents]

    def error(self) -> float:
        """The standard error of the log evidence."""
        return math.sqrt(max(self._within + max(self._between, 0), self._by_families))
