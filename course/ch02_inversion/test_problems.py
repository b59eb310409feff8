"""The written problems of chapter 2, each by another route."""

import math

import numpy as np
import pytest
from by_numbers import (
    quad,
)
from on_paper import solved
from scipy import stats


def test_inversion_two_atoms():
    loss = stats.expon()
    a, b = loss.cdf(1), loss.sf(3)
    mean = loss.expect(lambda e: np.clip(e - 1, 0, 2), ub=50, points=[1, 3])
    transformed = loss.expect(lambda e: 1 if e >= 3 else loss.cdf(max(e, 1)), ub=50, points=[1, 3])
    answers = {"b": np.clip(loss.ppf(0.9) - 1, 0, 2), "c": mean, "d": transformed}
    solved("inversion-two-atoms", a, b, given=[0.9], simulates=[mean, transformed, 0.5], **answers)


def test_inversion_sorted_uniforms():
    def mean(k, n):
        return quad(lambda x: stats.binom.cdf(k - 1, n, x))

    solved("inversion-sorted-uniforms", e=mean, simulates=[mean(k, 4) for k in range(1, 5)])


def test_inversion_gumbel_maximum():
    def rank(x, above):
        others = stats.gumbel_r.sf(x, np.log([1, 2, 3]))
        counts = math.prod(np.polynomial.Polynomial([1 - p, p]) for p in others).coef
        return stats.gumbel_r.pdf(x, np.log(4)) * counts[above]

    first, second = (quad(lambda x, k=k: rank(x, k), -3, 30) for k in (0, 1))
    mean = quad(lambda x: 1 - stats.gumbel_r.cdf(x, np.log([1, 2, 3, 4])).prod(), -3, 40) - 3
    assert mean == pytest.approx(np.log(10) + np.euler_gamma)
    given = [1 / 10, 4 / 9, 2 / 10, 3 / 10, 4 / 7]
    solved("inversion-gumbel-maximum", given=given, e=second, simulates=[first, second])
