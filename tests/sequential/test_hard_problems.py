"""A result is right within its stated error, or comes with a warning. An easy one has none."""

import warnings

import evidence_problems
import numpy as np
import pytest
from laws import LEVEL
from scipy import stats

from mcbook import MonteCarloWarning, sequential

METHODS = {
    "tempering": lambda *model, rng: sequential.tempering(*model, 1000, rng=rng),
    "annealed": lambda *model, rng: sequential.annealed_importance(
        *model, 300, np.linspace(0, 1, 20) ** 4, rng=rng
    ),
}


def errors(method, problem, runs, rng):
    """In units of the stated error."""
    *model, exact = problem
    found = [METHODS[method](*model, rng=rng) for _ in range(runs)]
    return np.array([(run.log_evidence - exact) / run.log_evidence_error for run in found])


@pytest.mark.parametrize("method", METHODS)
def test_the_error_of_the_evidence_covers_as_it_should(method, rng):
    runs = dict.fromkeys(evidence_problems.EASY, 40) | {"two modes": 4}
    found = np.concatenate(
        [errors(method, evidence_problems.EASY[it], runs[it], rng) for it in runs]
    )
    assert stats.binomtest(int(np.sum(np.abs(found) < 1.96)), len(found), 0.95).pvalue > LEVEL
    assert 0.75 < np.sqrt(np.mean(found**2)) < 1.25


@pytest.mark.parametrize("name", evidence_problems.HARD)
@pytest.mark.parametrize("method", METHODS)
def test_a_hard_evidence_is_right_or_warned_of(method, name, rng):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", MonteCarloWarning)
        (error,) = errors(method, evidence_problems.HARD[name], 1, rng)
    assert said or abs(error) < 4
    if method == "tempering":
        assert not said


def test_particles_that_cannot_mix_are_warned_of(rng):
    """The likelihood has a thousand narrow teeth, whose heights rise along the line."""

    def likelihood(x):
        return np.where(
            x * 1000 % 1 < 1e-3, 1e4 + 9 * np.floor(1000 * x) % 7, -1e7 * (x * 1000 % 1)
        )

    with pytest.warns(MonteCarloWarning, match="did not mix"):
        sequential.tempering(likelihood, stats.uniform(), 100, rng=rng)


def test_the_samples_of_several_laws_are_on_their_own_scales(rng):
    samples = sequential.tempering(*evidence_problems.several_laws()[:2], 4000, rng=rng).samples
    assert samples[:, 2:].sum(axis=1) == pytest.approx(1)
    exact = [30.5 / 32, 14 / 4, 10 / 19, 2 / 19, 7 / 19]
    assert samples.mean(axis=0) == pytest.approx(exact, rel=0.05)


def level_model(noise, shift, rng):
    """A series, the filter's arguments, and the log-likelihood from their joint Gaussian law."""
    covariance = 1 + noise**2 * np.minimum.outer(*[np.arange(100)] * 2) + np.eye(100)
    series = rng.multivariate_normal(np.zeros(100), covariance) + shift * (np.arange(100) >= 50)

    def move(x, rng):
        return x + noise * rng.normal(size=len(x))

    def score(y, x):
        return -((y - x) ** 2 + np.log(2 * np.pi)) / 2

    return (series, stats.norm(), move, score), stats.multivariate_normal(cov=covariance).logpdf(
        series
    )


@pytest.mark.parametrize("noise", [0.03, 0.1, 0.3])
def test_a_filter_that_follows_the_data_is_right_and_silent(noise, rng):
    for _ in range(10):
        model, exact = level_model(noise, 0, rng)
        run = sequential.bootstrap_filter(*model, 2000, rng=rng)
        assert run.log_likelihood == pytest.approx(exact, abs=1)


@pytest.mark.parametrize(("noise", "shift"), [(0.03, 4), (0.1, 6)])
def test_a_filter_that_has_lost_the_data_warns(noise, shift, rng):
    for _ in range(10):
        with pytest.warns(MonteCarloWarning, match="lost the data|collapsed"):
            sequential.bootstrap_filter(*level_model(noise, shift, rng)[0], 1000, rng=rng)


@pytest.mark.parametrize("initial", [stats.norm(), 0.0])
@pytest.mark.parametrize("slope", [1, 0.9])
def test_one_noise_for_all_the_particles_is_named(initial, slope, rng):
    def move(x, rng):
        return slope * x + rng.normal()

    with pytest.warns(MonteCarloWarning, match="the same noise"):
        sequential.bootstrap_filter([0, 1, 0], initial, move, stats.norm.logpdf, 500, rng=rng)


def test_a_known_start_and_a_missing_observation(rng):
    def score(y, x):
        return 0 if y is None else stats.norm.logpdf(y, x)

    def move(x, rng):
        return x + rng.normal(size=len(x))

    run = sequential.bootstrap_filter([None, None, 2.0], 1, move, score, 100_000, rng=rng)
    assert run.log_likelihood == pytest.approx(stats.norm(1, 3**0.5).logpdf(2), abs=0.02)
    with pytest.raises(ValueError, match="one number for each"):
        sequential.bootstrap_filter([1], 1, move, lambda y, x: score(y, x).sum(), 9, rng=rng)


@pytest.mark.parametrize("start", [[[9, 9], [9, 9]], {0: [9, 9], 1: [9, 9]}])
def test_annealing_a_nested_state_in_place(start, rng):
    def energy(state):
        return sum(abs(x) for k in (0, 1) for x in state[k])

    def move(state, rng):
        state[int(rng.integers(2))][rng.integers(2)] += int(rng.choice([-1, 1]))
        return state

    run = sequential.anneal(energy, move, start, np.geomspace(2, 0.5, 600), rng=rng)
    assert (energy(run.best), energy(run.last)) == (run.energy, run.energies[-1])
    assert energy(start) == 36
