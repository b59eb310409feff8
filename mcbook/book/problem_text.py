"""A written problem as Markdown, for a notebook, a page or a paper."""

from mcbook.book.layout import counted
from mcbook.exercises.problems import Part, Problem


def statement(part: Part) -> str:
    """With its letter and its points."""
    return f"**({part.letter})** *({counted(part.points, 'point')})* {part.text}"


def folded_solution(part: Part) -> str:
    """One that the reader opens."""
    return (
        f"<details><summary>Solution to ({part.letter})</summary>\n\n{part.solution}\n\n</details>"
    )


def in_a_notebook(problem: Problem) -> str:
    """Each part, with its solution under it. A quotation is the one style that all editors show."""
    parts = (
        f"{statement(each)}\n\n<blockquote>{folded_solution(each)}</blockquote>"
        for each in problem.parts
    )
    return "\n\n".join([problem.opening, *parts])
