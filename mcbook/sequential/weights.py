"""Weights, which are kept as logarithms, and a population that carries them."""

import math
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mcbook._support.names import pick
from mcbook._support.warning import MonteCarloWarning
from mcbook.typing import Floats


class VanishedError(RuntimeError):
    """Every weight is 0."""


class Weights(NamedTuple):
    """Weights as ``shares`` of 1, the logarithm of their mean, and their effective size."""

    shares: Floats
    log_mean: float
    ess: float


def normalised(log_w: Floats, when: str = "") -> Weights:
    """The weights, measured against the largest, so that none can overflow."""
    if (top := log_w.max()) == -math.inf:
        raise VanishedError(
            f"the weights of all {len(log_w):,} particles vanished{when}: the likelihood is zero "
            "wherever they are; use more particles, or a model that can explain the data"
        )
    shares = log_w - top
    total = np.exp(shares, out=shares).sum()
    shares *= 1 / total
    return Weights(shares, float(top + math.log(total / len(log_w))), float(1 / shares.dot(shares)))


def has_collapsed(ess: float, size: int) -> bool:
    """Whether a few particles hold all the weight."""
    return ess < min(10, size / 4)


def warn_if_collapsed(ess: float, size: int, when: str, advice: str) -> None:
    """Warn the sampler's caller if they do."""
    if has_collapsed(ess, size):
        warnings.warn(
            f"the weights collapsed{when} onto {ess:.1f} of {size:,} particles, in effect, so do "
            f"not trust the result; {advice}",
            MonteCarloWarning,
            stacklevel=3,
        )


def warn_if_unmixed(powers: list[float]) -> None:
    """Warn the sampler's caller if the particles did not mix at these powers."""
    if powers:
        warnings.warn(
            f"the particles did not mix at {len(powers)} of the stages, from the power "
            f"{powers[0]:.3g}, so do not trust the result or its error; use more particles, or "
            "parameters in which the posterior is nearer a Gaussian law",
            MonteCarloWarning,
            stacklevel=3,
        )


def warn_if_cut_off(problem: str) -> None:
    """Warn the sampler's caller of what ``Problem.cut_off`` found, if anything."""
    if problem:
        warnings.warn(problem, MonteCarloWarning, stacklevel=3)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Population:
    """``samples`` that stand for the posterior when they are taken with their ``weights``.

    ``log_evidence`` is the logarithm of an estimate of ∫ likelihood × prior, and has the standard
    error ``log_evidence_error``. ``powers`` are those to which the likelihood was raised on the
    way, from 0 to 1. If the priors had ``names``, ``run["name"]`` has one parameter's samples.
    """

    samples: NDArray[Any]
    weights: Floats
    log_evidence: float
    powers: Floats
    log_evidence_error: float = math.nan
    names: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> NDArray[Any]:
        if not self.names or not isinstance(name, str):
            raise TypeError(
                "a population is indexed by the names of its priors, if it has any; else index its "
                "samples"
            )
        return pick(self.samples, self.names, name)

    @property
    def ess(self) -> float:
        """The effective size of the weights. It does not see that particles may be related."""
        return float(1 / self.weights.dot(self.weights))

    def __repr__(self) -> str:
        size = f"{len(self.weights):,} particles, effective size {self.ess:,.0f}"
        stages = len(self.powers) - 1
        evidence = f"{self.log_evidence:.2f} ± {self.log_evidence_error:.2f}"
        return f"Population({size}, {stages} stages, log evidence {evidence})"
