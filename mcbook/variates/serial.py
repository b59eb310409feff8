"""The serial test of a generator.

Section 1.4 of the course.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from mcbook._support import checks


def serial_test(uniforms: ArrayLike, dim: int = 1, bins: int = 10) -> float:
    """The p-value of the chi-square test that successive ``dim``-tuples fill the cube evenly.

    The tuples do not overlap, and each side of the cube has ``bins`` bins. With ``dim=1`` this is
    the ordinary test of a flat histogram. A value very near 1 is as suspicious as one near 0.

    >>> from mcbook.variates import congruential
    >>> serial_test(congruential(65539, 0, 2**31, 300_000), dim=3, bins=20) < 1e-10
    True
    """
    values = checks.finite("uniforms", uniforms).ravel()
    checks.entries("uniforms", values, (values >= 0) & (values < 1), "in [0, 1)")
    dim, bins = checks.count("dim", dim, 1), checks.count("bins", bins, 2)
    tuples = values[: len(values) // dim * dim].reshape(-1, dim)
    if len(tuples) < 5 * bins**dim:
        raise ValueError(
            f"{len(tuples)} tuples are too few for {bins}**{dim} cells, as the chi-square law "
            "needs about 5 to a cell; give more uniforms, or fewer bins"
        )
    cells = (tuples * bins).astype(np.int64) @ bins ** np.arange(dim)
    return float(stats.chisquare(np.bincount(cells, minlength=bins**dim)).pvalue)
