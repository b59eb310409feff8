"""The worked examples of chapter 19, each by another route."""

import numpy as np
from on_paper import example, holds
from scipy import stats


def test_removing_a_crossing():
    old, new = (
        np.abs(tour - np.roll(tour, 1))
        for tour in np.array([[0, 1 + 1j, 1, 1j], [0, 1, 1 + 1j, 1j]])
    )
    change = new.sum() - old.sum()
    accepted = stats.expon(scale=[0.5, 0.1]).sf(-change)
    holds(example("19.1"), old.max(), change, *accepted, given=[0.5, 0.1])


def test_the_weight_of_one_run():
    powers, likelihoods = np.array([0, 1 / 4, 1 / 2, 1]), np.array([1 / 16, 1 / 81, 1 / 4])
    factors = likelihoods ** powers[1:] / likelihoods ** powers[:-1]
    weights = np.array([factors.prod(), 1 / 3])
    logs = np.log([weights.mean(), stats.gmean(weights)])
    holds(example("19.2"), *factors, weights[0], weights.mean(), *logs, given=likelihoods)


def test_systematic_resampling():
    weights = [0.1, 0.45, 0.15, 0.3]

    def copies(u):
        return np.diff(np.ceil(4 * np.cumsum([0, *weights]).round(9) - u)).astype(int)

    means = np.mean([copies(u) for u in (np.arange(100) + 0.5) / 100], axis=0)
    points = np.arange(0.6 / 4, 1, 1 / 4)
    holds(example("19.3"), *np.cumsum(weights), *points, *means, given=weights)
    assert f"${', '.join(map(str, copies(0.6)))}$" in example("19.3")


def test_one_correction():
    particles = np.array([1, 1, 2, 3])  # with equal weights
    fits = stats.poisson.pmf(2, particles)
    joint = np.bincount(particles, fits)[1:] / 4
    means = particles.mean(), np.average(particles, weights=fits)
    results = *fits, *joint, fits.mean(), *joint / fits.mean(), *means
    holds(example("19.4"), *results, given=[1 / 2, 1 / 4])
