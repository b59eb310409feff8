"""A written problem as Markdown, for a notebook, a page or a paper."""

from mcbook.book.layout import counted
from mcbook.exercises.problems import Part, Problem

#: A notebook has no style sheet of ours, and a solution must stand apart from the next part.
_INDENTED = ' style="margin:0 0 1.5em 2em"'


def statement(part: Part) -> str:
    """With its letter and its points."""
    return f"**({part.letter})** *({counted(part.points, 'point')})* {part.text}"


def folded_solution(part: Part, attributes: str = "") -> str:
    """One that the reader opens."""
    summary = f"<summary>Solution to ({part.letter})</summary>"
    return f"<details{attributes}>{summary}\n\n{part.solution}\n\n</details>"


def in_a_notebook(problem: Problem) -> str:
    """Each part, with its solution under it."""
    parts = (f"{statement(each)}\n\n{folded_solution(each, _INDENTED)}" for each in problem.parts)
    return "\n\n".join([problem.opening, *parts])
