"""Every family over 200 seeds, against calculations in the chapters' tests that share no code."""

import html
import json
import re
from collections import Counter

import numpy as np
import pytest
from chapter_code import other_answer
from family_methods import by_other_methods

from mcbook import exercises
from mcbook.exercises import families

CATALOG = exercises.catalog()
FAMILIES = [name for name, each in CATALOG.items() if each.family]
LETTERED = [name for name, each in CATALOG.items() if isinstance(each.reference, str)]


def test_there_are_fifty_and_two_in_each_chapter():
    counts = Counter(int(CATALOG[name].number.partition(".")[0]) for name in FAMILIES)
    assert len(FAMILIES) >= 50
    assert [chapter for chapter in range(1, 21) if counts[chapter] < 2] == []


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family(name):
    usual, answers = CATALOG[name], []
    assert usual.check(other_answer(name)())
    drawn = {json.dumps(families.draw(usual, np.random.default_rng(seed))) for seed in range(200)}
    for numbers in map(json.loads, sorted(drawn)):
        member, exact = families.version(usual, numbers), other_answer(name)(**numbers)
        within = member.form["within"]
        assert member.reference == pytest.approx(exact, abs=within / 10), numbers
        assert member.check(exact)
        for method, value in by_other_methods(name, member, exact, numbers).items():
            assert member.check(value), (method, numbers)
        assert not member.check(usual.reference)
        assert len(member.mistakes) >= 2
        for mistake, wrong in member.mistakes.items():
            assert abs(wrong - exact) > within
            assert member.check(wrong).mistake == mistake, numbers
        assert member.statement != usual.statement
        words = [member.statement, member.solution(), *member.hints]
        words += [member.form["right"], *(it for _, it, _ in member.form["slips"])]
        assert not re.search(
            r"\d\.\d{9}|\d[eE][-+]\d\d|[-+] -|\bnan\b|np\.(float|int)|\f|\t", " ".join(words)
        )
        answers.append((exact, within))
    distinct = []
    for exact, within in sorted(answers):
        distinct += [exact] if not distinct or exact - distinct[-1] > within else []
    assert len(distinct) >= 20, "too few answers differ by more than the tolerance"


@pytest.mark.parametrize("name", LETTERED)
def test_choices_and_steps_are_shuffled_with_their_replies(name):
    usual, rights = CATALOG[name], set()
    items = usual.choices
    for seed in range(30):
        member = exercises.another(name, rng=seed)
        letter_of = {words: it for it, words in member.choices.items()}
        assert member.reference == "".join(letter_of[items[it]] for it in usual.reference)
        assert member.check(member.reference)
        assert all(member.check(it).mistake == slip for slip, it in member.mistakes.items())
        named = [re.findall(r"\(([a-e])\)", it.solution()) for it in (usual, member)]
        assert [letter_of[items[it]] for it in named[0]] == named[1]
        rights.add(member.reference)
    assert len(rights) >= len(items)


@pytest.mark.parametrize("name", CATALOG)
def test_a_statement_stands_apart_from_its_chapter(name):
    words = " ".join(re.sub(r"\$[^$]*\$", "", CATALOG[name].statement).split())
    assert len(words) > 30
    for recalled in re.findall(r"(\w+ [\d.]+) says", words):
        words = words.replace(recalled, "")
    leaning = r"(?i)\b(as defined|model|approximation) above|\bthis (section|chapter|sense)\b"
    assert not re.search(rf"{leaning}|read on|(Theorem|Lemma|Proposition|section) \d", words)


def test_practice_has_its_own_statement_hints_and_verdicts():
    practice = exercises.another("metropolis-by-hand", rng=1)
    assert practice._repr_markdown_() == practice.statement
    assert "Hint 1 of 2" in practice.hint()
    assert "Hint 2 of" not in exercises.another("metropolis-by-hand", rng=1).hint()
    verdict = practice.check(practice.reference)
    assert (verdict.passed, verdict.exercise) == (True, "")  # So it is not counted as progress.
    alone = exercises.another("metropolis-poisson-walk")
    assert "only one version" in alone.statement
    assert "another one" not in alone.check(lambda *_: 0)._repr_markdown_()


def test_a_verdict_leads_to_practice_whose_numbers_stay_until_others_are_asked_for():
    name, names = "metropolis-by-hand", {"exercises": exercises}

    def offered(shown):
        return html.unescape(re.search(r"like it, run <code>(.*?)</code>", shown)[1])

    assert "like it" not in exercises.check(name, ...)._repr_html_()
    assert "like it" not in exercises.check("start-longest-piece", len)._repr_html_()
    code, seen = offered(exercises.check(name, 0.75)._repr_html_()), {CATALOG[name].statement}
    for _ in range(10):
        stub = eval(code, names)
        assert stub._repr_html_() is None  # So that the statement is shown, as Markdown.
        assert stub.statement in stub._repr_markdown_()
        assert stub.statement not in seen
        seen.add(stub.statement)
        here, left, right = re.search(r"weights (\d+), (\d+), (\d+)", stub.statement).group(2, 1, 3)
        exercises.practice.numbered.cache_clear()  # As after a restart.
        verdict = eval(code.replace("...", f"1 - ({left} + {right}) / (2 * {here})"), names)
        assert (verdict.passed, verdict.exercise, verdict.statement) == (True, "", stub.statement)
        code = offered(verdict._repr_markdown_())
    assert exercises.another(name).statement == exercises.another(name, 1).statement
    assert ["Hint 2" in exercises.another(name, 3).hint() for _ in range(2)] == [False, True]


def twice(n=1):
    slips = {"forgets": (n, "Double it.")}
    return exercises.number_question(
        2 * n, within=0.1, right="", slips=slips, hints=[], explanation="", statement=f"2 × {n}?"
    )


@pytest.mark.parametrize(
    ("choices", "words"),
    [({}, "give some values"), ({"m": [2]}, "no parameter m"), ({"n": [len]}, "must be numbers")],
)
def test_an_authors_mistake_is_named(choices, words):
    with pytest.raises((TypeError, ValueError), match=words):
        exercises.family(twice, **choices)


def test_numbers_that_hide_a_slip_or_repeat_the_default_are_never_drawn(rng):
    usual = exercises.family(twice, n=[0, 1, 5])
    assert {families.draw(usual, rng)["n"] for _ in range(30)} == {5}
    with pytest.raises(ValueError, match="no other numbers"):
        families.draw(exercises.family(twice, n=[0, 1]), rng)
