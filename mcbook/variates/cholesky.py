"""Correlated Gaussians from independent ones, by a linear map.

Devroye (1986). Section 3.3 of the course.
"""

import numpy as np
from numpy.typing import ArrayLike

from mcbook._support import checks, labels
from mcbook._support.running import fill
from mcbook.typing import Floats, Seed


def correlated_gaussians(
    mean: ArrayLike, covariance: ArrayLike, size: int, *, rng: Seed = None
) -> Floats:
    """Gaussian vectors mean + L Z, of shape (size, dim), where L Lᵀ is the covariance.

    L is Cholesky's factor, so the covariance must be positive definite. If both have labels, the
    columns are in the order of the mean's.

    >>> points = correlated_gaussians([0, 0], [[1, 0.8], [0.8, 1]], 50_000, rng=1)
    >>> print(np.corrcoef(points.T)[0, 1].round(1))
    0.8
    """
    values, names = labels.square("covariance", covariance, labels.split("mean", mean)[1])
    centre = checks.finite("mean", labels.ordered("mean", mean, names, "the covariance's"))
    matrix = checks.finite("covariance", values)
    if centre.ndim != 1 or centre.size == 0 or matrix.shape != 2 * centre.shape:
        raise ValueError(
            f"mean must have shape (dim,) and covariance (dim, dim), not {centre.shape} and "
            f"{matrix.shape}"
        )
    factor = checks.cholesky("covariance", matrix)
    generator, dim = np.random.default_rng(rng), len(centre)
    return fill(size, lambda n: centre + generator.standard_normal((n, dim)) @ factor.T, (dim,))
