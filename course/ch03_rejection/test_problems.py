"""The written problems of chapter 3, each by another route."""

import numpy as np
import pytest
from by_numbers import (
    least,
    quad,
)
from on_paper import solved
from scipy import special, stats


def test_rejection_laplace_envelope():
    def bound(lam):
        return -least(lambda x: -stats.norm.pdf(x) / stats.laplace.pdf(x, scale=1 / lam), 0, 9)[1]

    where, best = least(bound, 0.3, 3)
    assert where == pytest.approx(1, abs=1e-5)
    solved("rejection-laplace-envelope", b=bound, c=best, e=2 * best - 1, simulates=[best, 1, 1])


def test_rejection_small_shape():
    def area(r):
        return quad(lambda x: 1, weight="alg", wvar=(r - 1, 0)) + stats.expon.sf(1)

    assert max(area(r) / special.gamma(r) for r in np.linspace(0.01, 0.99, 50)) < 1.55
    assert least(special.gamma, 1, 2)[1] > 0.885
    trials = area(0.5) / special.gamma(0.5)
    solved("rejection-small-shape", given=[0.885, 1.55], b=area, d=trials, simulates=[trials, 0.5])


def test_rejection_ratio_of_uniforms():
    def half_width(u):
        return u * np.sqrt(-4 * np.log(u))

    rate = quad(half_width) / -least(lambda u: -half_width(u), 0.01, 1)[1]
    solved("rejection-ratio-of-uniforms", given=[3 / 2, 1 / 4], d=rate, simulates=[rate, 1, 3])
