"""Noticing when an average rests on a few of its terms, so that its error bar means little."""

import math
import warnings

import numpy as np

from mcbook._support.pointwise import Pointwise
from mcbook._support.warning import MonteCarloWarning
from mcbook.integrate.moments import Moments
from mcbook.typing import Floats

TRY_IMPORTANCE = "try importance sampling, with a proposal that goes where |f| is large"
HEAVY_TAIL = (
    "a few draws dominate the estimate (their tail index is about {:.1f}, and below 2 the variance "
    "is infinite)"
)
#: A tail is heavy only if one term has over this proportion of the sum of the squares.
_STANDS_OUT = 0.02
_FEWEST_TERMS, _FEW_VALUES = 10, 16


def tail_index(largest: Floats, share_of_squares: float) -> float:
    """Hill's estimate of α in P(|t| > x) ≈ c / x^α, if it is clearly below 2; else infinity.

    ``largest`` has the largest sizes in rising order, and the last has that share of Σt².
    """
    if (count := len(largest) - 1) < 20 or not largest[0] > 0:
        return math.inf
    inverse = float(np.mean(np.log(largest[1:]) - math.log(largest[0])))
    # Bounded terms of very unequal sizes also give a low index, but no single one stands out.
    clearly = inverse > 0.5 + 1 / math.sqrt(count) and share_of_squares > _STANDS_OUT
    return 1 / inverse if clearly else math.inf


class Terms:
    """The sizes of an average's terms: their moments, and the √n largest of them.

    The terms are measured from the median of the first batch, since adding a constant to them
    changes nothing about the error. Weights have a true origin, and are not ``centred``.
    """

    def __init__(self, size: int, integrand: Pointwise | None = None, centred: bool = True) -> None:
        self._integrand, self._is_centred, self._centre = integrand, centred, 0.0
        self._moments, self._largest = Moments(), np.empty(0)
        self._keep, self._values = math.isqrt(size) + 1, np.empty(0)

    def add(self, terms: Floats) -> None:
        """Take in a batch."""
        if self._is_centred and self._moments.count == 0:
            self._centre = float(np.median(terms))
        for part in (terms[:64], terms):  # Most integrands have shown many values by the first.
            if self._integrand and len(self._values) <= _FEW_VALUES:
                self._values = np.union1d(self._values, part)
        sizes = np.abs(terms - self._centre)
        sizes[sizes < 1e-14 * abs(self._centre)] = 0  # Rounding is no spread.
        self._moments.add(sizes)
        floor = self._largest.min() if len(self._largest) == self._keep else 0.0
        self._largest = np.sort(np.append(self._largest, sizes[sizes > floor]))[-self._keep :]

    def rescale(self, factor: float) -> None:
        """Act as if every term so far had been multiplied by this."""
        self._moments.rescale(factor)
        self._largest = self._largest[self._largest * factor > 0] * factor

    @property
    def unit(self) -> float:
        """About the largest size so far, and 0 before the first batch."""
        return float(self._moments.unit[0])

    @property
    def effective_number(self) -> float:
        """(Σ|t|)² / Σt²: n if the terms are equal, and 1 if one of them is everything."""
        if self._largest.size == 0:
            return 0.0
        n, relative_error = self._moments.count, self._moments.stderr() / self._moments.mean[0]
        return float(n / (1 + (n - 1) * relative_error**2))

    def hides_a_step(self, value: float, stderr: float, is_continuous: bool = True) -> bool:
        """Whether the error came out as 0 for an event, or for a function with a few values.

        Points that are spread evenly can all fall on the same sides of a step, time after time.
        """
        is_event = self._integrand is not None and self._integrand.is_indicator
        has_steps = 1 < len(self._values) <= min(_FEW_VALUES, self._moments.count / 4)
        return (is_event or (has_steps and is_continuous)) and stderr <= 1e-15 * abs(value)

    def tail_index(self) -> float:
        """That of the terms so far, if it is clearly below 2; else infinity."""
        if len(self._largest) < self._keep:
            return math.inf
        total = self._moments.mean[0] * self._moments.count
        return tail_index(self._largest, (self._largest[-1] / total) ** 2 * self.effective_number)

    def warn_if_unreliable(self, advice: str, no_spread: bool = False) -> bool:
        """Warn the estimator's caller, and say if so. ``no_spread``: an error of 0 is suspect."""
        n, effective = self._moments.count, self.effective_number
        if effective == 0 and self._centre == 0:
            problem = (
                f"no hit: all {n:,} terms were 0, which does not make the error 0 (an event "
                f"of probability {min(1, 3 / n):.1g} is missed like this one time in 20)"
            )
        elif no_spread:
            problem = "no hit or no miss where it matters: the draws showed no spread at all"
        elif 0 < effective < min(_FEWEST_TERMS, n / 4):
            problem = f"a few draws dominate the estimate (in effect {effective:.1f} of {n:,})"
        elif (index := self.tail_index()) < 2:
            problem = HEAVY_TAIL.format(index)
        else:
            return False
        message = f"{problem}. Do not trust the standard error; {advice}"
        warnings.warn(message, MonteCarloWarning, stacklevel=3)
        return True
