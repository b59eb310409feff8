import itertools
import sys
import time

import numpy as np
import pytest
from scipy import stats

from mcbook import exercises, markov
from mcbook.exercises import Exercise, differences, pacing, simulations, time_limit

STICK = exercises.catalog()["start-longest-piece"]


def untouched(size, rng):
    raise NotImplementedError


def dividing(size, rng):
    return size / 0


@pytest.mark.parametrize("answer", [untouched, ..., lambda size, rng: ...])
def test_a_stub_is_not_attempted(answer):
    verdict = STICK.check(answer)
    assert (verdict.passed, verdict.attempted) == (False, False)
    assert verdict.message.startswith("Not attempted")


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (
            dividing,
            "ZeroDivisionError: division by zero. It happened at the line “return size / 0”",
        ),
        (lambda size, rng: sys.exit(), "raised SystemExit"),
        (lambda size, rng: size * ..., "unfinished"),
        (lambda size, rng: None, "returned None"),
        (lambda size, rng: np.log(-rng.random(size)), "holds NaN"),
        (lambda size, rng: rng.random((size, 3)), "wrong shape"),
        (lambda size: 0, "cannot be called as longest_piece(size, rng)"),
        (np.zeros(3), "without calling it"),
        (lambda size, rng: rng.beta(9, 5, size), "too narrow"),
    ],
)
def test_each_kind_of_failure_is_named(answer, words):
    assert words in STICK.check(answer).message


def test_a_wrong_law_is_drawn_against_the_truth():
    verdict = STICK.check(STICK.mistakes["does not sort the cuts"])
    assert verdict.picture.png.startswith(b"\x89PNG")
    assert "<img" in verdict._repr_html_()


def test_an_endless_loop_gets_a_verdict(monkeypatch):
    def endless(size, rng):
        while size:
            size += 1

    monkeypatch.setattr(time_limit, "SECONDS_ALLOWED", 0.1)
    assert "loops never ends" in STICK.check(endless).message


def test_an_endless_loop_is_told_its_input(monkeypatch):
    def waits_for_the_seed(a, b, modulus, seed):
        y, steps = (a * seed + b) % modulus, 1
        while y != seed:
            y, steps = (a * y + b) % modulus, steps + 1
        return steps

    def stuck_on_small_means(mean, rng):
        while mean < 1:
            mean /= 2
        return rng.poisson(mean)

    monkeypatch.setattr(time_limit, "SECONDS_ALLOWED", 1)
    message = exercises.check("random-cycle-length", waits_for_the_seed).message
    assert "working on a = 6, b = 1, N = 200 and seed 2." in message
    trials = [
        exercises.Trial(f"mean {m}", exercises.many_calls(9, m), stats.poisson(m)) for m in (6, 0.7)
    ]
    words = {"right": "", "slips": {}, "hints": [], "explanation": ""}
    exercise = exercises.simulation(stuck_on_small_means, trials=lambda: trials, **words)
    assert "working on mean 0.7." in exercise.check(stuck_on_small_means).message


def test_a_slip_is_not_run_again_for_a_second_attempt():
    calls = []

    def squared(size, rng):
        calls.append(size)
        return rng.random(size) ** 2

    exercise = exercises.simulation(
        lambda size, rng: rng.random(size),
        trials=lambda: [exercises.Trial("your draws", exercises.one_call(2000), stats.uniform())],
        slips={"squares": (squared, "You square it.")},
        right="",
        hints=[],
        explanation="",
    )
    assert exercise.check(lambda size, rng: rng.beta(0.5, 1, size)).mistake == "squares"
    assert exercise.check(lambda size, rng: rng.beta(2, 1, size)).mistake == ""
    assert calls == [2000]


def test_an_interrupt_is_not_swallowed():
    def interrupted(size, rng):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        STICK.check(interrupted)


def test_a_message_shows_nothing_of_the_checkers_inside():
    def message(name, answer):
        return exercises.check(name, answer).message

    assert "namely 0.5+0.866j" in message("start-two-dice", (-1) ** (1 / 3))
    assert "complex, beginning with 0+1j" in message(
        "start-longest-piece", lambda n, _: np.full(n, 1j)
    )
    assert "raised TypeError: draw_block() missing" in message(
        "exactness-read-once", lambda f, _: f()
    )
    assert "but is a function." in message("exactness-read-once", lambda f, _: f)
    assert "type Generator" in message("exactness-read-once", lambda _, rng: rng)
    areas = exercises.computation(
        lambda r: np.pi * r**2,
        cases={f"r = {r}": (r,) for r in (1, 2, 3)},
        **{"right": "", "slips": {}, "hints": [], "explanation": ""},
    )
    assert (
        "relative -8.4e-07: is a constant rounded" in areas.check(lambda r: 3.14159 * r**2).message
    )


def test_an_answers_text_stays_text():
    def answer(size, rng):
        raise ValueError("<script>")

    assert "<script>" not in exercises.check("start-longest-piece", answer)._repr_html_()


def test_an_answer_that_prints_does_not_flood_the_page(capsys):
    def chatty(size, rng):
        print("line\n" * 500, end="")
        return STICK.reference(size, rng)

    assert STICK.check(chatty).passed
    assert capsys.readouterr().out == "line\n" * 10 + "... and 490 more lines\n"


def test_hints_come_one_at_a_time_and_the_solution_on_request():
    exercise = Exercise(judge=None, reference=42, mistakes={}, hints=["A!", "B!"], explanation="C!")
    first, second, third = (exercise.hint() for _ in range(3))
    assert ("A!" in first, "B!" in first, "B!" in second, third) == (True, False, True, second)
    assert "42" not in third
    assert exercise.solution() == "**Answer: 42.**\n\nC!"


@pytest.mark.parametrize("law", [stats.norm(), stats.poisson(2), stats.bernoulli(0.5)])
def test_right_samples_are_refused_no_more_often_than_the_level(law):
    samples = law.rvs((2000, 200), random_state=0).astype(float)
    refusals = sum(not simulations.fits(sample, law, 0.05) for sample in samples)
    assert stats.binomtest(refusals, 2000, 0.05, alternative="greater").pvalue > 1e-4


def test_the_level_keeps_the_promise_to_students():
    assert simulations.LEVEL * simulations.MOST_TRIALS * simulations.TESTS_IN_A_TRIAL < 1e-4


def tilted_coin(tilt):
    """An exercise on a fair coin, and an answer whose share of heads is off by just that much."""
    trial = exercises.Trial("tosses", exercises.one_call(10_000), stats.bernoulli(0.5))

    def answer(size, rng):
        return rng.permutation(size) < (0.5 + tilt) * size

    words = {"right": "", "slips": {}, "hints": [], "explanation": ""}
    return simulations.simulation(answer, trials=lambda: [trial], **words), answer


def test_an_error_too_small_for_one_sample_is_found_by_a_closer_look():
    exercise, answer = tilted_coin(0.012)
    assert simulations.fits(1.0 * answer(10_000, np.random.default_rng(0)), stats.bernoulli(0.5))
    assert "took 160,000 draws" in exercise.check(answer).message


def test_an_answer_that_is_too_slow_for_a_closer_look_is_not_refused(monkeypatch):
    exercise, answer = tilted_coin(0.012)
    monkeypatch.setattr(simulations, "SECONDS_ALLOWED", 0)
    assert exercise.check(answer).passed


def test_a_chain_stands_for_its_matrix():
    matrix = exercises.catalog()["chains-ehrenfest"].reference
    assert exercises.check("chains-ehrenfest", lambda n: markov.MarkovChain(matrix(n))).passed


def test_a_verdict_is_true_only_when_it_passed():
    verdicts = [exercises.check("start-two-dice", answer) for answer in (1 / 6, 1 / 11, ...)]
    assert list(map(bool, verdicts)) == [True, False, False]


@pytest.mark.parametrize(
    "answer", ["1/6", "16.7%", "0,167", " 0.1667 ", "16,7 %", np.matrix([[1 / 6]])]
)
def test_a_typed_number_is_judged_by_its_value(answer):
    assert exercises.check("start-two-dice", answer).passed


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("start-two-dice", (0, 167), "with a point"),
        ("start-two-dice", "1/11", "not equally likely"),
        ("start-two-dice", "1/0", "should be one number"),
        ("start-two-dice", "9^9^9", "should be one number"),
        ("start-two-dice", 5 / 6, "1 minus"),
        ("start-two-dice", 6, "inverse"),
        ("start-two-dice", 16.7, "100 times too large"),
        ("quasi-curse", 2 ^ 10, "exclusive or"),
        ("quasi-curse", "2^10", "Twice the nodes"),
        ("diagnostics-how-long", "80 000", "sixteen times"),
        ("rejection-best-bound", 1.32, "rounded too much"),
    ],
)
def test_what_a_typed_number_is_told(name, answer, words):
    assert words in exercises.check(name, answer).message


def test_a_row_of_a_matrix_is_a_list():
    assert exercises.check("chains-law-after", lambda law, p, k: law * np.matrix(p) ** k).passed


def gaussians(**more):
    trial = exercises.Trial("your draws", exercises.one_call(20_000), stats.Normal())
    words = {"right": "Right.", "slips": {}, "hints": [], "explanation": ""}
    return exercises.simulation(lambda size, rng: None, trials=lambda: [trial], **words)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda n, rng: rng.normal(0.5, 1, n), "shifted up by about 0.5"),
        (lambda n, rng: rng.normal(0, 2, n), "too wide: scaled by about 2"),
        (lambda n, rng: rng.normal(0, 0.5, n), "too narrow"),
        (
            lambda n, rng: stats.truncnorm(-9, 1.5).rvs(n, rng),
            "A tail is missing: none is above 1.5",
        ),
        (lambda n, rng: np.clip(rng.normal(size=n), -1, 9), "The value -1 has a share of 1"),
        (lambda n, rng: np.full(n, 0.25), "Every one is 0.25"),
        (lambda n, rng: np.sort(rng.normal(size=n)), "increasing order"),
        (lambda n, rng: np.diff(rng.normal(size=n + 1)) / 2**0.5, "negatively correlated"),
        (
            lambda n, rng: np.repeat(stats.norm.ppf((rng.permutation(n // 2) + 0.5) / (n // 2)), 2),
            "positively correlated",
        ),
        (lambda n, rng: rng.normal(size=n // 2), "go on until you have enough"),
    ],
)
def test_an_unknown_mistake_is_described(answer, words):
    assert words in gaussians().check(answer).message


def test_a_law_without_a_density_is_drawn_too():
    verdict = exercises.check(
        "metropolis-varying-step", lambda f, spread, x, rng: x + rng.integers(2)
    )
    assert "Distribution function" in verdict.picture.description


@pytest.mark.parametrize("law", [stats.norm(), stats.poisson(2), stats.bernoulli(0.9)])
def test_independent_draws_are_called_dependent_no_more_often_than_the_level(law):
    samples = law.rvs((600, 201), random_state=0).astype(float)
    refusals = sum(bool(differences.of_order(sample, 0.05)) for sample in samples)
    assert stats.binomtest(refusals, 600, 0.1, alternative="greater").pvalue > 1e-4


def test_a_wrong_result_comes_with_its_smallest_input_and_its_relation_to_the_right_one():
    right = exercises.catalog()["chains-ehrenfest"].reference
    message = exercises.check("chains-ehrenfest", lambda n: 3 * right(n)).message
    assert message.startswith("On every input, your result is 3 times what it should be")
    assert "balls = 1, your result is [[0, 3], [3, 0]], but should be [[0, 1], [1, 0]]" in message
    message = exercises.check("chains-law-after", lambda law, p, k: law).message
    assert "initial = [0.5, 0.2, 0.3], matrix = [[0.1, 0.9, 0]" in message
    assert "right on 1 of the 3" in message


def test_a_row_that_does_not_sum_to_one_is_named():
    def both_ways(n):
        return (np.eye(n + 1, k=1) + np.eye(n + 1, k=-1)) / 2

    assert (
        "A row of your matrix sums to 0.5" in exercises.check("chains-ehrenfest", both_ways).message
    )


@pytest.mark.parametrize(
    ("results", "mistake"),
    [([2, 4, 6, 0], "doubles"), ([2, 4, 0, 0], ""), ([2, 2, 3, 0], ""), ([2, 4, 3, 4], "")],
)
def test_a_slip_is_suggested_when_it_accounts_for_all_inputs_but_one(results, mistake):
    exercise = exercises.computation(
        lambda k: k,
        cases={f"k = {k}": (k,) for k in (1, 2, 3, 4)},
        slips={"doubles": (lambda k: 2 * k, "Twice too much.")},
        right="",
        hints=[],
        explanation="",
    )
    verdict = exercise.check(lambda k: results[k - 1])
    assert verdict.mistake == mistake
    assert "but should be" in verdict.message


@pytest.mark.parametrize(("shift", "passed"), [(0, True), (1, False)])
def test_a_slow_answer_is_judged_on_fewer_draws(monkeypatch, shift, passed):
    clock, sizes = [0.0], []
    monkeypatch.setattr(time, "thread_time", lambda: clock[0])

    def slow(size, rng):
        clock[0] += size / 100
        sizes.append(size)
        return rng.normal(shift, 1, size)

    verdict = gaussians().check(slow)
    assert (verdict.passed, "judged on 1/32" in verdict.message) == (passed, passed)
    assert sizes[-1] / 100 <= pacing.SECONDS_FOR_TRIALS


def test_an_answer_that_returns_is_not_told_that_it_never_does(monkeypatch):
    def dawdling(mean, rng):
        time.sleep(0.002)
        return rng.poisson(mean)

    monkeypatch.setattr(time_limit, "SECONDS_ALLOWED", 1)
    assert "does return, but is too slow" in exercises.check("inversion-poisson", dawdling).message


@pytest.mark.parametrize("answer", [2, 2.0, "2", "(2)", "Step 2", np.int64(2)])
def test_a_false_step_may_be_named_in_any_plain_way(answer):
    replies = {1: "Sound.", 2: "Found.", 3: "Too late."}
    exercise = exercises.false_step(2, replies=replies, hints=["?"], explanation="!")
    assert exercise.check(answer).message == "Found."
    assert exercise.check(3).mistake == "blames step 3"
    assert not any(exercise.check(wrong) for wrong in [-2, 2.5, 4, "2 or 3", (2, 3)])


def test_every_order_that_makes_a_proof_passes():
    needs = {"ac": "c uses a.", "bc": "c uses b."}
    exercise = exercises.ordering(
        "abc", needs=needs, false={"d": "False."}, right="Yes.", hints=["?"], explanation="!"
    )
    passing = [order for order in itertools.permutations("abc") if exercise.check(order)]
    assert passing == [("a", "b", "c"), ("b", "a", "c")]
    assert exercise.check("A, C, B").message == "c uses b."
    assert exercise.check("abdc").message == "False."
    assert "(b) is missing" in exercise.check("ac").message
    assert "(a) is there 2 times" in exercise.check("aabc").message
