"""Programs and students' notebooks rely on the names that any release's docs and chapters show."""

import inspect
import typing
from pathlib import Path

import public_names
import pytest

from mcbook.exercises.exercise import Declaration

RECORDS = sorted(Path(__file__).with_name("interface").glob("*.txt"))
LIBRARY = list(public_names.library())
PRESENT = {line.partition("(")[0]: line for line in [*LIBRARY, *public_names.course()]}


def lines(record):
    return record.read_text(encoding="utf-8").splitlines()


def parameters(line):
    listed = line.partition("(")[2].removesuffix(")").replace("<factory>", "...")
    function = eval(f"lambda {listed}: None", {"nan": "nan"})  # A real one is unequal to itself.
    return list(inspect.signature(function).parameters.values())


def honours(present, recorded):
    """Whether every call that suited the recorded line means the same to the present one."""
    if present == recorded:
        return True
    if "(" not in recorded or "(" not in present or recorded.startswith("exercise "):
        return False
    old = [each for each in parameters(recorded) if not each.name.startswith("_")]
    new = parameters(present)
    # A work limit may come to depend on the job, provided that it is never lower than it was.
    limits = {each.name: each for each in new if (each.name, each.default) == ("max_steps", None)}
    old = [each.replace(default=None) if each.name in limits else each for each in old]
    if new and new[-1].kind == new[-1].VAR_KEYWORD and new[-1].name == "declared":
        # The builders of exercises pass these keywords on.
        passed_on = typing.get_type_hints(Declaration).keys() - {each.name for each in new}
        old, new = [each for each in old if each.name not in passed_on], new[:-1]
    by_place = [each for each in old if each.kind != each.KEYWORD_ONLY]
    added = [each for each in new if each not in old]
    return (
        new[: len(by_place)] == by_place
        and all(each in new for each in old)
        and all(each.default is not each.empty for each in added)
    )


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record.stem)
def test_what_a_release_offered_is_still_offered(record):
    now = {line: PRESENT.get(line.partition("(")[0], "") for line in lines(record)}
    assert {old: new for old, new in now.items() if not honours(new, old)} == {}


def test_the_records_have_the_names_that_are_shown_and_no_others():
    """To show a new name is a promise, so it takes a line in the newest record."""
    recorded, words = {it for record in RECORDS for it in lines(record)}, public_names.words_shown()
    shown = {line for line in LIBRARY if public_names.is_shown(line, words)}
    assert sorted(shown - recorded) == []
    assert sorted(it for it in recorded if not public_names.is_shown(it, words)) == []


@pytest.mark.parametrize(
    ("present", "kept"),
    [
        ("f(x, y=1, z=2, *, rng=None, limit=3)", True),
        ("f(x, z=2, y=1, *, rng=None)", False),
        ("f(x, y=2, *, rng=None)", False),
        ("f(point, y=1, *, rng=None)", False),
        ("f(x, *, y=1, rng=None)", False),
        ("f(x, y=1, *, rng=None, limit)", False),
        ("f(x, y=1)", False),
        ("f", False),
        ("", False),
    ],
)
def test_a_signature_may_only_gain_optional_parameters(present, kept):
    assert honours(present, "f(x, y=1, *, rng=None)") == kept


def test_every_public_function_and_class_has_a_docstring():
    found = public_names.objects().items()
    called = {name: each for name, each in found if callable(each) and not typing.get_origin(each)}
    assert [name for name, each in called.items() if not each.__doc__] == []
