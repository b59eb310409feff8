"""The parts of a tempered population: its proposals, its test of mixing, and its error."""

import numpy as np
import pytest
from laws import follows
from scipy import stats
from textbook_models import MODELS

from mcbook import sequential
from mcbook._support.laws import Source
from mcbook._support.unbounded import Unbounded
from mcbook.sequential import dilation, student_mixture, swarm
from mcbook.sequential.evidence_error import Lineages
from mcbook.sequential.mixing import Memory


def funnel(size, rng):
    """v is standard Gaussian, and given v the other two have the deviation exp(v)."""
    v = rng.normal(size=(size, 1))
    return np.hstack([3 + np.exp(v) * rng.normal(size=(size, 2)), v])


def log_funnel(rows):
    given = stats.norm.logpdf(rows[:, :2], 3, np.exp(rows[:, 2:])).sum(axis=1)
    return given + stats.norm.logpdf(rows[:, 2])


def keeps_the_funnel(propose, rng):
    rows = funnel(20_000, rng)
    for _ in range(5):
        proposed, corrections = propose(rows)
        moves = (
            np.log(rng.random(len(rows))) < log_funnel(proposed) - log_funnel(rows) + corrections
        )
        assert moves.mean() > 0.15
        rows[moves] = proposed[moves]
    standard = (rows[:, 0] - 3) / np.exp(rows[:, 2])
    return follows(rows[:, 2], stats.norm()) and follows(standard, stats.norm())


@pytest.mark.parametrize(("reach", "may_jump"), [(1, True), (0.4, True), (0.4, False)])
def test_the_mixtures_proposal_keeps_the_law(reach, may_jump, rng):
    mixture = student_mixture.fitted(funnel(1000, rng), np.ones(3))
    assert len(mixture.weights) > 2
    assert keeps_the_funnel(lambda rows: mixture.propose(rows, rng, reach, may_jump), rng)


def test_the_mixtures_density_is_scipys(rng):
    mixture = student_mixture.fitted(funnel(500, rng), np.array([1, 2, 3]))
    rows, log_densities = mixture.draw(20, rng)
    exact = sum(
        weight * stats.multivariate_t(mean, factor @ factor.T, mixture.freedom).pdf(rows)
        for weight, mean, factor, _ in zip(*mixture, strict=True)
    )
    assert log_densities == pytest.approx(np.log(exact))


def test_a_dilation_finds_the_funnel_and_keeps_the_law_only_with_its_jacobian(rng):
    rows = funnel(2000, rng)
    assert dilation.scale_coordinates(rows)[0] == 2
    assert dilation.scale_coordinates(rng.normal(size=(2000, 20))) == []
    move = dilation.dilation(rows, -rows[:, 2], 2)
    assert move.slopes == pytest.approx([1, 1], abs=0.2)
    assert keeps_the_funnel(lambda rows: move.propose(rows, rng), rng)
    assert not keeps_the_funnel(lambda rows: (move.propose(rows, rng)[0], 0), rng)


def test_a_small_part_that_lags_is_seen(rng):
    start, fresh = rng.random((2, 3, 4000))
    lagging = np.where(start[0] > 0.99, start, fresh)
    assert np.corrcoef(start[0], lagging[0])[0, 1] < 0.1
    assert Memory(start).has_faded(fresh, 1, 0.1)
    assert not Memory(start).has_faded(lagging, 1, 0.1)


def test_a_population_that_is_still_on_its_way_is_seen(rng):
    start, fresh = rng.normal(size=(2, 3, 1000))
    assert not Memory(start).has_drifted(fresh)
    assert Memory(start).has_drifted(fresh + 0.4)


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_the_error_counts_what_the_moves_remember(correlation, rng):
    """Each stage tilts a standard Gaussian by exp(x / 5), so each has the same law, shifted."""
    logs, errors = np.zeros(300), []
    for run in range(300):
        x, lineages = rng.normal(size=500), Lineages(500)
        for _ in range(8):
            logs[run] += np.log((weights := np.exp(x / 5)).mean())
            lineages.add(weights / weights.sum(), parents := sequential.resample(weights, rng=rng))
            x = correlation * (x[parents] - 1 / 5) + rng.normal(0, (1 - correlation**2) ** 0.5, 500)
        errors.append(np.sqrt(lineages._within + lineages._between))
    assert np.mean(errors) == pytest.approx(logs.std(), rel=0.2)


def test_what_lagging_stages_lose_is_put_back_and_counted_in_the_error(rng, monkeypatch):
    monkeypatch.setattr(swarm, "scale_coordinates", lambda rows: [])
    model = MODELS["five_coefficients"]()
    run = sequential.tempering(model.of_rows, list(model.priors.values()), 1000, rng=rng)
    assert run.log_evidence == pytest.approx(model.exact.log_evidence, abs=0.2)
    assert run.log_evidence_error > 1


@pytest.mark.parametrize(
    "law",
    [
        stats.gamma(0.002, scale=30),
        stats.invgamma(0.002, scale=30),
        stats.beta(0.003, 0.01, 1, 4),
        stats.dirichlet([0.002, 0.01]),
        stats.vonmises(0.5, 3),
        stats.uniform(1, 5),
        stats.halfcauchy(0, 5),
    ],
)
def test_the_free_draws_follow_the_free_density_which_has_the_mass_1(law, rng):
    change = Unbounded(Source("prior", law))
    z = np.sinh(np.linspace(-10, 10, 200_001))
    masses = np.cumsum(np.exp(change.natural(z[:, None])[1]) * np.gradient(z))
    assert masses[-1] == pytest.approx(1, abs=1e-5)
    assert follows(np.interp(change.draw(5000, rng)[:, 0], z, masses), stats.uniform())
