"""A week's tutorial sheet, and its solutions apart, with the chapters' own numbers."""

from collections.abc import Iterator
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.marking.class_lists import Person
from mcbook.book.plan import Plan
from mcbook.book.sheets import key as keys
from mcbook.book.sheets import papers, sheet_file
from mcbook.book.web import pdf
from mcbook.exercises import problems


def sheet_of(course: Plan, number: int) -> sheet_file.Sheet:
    """What the week lists, or else the problems of its chapters."""
    weeks = [each for each in course.weeks if each.heading]
    if number > len(weeks):
        raise CourseError(f"this course has no week {number}; name one that has, with --course")
    stems = [each.path.stem for each in weeks[number - 1].entries]
    names = weeks[number - 1].tutorial or [
        name for name, each in problems.everything().items() if each.chapter in stems
    ]
    if not names:
        raise CourseError(f'week {number} has no problems; give it tutorial = ["NAME", ...]')
    return sheet_file.of_names(weeks[number - 1].heading, names)


def write(path: Path, course: Plan, number: int) -> Iterator[str]:
    """The solutions go beside ``path``. Yields what to tell the lecturer."""
    key = keys.new(sheet_of(course, number), has_roster=False)
    key.copies = [keys.Copy(Person("A"), "", {each.name: {} for each in key.sheet.questions})]
    for target in (path, path.with_stem(f"{path.stem}-solutions")):
        yield pdf.write(target, papers.page(key, key.copies[0], target != path, course.title))
