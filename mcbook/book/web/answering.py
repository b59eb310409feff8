"""The exercises on the site, each with a form in the place of its cell."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from mcbook import exercises
from mcbook.book import problem_text
from mcbook.book.layout import exercise_of, fields_of
from mcbook.book.rendering import render
from mcbook.book.web import cells, prose
from mcbook.book.web.links import Links
from mcbook.exercises import Exercise, problems
from mcbook.exercises.problems import Problem

_NOT_IT = "Check each step, or open the solution."


def _shown(text: str, exercise: Exercise) -> str:
    """The choices of a question leave its statement, to label their buttons."""
    return text.replace(exercise.statement, exercise.question) if exercise.form else text


def form(exercise: Exercise, links: Links, *, has_stub: bool = True) -> Markup:
    """What to answer in, the hints and the solution."""
    labels = {it: exercise.choices.get(it, "") for it in exercise.form.get("replies", ())}
    return Markup(
        render(
            "exercise.html",
            exercise=exercise,
            stub=prose.code(exercise.stub) if callable(exercise.reference) and has_stub else "",
            choices={key: prose.inline(words) for key, words in labels.items()},
            hints=[prose.markdown(hint, links) for hint in exercise.hints],
            solution=prose.markdown(exercise.solution(), links),
        )
    )


def _problem(problem: Problem, links: Links) -> Markup:
    """A page cannot run Python, so it asks for a formula's value at one point."""
    parts = [
        {
            "name": f"{problem.name}-{each.letter}",
            "letter": each.letter,
            "statement": prose.markdown(problem_text.statement(each), links),
            "form": each.check and each.as_number().form | {"otherwise": _NOT_IT},
            "values_tried": each.words_for(tuple(it[0] for it in each.trials.values())),
            "solution": prose.markdown(problem_text.folded_solution(each), links),
        }
        for each in problem.parts
    ]
    opening = prose.markdown(problem.opening, links, anchors=True)
    return Markup(render("problem.html", opening=opening, parts=parts))


def whole(exercise: Exercise | Problem, links: Links) -> Markup:
    """An exercise under its heading and its statement, away from its chapter; or a problem."""
    if isinstance(exercise, Problem):
        return _problem(exercise, links)
    text = _shown(f"### Exercise {exercise.heading}\n\n{exercise.statement}", exercise)
    return prose.markdown(text, links, anchors=True) + form(exercise, links)


def on_the_page(shown: Sequence[Any], renderer: cells.Renderer) -> list[Markup]:
    """Each cell's HTML. A cell that the lecturer has written or changed is never replaced."""
    known, page = exercises.catalog(), list[Markup]()
    for cell in shown:
        is_built, fields = cells.is_built(cell), fields_of(cell)
        if problem := is_built and problems.everything().get(fields.get("problem", "")):
            page += [_problem(problem, renderer.links)] if cell.cell_type == "markdown" else []
        elif exercise := known.get(exercise_of(cell)):
            page += [] if is_built else [renderer.cell(cell)]
            page.append(form(exercise, renderer.links, has_stub=is_built))
        elif exercise := known.get(fields.get("name", "")):
            page.append(renderer.cell(type(cell)(cell, source=_shown(cell.source, exercise))))
        else:
            page.append(renderer.cell(cell))
    return page
