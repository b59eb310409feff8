import itertools

import numpy as np
import pytest
from laws import LEVEL
from scipy import stats

from mcbook import ising

SEEN = np.array([[1, -1, 1], [1, 1, -1]])


def posterior_means(seen, noise, coupling):
    """Bayes' rule, over all pictures."""
    pictures = np.reshape(list(itertools.product([-1, 1], repeat=seen.size)), (-1, *seen.shape))
    weights = [
        np.exp(coupling * (np.sum(s[1:] * s[:-1]) + np.sum(s[:, 1:] * s[:, :-1])))
        * np.where(s == seen, 1 - noise, noise).prod()
        for s in pictures
    ]
    return np.average(pictures, axis=0, weights=weights)


@pytest.mark.parametrize(("noise", "coupling"), [(0.2, 0.5), (0.7, 0.3), (0.3, -0.4)])
def test_the_posterior_means_are_those_of_bayes_rule(noise, coupling):
    rng = np.random.default_rng(0)
    runs = [ising.restore(SEEN, noise, coupling=coupling, sweeps=300, rng=rng) for _ in range(40)]
    exact = posterior_means(SEEN, noise, coupling)
    assert stats.ttest_1samp(runs, exact[None]).pvalue.min() > LEVEL


def test_without_a_coupling_each_pixel_has_only_its_own_evidence():
    assert ising.restore(SEEN, 0.1, coupling=0, sweeps=1) == pytest.approx(0.8 * SEEN)


def test_a_picture_that_is_mostly_flipped_is_turned_back():
    rng = np.random.default_rng(0)
    seen = np.where(rng.random((40, 40)) < 0.7, -1, 1)
    assert np.mean(ising.restore(seen, 0.7, rng=rng) > 0) > 0.95


def test_the_observation_is_left_alone_and_a_seed_repeats():
    seen = SEEN.astype(np.int8)
    first, second = (ising.restore(seen, 0.4, rng=3) for _ in range(2))
    assert np.array_equal(seen, SEEN)
    assert np.array_equal(first, second)


@pytest.mark.parametrize(
    ("observed", "noise", "message"),
    [
        ([1, -1], 0.1, "one grid"),
        ([[]], 0.1, "one grid"),
        ([[0, 1], [1, 0]], 0.1, "observed"),
        ([[1, np.nan]], 0.1, "observed"),
        (SEEN, 0, "strictly between"),
        (SEEN, 20, "strictly between"),
    ],
)
def test_bad_input_is_named(observed, noise, message):
    with pytest.raises(ValueError, match=message):
        ising.restore(observed, noise)
