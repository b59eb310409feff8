"""Whether draws have the exact law, judged by the quantiles of a few functions of a point."""

import numpy as np

from mcbook import diagnostics
from mcbook.explorers.own.quadrature import Law, quantiles
from mcbook.typing import Floats

_LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
_ANGLES = np.pi / 4 * np.arange(4)


class Judge:
    """On the line it looks at x. On the plane, two right marginals do not make a right law.

    So there it also takes coordinates in which the law is uncorrelated, and looks along their axes
    and their diagonals, and at the distance from the centre.
    """

    def __init__(self, law: Law) -> None:
        dim = law.masses.ndim
        points, masses = law.points.reshape(-1, dim), law.masses.ravel()
        low, high = np.transpose([law.window(k) for k in range(dim)])
        in_view = masses * ((low <= points) & (points <= high)).all(axis=1)  # Tails may be heavy.
        self._centre = np.average(points, axis=0, weights=in_view)
        covariance = np.cov((points / (high - low)).T, aweights=in_view, ddof=0).reshape(dim, dim)
        variances, axes = np.linalg.eigh(covariance)
        self._whitening = axes / np.sqrt(np.maximum(variances, 1e-30)) / (high - low)[:, None]
        self._exact = np.array([quantiles(it, masses, _LEVELS) for it in self._views(points)])
        # The mesh has an error too: about one cell's share, and what it misses at a pole.
        self._roughness = 0.3 / len(law.masses) + law.mass_error / 3

    def _views(self, points: Floats) -> Floats:
        """A row for each function."""
        if points.shape[1] == 1:
            return points.T
        u = (points - self._centre) @ self._whitening
        return np.vstack([points.T, (u @ [np.cos(_ANGLES), np.sin(_ANGLES)]).T, np.hypot(*u.T)])

    def verdict(self, sample: Floats) -> str:
        """Whether the right proportions of the draws are below the exact quantiles."""
        if len(sample) < 100 or not diagnostics.ess(sample[None]).min() >= 50:
            return "too few effective draws to tell"
        spreads, worst = np.sqrt(_LEVELS * (1 - _LEVELS)), 0.0
        for values, exact in zip(self._views(sample), self._exact, strict=True):
            below = values <= exact[:, None]
            gaps = np.abs(below.mean(axis=1) - _LEVELS)
            k = np.argmax(gaps / spreads)
            size = np.fmin(diagnostics.ess(below[k], "mean"), len(values))
            worst = max(worst, gaps[k] / (spreads[k] / np.sqrt(size) + self._roughness))
        return "agrees, so far" if worst < 4 else f"off by {worst:.0f} standard errors"
