"""The warm-up: a chain learns the target's shape and its own step size, and then freezes both.

The step size is tuned as in Hoffman and Gelman (2014). Section 18.5 of the course.
"""

import math
from collections.abc import Iterator

import numpy as np

from mcbook.mcmc import landscape
from mcbook.mcmc.walkers import Walker
from mcbook.typing import Floats

#: The shares of a warm-up. Short windows come first, then long ones. The rest tunes the step size.
#: So 15% goes to finding the bulk of the target, the long windows about double
#: so that each learns from better draws than the last, and the end is kept for the step size.
_SHORT, _LONG = [0.03] * 5, [0.1, 0.2, 0.35]
_MOST_WINDOWS = 100


def warm_up(walker: Walker, steps: int) -> Iterator[int]:
    """Tune a walker in that many steps, and in more for as long as it is still climbing.

    Before each short window the shape is measured from the curvature, which needs no mixing.
    After each long one it is corrected from the draws, which see more than one point can. At
    equilibrium a Gaussian's log-density changes by about √dim from one draw to another, so a rise
    of more than twice that means that the chain is still climbing.
    """
    dim, calm = len(walker.x), 0
    for count in range(_MOST_WINDOWS):
        if walker.is_lost or (count >= len(_SHORT) and calm >= 2):
            break
        before, stride = walker.log_x, walker.step_size
        walker.reshape(landscape.local_shape(walker.target, walker.x, walker.factor))
        if not calm:  # On a long slope, the steps must be free to go on growing.
            walker.step_size = max(walker.step_size, stride)
        for done in _window(walker, np.empty((round(_SHORT[0] * steps), dim))):
            yield done if count < len(_SHORT) else 0
        calm = 0 if walker.log_x - before > 2 + 2 * math.sqrt(dim) else calm + 1
    for share in _LONG:
        yield from _window(walker, draws := np.empty((round(share * steps), dim)))
        if len(draws) > 10 and not walker.is_lost:
            walker.reshape(reshaped(walker.factor, draws))
    rest = steps - sum(round(share * steps) for share in _SHORT + _LONG)
    yield from _window(walker, np.empty((max(rest, 0), dim)))


def _window(walker: Walker, draws: Floats) -> Iterator[int]:
    """Fill the draws while tuning the step size, and keep the best."""
    tuner = DualAveraging(walker.step_size, walker.goal, walker.largest_step)
    block = max(walker.shortest_block, len(draws) // 30)
    for first in range(0, len(draws), block):
        walker.step_size = tuner.after(walker.advance(part := draws[first : first + block]))
        yield len(part)
    walker.step_size = tuner.best


class DualAveraging:
    """Seeks the step size at which the mean acceptance rate is ``goal`` (Nesterov's method).

    The constants are those of Hoffman and Gelman (2014): γ = 1/20, t₀ = 10 and κ = 0.75. They pull
    the trials towards 10 times the first step size, which for them is a rough guess. Here each
    window begins from a step that is already about right, so the pull is towards that step itself.
    """

    def __init__(self, step_size: float, goal: float, largest: float) -> None:
        self._goal, self._largest = goal, math.log(largest)
        self._first = self._average = math.log(step_size)
        self._count, self._shortfall = 0, 0.0

    def after(self, rate: float) -> float:
        """The step size to try next, given the rate that the last one had."""
        self._count += 1
        self._shortfall += (self._goal - rate - self._shortfall) / (self._count + 10)
        log_step = min(self._first - 20 * math.sqrt(self._count) * self._shortfall, self._largest)
        self._average += (log_step - self._average) * self._count**-0.75
        return math.exp(log_step)

    @property
    def best(self) -> float:
        """The average of the step sizes tried, with more weight on the later ones."""
        return math.exp(self._average)


def reshaped(factor: Floats, draws: Floats) -> Floats:
    """The factor, corrected by as much of the draws' covariance as chance cannot explain.

    If the factor were right, the eigenvalues of the whitened draws' covariance would lie within
    (1 ± √(dim / n))², for an effective size n. That size is judged from the lengths of the jumps.
    """
    u = np.linalg.lstsq(
        factor / (rows := np.abs(factor).max(axis=1))[:, None],
        ((draws - draws.mean(axis=0)) / rows).T,
    )[0].T
    travelled = np.square(np.diff(u, axis=0)).sum()
    if not 0 < travelled < math.inf:
        return factor
    variances, axes = np.linalg.eigh(u.T @ u / len(u))
    noise = math.sqrt(len(factor) / (travelled / (4 * variances.sum())))
    plausible = np.clip(variances, max(1 - noise, 0) ** 2, (1 + noise) ** 2)
    ratios = np.divide(variances, plausible, out=np.ones(len(factor)), where=plausible > 0)
    return np.asarray(factor @ axes * np.sqrt(np.maximum(ratios, 1e-4)))
