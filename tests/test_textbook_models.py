"""Four methods on the models that people write. The benchmark ``coverage`` has more seeds."""

from functools import cache

import numpy as np
import pytest
from hunting import ERRORS
from laws import LEVEL
from scipy import stats
from textbook_models import MODELS, REGRESSIONS
from textbook_runs import METHODS, outcome

from mcbook import MonteCarloWarning, mcmc, sequential

#: A walk may warn of these: several modes, a curved ridge, a pole, a heavy tail, a cut circle.
HARD = {
    "posterior": {"mixture_means", "random_intercepts", "sparse_dirichlet"},
    "sample": {"mixture_means", "random_intercepts", "sparse_dirichlet", "no_events"}
    | {"eight_schools", "direction_near_pi", "beta_binomial_hierarchy"},
}
#: Their long ladders take many seconds, so only the benchmark anneals them.
LONG = {"cubic_on_raw_powers", "five_coefficients", "ten_coefficients", "line_on_raw_years"}
LONG |= {"two_groups", "random_intercepts", "line_with_a_vague_variance", "sparse_dirichlet"}
SEEDS = {"tempering": 2}
pytestmark = pytest.mark.usefixtures("one_core")


def names(method):
    return [name for name in MODELS if method != "annealed_importance" or name not in LONG]


@cache
def outcomes(method, name):
    streams = np.random.default_rng(list(MODELS).index(name)).spawn(SEEDS.get(method, 1))
    return [outcome(method, MODELS[name](), rng) for rng in streams]


@pytest.mark.parametrize("method", METHODS)
def test_every_model_is_right_and_the_errors_cover_as_they_should(method):
    """One test, so that one worker makes each run once."""
    silent = []
    for name in names(method):
        for run in outcomes(method, name):
            if run.said and name in HARD.get(method, ()):
                continue
            assert not run.said, name
            assert np.abs(run.evidence + run.means).max() < ERRORS, name
            silent.append(run)
    evidences = [error for run in silent for error in run.evidence]
    for errors in filter(None, [evidences, [run.means[0] for run in silent]]):
        misses = int(np.sum(np.abs(errors) > 1.96))
        assert stats.binomtest(misses, len(errors), 0.05).pvalue > LEVEL
        assert 0.5 < np.sqrt(np.mean(np.square(errors))) < 1.5


def test_the_collection_is_large():
    assert len(MODELS) >= 20
    assert len(REGRESSIONS) >= 10


@pytest.mark.parametrize("name", ["line", "logistic_on_ages", "sparse_dirichlet", "direction"])
def test_tempering_by_names(name, rng):
    model = MODELS[name]()
    run = sequential.tempering(model.log_likelihood, model.priors, 1000, rng=rng)
    error = abs(run.log_evidence - model.exact.log_evidence)
    assert error < min(ERRORS * run.log_evidence_error, 0.4)
    for key, (mean, sd) in model.exact.moments.items():
        assert np.all(abs(run[key].mean(axis=0) - mean) < ERRORS * sd / 1000**0.5)
    assert name != "direction" or np.abs(run["angle"]).max() <= np.pi


def test_another_turn_of_the_circle_is_no_missed_mode():
    """With this seed a climber ends on a copy of the mode that no chain has visited."""
    assert not outcome("posterior", MODELS["direction"](), [1, 25, 0]).said


@pytest.mark.parametrize("method", [mcmc.posterior, sequential.tempering])
def test_rounding_that_cuts_the_posterior_is_warned_of(method, rng):
    """The data are separated, so the likelihood is near 1 just where p is rounded to 1."""
    x, y = np.array([-30, -20, 20, 30]), np.array([0, 0, 1, 1])

    def log_likelihood(b):
        p = 1 / (1 + np.exp(-b * x))
        return np.sum(y * np.log(p) + (1 - y) * np.log(1 - p))

    with pytest.warns(MonteCarloWarning, match="a part of the target is missing"):
        method(log_likelihood, {"b": stats.norm(0, 2.5)}, 1000, rng=rng)
