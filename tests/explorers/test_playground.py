import math
import re
import time

import numpy as np
import pytest
from scipy import stats

from mcbook import explorers, mcmc
from mcbook.explorers.own import density, picture, quadrature, runs
from mcbook.explorers.own import playground as ground


@pytest.fixture(autouse=True)
def _one_temperature_at_a_time(monkeypatch):
    monkeypatch.setattr(ground, "_QUICK", 0)


def gaussian(x):
    return -np.sum(np.square(x)) / 2


def exact_mean(explorer):
    return [
        float(each)
        for each in re.findall(r"-?[\d.]+", re.search(r"exact (.*)", explorer.readout)[1])
    ]


def law_with_exact_digits(log_density, start, mean):
    """The playground's law, after a check of what it shows as the exact mean."""
    given = density.Density(log_density, start)
    with np.errstate(all="ignore"):
        law = quadrature.integrate(given, quadrature.find_frame(given), 1)
    texts = picture.exact_mean(law).strip("()").split(", ")
    for text, exact in zip(texts, np.ravel(mean), strict=True):
        if text.startswith("between"):
            assert float(text.split()[1]) <= exact <= float(text.split()[3])
        else:
            assert text == f"{exact:z.{len(text.partition('.')[2])}f}"
    return law


def banana(x):
    return -(x[0] ** 2) / 2 - (x[1] - x[0] ** 2) ** 2 / 0.18


def ridge(x):
    return -((x[0] - 500) ** 2) / 2e4 - (x[1] - x[0] / 100) ** 2 / 2e-4


@pytest.mark.parametrize(
    ("log_density", "start", "mean", "sd"),
    [
        (lambda x: -1e5 - ((x - 1e4) / 1e-3) ** 2 / 2, 0, 1e4, 1e-3),
        (lambda x: -abs(x + 3e6) / 1e6, 0, -3e6, 1e6),
        (lambda x: 2 * math.log(x) - x if x > 0 else -math.inf, 1, 3, 1.7),
        (lambda x: -x if x >= 0 else -math.inf, 0, 1, 1),
        (stats.gamma(0.5).logpdf, 1, 0.5, 0.7),
        (stats.beta(0.7, 0.6, 2, 3).logpdf, 3, 2 + 21 / 13, 1),
        (lambda x: 0 if 2 < x < 7 else -math.inf, 3, 4.5, 1.4),
        (stats.t(3, 4).logpdf, 0, 4, 1.7),
        (stats.lognorm(1).logpdf, 1, math.exp(0.5), 2),
        (lambda x: np.logaddexp(-(x**2) / 2, math.log(3) - (x - 40) ** 2 / 2), 0, 30, 17),
        (lambda x: x - math.exp(x), 0, -np.euler_gamma, 1.3),
        (lambda x: -((x[0] - 2) ** 2), [0], 2, 0.7),
        (banana, [0, 0], [0, 1], [1, 1.4]),
        (ridge, [0, 0], [500, 5], [100, 1]),
        (
            lambda x: -x[0] - x[1] - x[0] * x[1] if min(x) > 0 else -np.inf,
            [1, 1],
            [0.676875] * 2,
            0.7,
        ),
        (lambda x: 0 if 0 < x[1] < x[0] < 3 else -np.inf, [2, 1], [2, 1], 0.7),
        (lambda x: -((np.hypot(x[0] - 1, x[1]) - 5) ** 2) * 5, [6, 0], [1, 0], 3.5),
        (lambda x: np.logaddexp(gaussian(x), gaussian(x - 12)), [0, 0], [6, 6], 6),
        (
            lambda x: -(x[0] ** 2) / 8 - x[0] / 2 - (x[1] - 1) ** 2 * np.exp(-x[0]) / 2,
            [0, 0],
            [0, 1],
            2,
        ),
    ],
)
def test_it_finds_the_exact_mean_by_itself(log_density, start, mean, sd):
    errors = np.abs(law_with_exact_digits(log_density, start, mean).mean - mean) / sd
    assert errors.max() < (0.002 if np.size(start) == 1 else 0.02)


@pytest.mark.parametrize("start", [1.0, [1.0, 1.0]])
def test_each_sampler_agrees_with_the_law_at_each_temperature(start):
    """At T, a Gamma density of shape 3 becomes one of shape 1 + 2 / T and scale T."""
    explorer = explorers.playground(
        lambda x: np.sum(2 * np.log(x) - x) if np.min(x) > 0 else -np.inf, start
    )
    for method, temperature in zip(runs.METHODS, [4, 0.5, 1, 2], strict=True):
        step_size = 3.2 if method in runs.METHODS[::3] else 0.79
        explorer.snapshot(method=method, temperature=temperature, step_size=step_size, samples=2500)
        assert exact_mean(explorer) == pytest.approx([2 + temperature] * np.size(start), abs=0.03)
        assert "agrees" in explorer.readout


@pytest.mark.filterwarnings("ignore::mcbook.MonteCarloWarning")  # As it is in any explorer.
@pytest.mark.parametrize("method", runs.METHODS[:3])
def test_the_proposals_are_those_of_the_run(method):
    experiment = runs.Experiment(density.Density(banana, [0, 0]), 0.3, 1, 0.4, 0)
    draws = experiment.library(method, 200).draws
    has_moved = np.diff(draws[:40], axis=0, prepend=0).any(axis=1)
    assert 0 < has_moved.sum() < 40
    for step, moved in enumerate(has_moved):
        assert np.array_equal(experiment.proposal(method, step + 1), draws[step]) == moved


def test_stepping_tells_each_proposals_fate():
    explorer = explorers.playground(gaussian, 0)
    fates = {
        explorer.snapshot(proposal=k).numbers[f"Proposal {k}"].split()[-1] for k in range(1, 13)
    }
    assert fates == {"accepted", "refused"}


def right(log_density, start, steps, step_size, rng):
    return mcmc.metropolis(log_density, start, steps, step_size=step_size, rng=rng)


def too_cold(log_density, *rest):
    return right(lambda x: 2 * log_density(x), *rest)


def endless(log_density, start, steps, step_size, rng):
    while True:
        log_density(start)


def gamma(shape, origin=0):
    return lambda x: np.where(x > origin, (shape - 1) * np.log(x - origin) - x, -np.inf)


def pareto(index):
    return lambda x: np.where(x > 1, -(index + 1) * np.log(x), -np.inf)


@pytest.mark.parametrize(
    ("log_density", "start", "mean"),
    [
        *((gamma(shape), 1, shape) for shape in (0.01, 0.1, 0.2, 0.3)),
        (gamma(0.1, 5), 6, 5.1),
        (pareto(1.05), 2, 21),
        (pareto(1.2), 2, 6),
        (lambda x: np.where(x > 0, -np.log(x) - np.log(x) ** 2 / 18, -np.inf), 1, math.exp(4.5)),
        (lambda x: -(x[0] ** 2) / 18 - x[0] / 2 - x[1] ** 2 * np.exp(-x[0]) / 2, [0, 0], [0, 0]),
    ],
)
def test_only_exact_digits_are_shown_as_exact(log_density, start, mean):
    law_with_exact_digits(log_density, start, mean)


@pytest.mark.parametrize(
    ("correlation", "drawn", "words"),
    [(0.5, 0.5, "agrees"), (0.5, 1, "off by"), (0.5, 0.3, "off by"), (0.99, 0.98, "off by")],
)
def test_on_the_plane_the_joint_law_is_judged(correlation, drawn, words):
    def log_density(x):
        return -(x[0] ** 2 - 2 * correlation * x[0] * x[1] + x[1] ** 2) / (2 - 2 * correlation**2)

    def sampler(log_density, start, steps, step_size, rng):
        return rng.multivariate_normal([0, 0], [[1, drawn], [drawn, 1]], steps)

    readout = explorers.playground(log_density, [0, 0], sampler=sampler).readout
    assert f"Yours: against the law: {words}" in readout


def test_a_dependence_without_correlation_is_judged_too():
    def shuffled(log_density, start, steps, step_size, rng):
        x = rng.normal(size=(2, steps))
        return np.c_[x[0], rng.normal(x[1] ** 2, 0.3)]

    readout = explorers.playground(banana, [0, 0], sampler=shuffled).readout
    assert "Yours: against the law: off by" in readout


@pytest.mark.parametrize("start", [0, [0, 0]])
@pytest.mark.parametrize(
    ("sampler", "words"),
    [
        (right, "Yours: against the law: agrees"),
        (too_cold, r"Yours: against the law: off by \d+ standard errors"),
        (lambda *given: right(*given)[::2], "Yours: draws: 2,500 for 5,000 steps"),
        (lambda *given: 1 / 0, "Your sampler raised ZeroDivisionError"),
        (lambda *given: None, "must return its draws"),
        (lambda *given: np.zeros((9, 5)), r"in the shape \(5000,"),
    ],
)
def test_a_students_sampler_runs_beside_the_librarys(sampler, words, start):
    explorer = explorers.playground(gaussian, start, sampler=sampler)
    assert re.search(words, explorer.readout)
    assert "Library: against the law: agrees" in explorer.readout


@pytest.mark.parametrize(
    ("log_density", "start", "words"),
    [
        (lambda x: 0, 0, "improper"),
        (lambda x: x * x, 0, "improper"),
        (lambda x: -np.logaddexp(0, x), 0, "improper"),
        (lambda x: -np.log1p(abs(x)), 0, "improper"),
        (lambda x: -np.log(x) - x if x > 0 else -np.inf, 1, "improper"),
        (lambda x: -((x[0] + x[1]) ** 2), [0, 0], "improper"),
        (lambda x: -(x[0] ** 2), [0, 0], "improper"),
        (lambda x: -np.log1p(x @ x), [0, 0], "improper"),
        (lambda x: 2 * np.log(x) - x, 1, "is nan at -.*return -np.inf"),
        (lambda x: 2 * math.log(x) - x, 1, "is nan at -"),
        (lambda x: -x * x if x < 1 else {}["$x^"], 0, "At 1.*raised KeyError"),
        (lambda x: x[0], 0, "raised IndexError"),
        (lambda x: -(x**2), [0, 0], "add up the terms"),
        (lambda x: -np.inf, 0, "start at a point"),
        (lambda x: time.sleep(0.3) or 0, 0, "too slow"),
    ],
)
def test_a_function_that_will_not_do_gets_words_for_a_picture(log_density, start, words):
    explorer = explorers.playground(log_density, start)
    explorer.snapshot(temperature=1, samples=100)
    assert re.match(f"No picture: .*{words}", explorer.readout)


def test_time_runs_out_with_words(monkeypatch):
    explorer = explorers.playground(gaussian, 0)
    monkeypatch.setattr(runs, "SECONDS", 0)
    assert "Lower the sample count" in explorer.snapshot(seed=1).numbers["Library"]
    assert "never stops" in explorers.playground(gaussian, 0, sampler=endless).readout
    monkeypatch.setattr(ground, "SECONDS", 0)
    assert "too slow" in explorers.playground(gaussian, 0).readout


def test_cauchys_law_has_no_mean_and_is_improper_when_hot():
    explorer = explorers.playground(lambda x: -np.log1p(x * x), 0)
    assert "exact none" in explorer.readout
    assert "improper at T = 2" in explorer.snapshot(temperature=2).numbers["No picture"]
    assert "(exact 0.000)" in explorer.snapshot(temperature=0.5).numbers["Library: mean"]


def test_three_coordinates_are_refused():
    with pytest.raises(ValueError, match="one or two"):
        explorers.playground(gaussian, [0, 0, 0])
