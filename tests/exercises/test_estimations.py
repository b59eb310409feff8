"""An exercise that asks for a random estimate of a small number."""

import pytest

from mcbook import exercises

TINY = 1e-20


def scale(size, rng):
    return TINY * rng.exponential(size=size)


def mean(size, rng):
    return scale(size, rng).mean()


def total(size, rng):
    return scale(size, rng).sum()


EXERCISE = exercises.estimation(
    mean,
    cases=lambda: {"10,000 draws": ((10_000,), TINY)},
    factor=1.1,
    right="Yes.",
    slips={"adds": (total, "Divide by the size."), "no hit": (lambda *_: 0.0, "Nothing hit.")},
    hints=["Average."],
    explanation="The law of large numbers.",
)


def test_a_right_estimate_passes_and_each_slip_is_named():
    assert EXERCISE.check(mean).passed
    assert EXERCISE.check(total).mistake == "adds"
    assert EXERCISE.check(lambda size, rng: 0).mistake == "no hit"


@pytest.mark.parametrize("factor", [-1, 0.8, 1.25, float("nan"), float("inf")])
def test_any_other_estimate_is_refused_with_no_slips_name(factor):
    verdict = EXERCISE.check(lambda size, rng: factor * TINY)
    assert not verdict.passed
    assert verdict.mistake not in EXERCISE.mistakes


def test_the_solution_has_the_helpers_that_it_calls():
    assert EXERCISE.solution().index("def scale(") < EXERCISE.solution().index("def mean(")
