"""The exercises on the site, each with a form in the place of its cell."""

from collections.abc import Mapping, Sequence
from typing import Any

from markupsafe import Markup

from mcbook import exercises
from mcbook.book.layout import exercise_of, fields_of
from mcbook.book.rendering import render
from mcbook.book.web import cells, prose
from mcbook.exercises import Exercise


def _shown(text: str, exercise: Exercise) -> str:
    """The choices of a question leave its statement, to label their buttons."""
    return text.replace(exercise.statement, exercise.question) if exercise.form else text


def form(exercise: Exercise, links: Mapping[str, str] | None) -> Markup:
    """What to answer in, the hints and the solution."""
    labels = {it: exercise.choices.get(it, "") for it in exercise.form.get("replies", ())}
    return Markup(
        render(
            "exercise.html",
            exercise=exercise,
            stub=prose.code(exercise.stub) if callable(exercise.reference) else "",
            choices={key: prose.inline(words) for key, words in labels.items()},
            hints=[prose.markdown(hint, links=links) for hint in exercise.hints],
            solution=prose.markdown(exercise.solution(), links=links),
        )
    )


def whole(exercise: Exercise, links: Mapping[str, str]) -> Markup:
    """The same under its heading and its statement, away from its chapter."""
    text = _shown(f"### Exercise {exercise.heading}\n\n{exercise.statement}", exercise)
    return prose.markdown(text, links=links, anchors=True) + form(exercise, links)


def on_the_page(shown: Sequence[Any], renderer: cells.Renderer) -> list[Markup]:
    """Each cell's HTML."""
    known, page = exercises.catalog(), list[Markup]()
    for cell in shown:
        if exercise := known.get(exercise_of(cell)):
            page.append(form(exercise, renderer.links))
        elif exercise := known.get(fields_of(cell).get("name", "")):
            page.append(renderer.cell(type(cell)(cell, source=_shown(cell.source, exercise))))
        else:
            page.append(renderer.cell(cell))
    return page
