"""An exercise whose numbers are drawn from a seed, and other versions of any exercise."""

import inspect
import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from mcbook.exercises import lettering
from mcbook.exercises.exercise import Exercise

#: What tells one version from another. It is empty for an exercise that has only one.
Numbers: TypeAlias = dict[str, Any]
_MOST_DRAWS = 2000


class _Family:
    def __init__(self, make: Callable[..., Exercise | None], choices: Mapping[str, Any]) -> None:
        self.choices, self.make = {name: list(each) for name, each in choices.items()}, make
        self._made: dict[str, Exercise | None] = {}

    def member(self, numbers: Numbers) -> Exercise | None:
        given = {name: _plain(numbers[name]) for name in sorted(numbers)}
        if (key := repr(given)) not in self._made:
            self._made[key] = self.make(**given)
        return self._made[key]


def family(make: Callable[..., Exercise | None], **choices: Sequence[Any]) -> Exercise:
    """An exercise that can be set with other numbers: the one that ``make()`` gives by default.

    Another member is ``make`` with one value drawn from each of the ``choices``. Those are numbers,
    texts, or tuples of them. ``make`` must give a ``statement``, and may return None to refuse some
    numbers. Also refused are those whose answer is the default's, and those at which a slip could
    be taken for the answer, or for another slip.

    >>> from mcbook.exercises import number_question
    >>> def sixes(dice=2):
    ...     return number_question(
    ...         dice / 6,
    ...         within=0.001,
    ...         statement=f"What is the mean number of sixes among {dice} dice?",
    ...         right="Means add up.",
    ...         slips={"asks for a six": (1 - (5 / 6) ** dice, "That is the chance of a six.")},
    ...         hints=["Take one die first."],
    ...         explanation=f"Each of the {dice} dice adds 1/6.",
    ...     )
    >>> family(sixes, dice=range(2, 30)).check(1 / 3)
    Correct. Means add up.
    """
    parameters = inspect.signature(make).parameters
    for name in choices.keys() - parameters.keys():
        raise TypeError(f"{make.__name__} has no parameter {name}")
    for name in (name for name, each in parameters.items() if each.default is each.empty):
        raise TypeError(f"give {name} a default in {make.__name__}: the defaults are one member")
    found = _Family(make, choices)
    if not found.choices or not all(found.choices.values()):
        raise ValueError("give some values for a parameter, as in family(make, size=range(2, 30))")
    _plain(list(found.choices.values()))
    if (usual := make()) is None or not usual.statement:
        raise ValueError(f"{make.__name__}() must return an exercise that has a statement")
    usual.family = found
    return usual


def _plain(value: Any) -> Any:
    """The same whether or not it has been through a JSON file."""
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if isinstance(value, list | tuple):
        return tuple(map(_plain, value))
    if not isinstance(value, int | float | str):
        raise TypeError(f"a family's values must be numbers, texts or tuples, not {value!r}")
    return value


def draw(exercise: Exercise, rng: np.random.Generator) -> Numbers:
    """A version: a family's numbers, or an order for lettered choices or steps, or both."""
    numbers: Numbers = {}
    if found := exercise.family:
        for _ in range(_MOST_DRAWS):
            numbers = {k: _plain(it[rng.integers(len(it))]) for k, it in found.choices.items()}
            if (member := found.member(numbers)) and _is_fair(member, exercise):
                break
        else:
            raise ValueError(
                "no other numbers will do: each set is refused, has the default's answer, or has a "
                "slip too near the answer or another slip"
            )
    if (drawn := version(exercise, numbers)).is_lettered:
        numbers[lettering.KEY] = "".join(rng.permutation(list(drawn.choices)))
    return numbers


def version(exercise: Exercise, numbers: Numbers) -> Exercise:
    """The exercise with what ``draw`` gave."""
    own = {name: value for name, value in numbers.items() if name != lettering.KEY}
    member = (exercise.family and exercise.family.member(own)) if own else exercise
    if not member:
        raise ValueError(f"it has no version with the numbers {own}")
    return lettering.shuffled(member, numbers[lettering.KEY]) if own != numbers else member


def _is_fair(member: Exercise, usual: Exercise) -> bool:
    """Each answer that has a meaning must be told from the others, however it is rounded."""
    if member.kind != "number":
        return True
    slips, within = member.form["slips"], member.form["within"]
    others = [usual.reference, *(wrong for wrong, _, _ in slips)]
    return all(abs(member.reference - each) >= 2 * within for each in others) and all(
        abs(one - other) > slack + other_slack
        for (one, _, slack), (other, _, other_slack) in itertools.combinations(slips, 2)
    )
