"""What the lecturer and the assistants have decided, applied to the marker's own results.

No decision is altered or passed over in silence. One that cannot be used is an error, or is named.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from mcbook.book.chapters import CourseError
from mcbook.book.marking import class_lists, decision_files
from mcbook.book.marking.class_lists import Person, same_id
from mcbook.book.marking.decision_files import ADJUSTMENT, HAND_IN, Decision, Table
from mcbook.book.marking.students import Assignment, Column, Result, Status, Student


def standing(decisions: Sequence[Decision]) -> list[Decision]:
    """Each marker's latest, unless another has seen and replaced it. The lecturer's first."""
    replaced = {key for each in decisions for key in each.get("replaces").split()}
    latest = {it.marker or it.line: it for it in sorted(decisions, key=lambda it: it.get("time"))}
    found = (each for each in latest.values() if each.key not in replaced)
    return sorted(found, key=lambda each: each.marker)


class Decisions:
    """Those in the table at ``path``, and in the files beside it, as they are at this moment."""

    def __init__(self, path: Path, assignment: Assignment) -> None:
        self._assignment, self._table = assignment, Table(path, assignment.stamp)
        others = (Table(it, assignment.stamp, is_own=False) for it in decision_files.beside(path))
        self._all = [each for table in (self._table, *others) for each in table.decisions]

    def owners(self) -> dict[str, Decision]:
        """By a hand-in's label, the decision on whose it is, if the markers agree."""
        rows, found = [it for it in self._all if it.get("question") == HAND_IN and it.get("id")], {}
        for label in {each.get("student") for each in rows}:
            said = standing([each for each in rows if each.get("student") == label])
            if said and (not said[0].marker or len({same_id(it.get("id")) for it in said}) == 1):
                found[label] = said[0]
        return found

    def attach_to(self, students: Sequence[Student]) -> list[str]:
        """Give each student the decisions that name the student. Says which do not count."""
        by_id = {same_id(each.person.id or each.person.name): each for each in students}
        by_person, known = {it.person: it for it in students}, self._assignment.points
        unused = []
        for listed in students:
            listed.decisions = {}
        for each in (it for it in self._all if it.get("question") != HAND_IN):
            # A spreadsheet rounds a long id, and the name must then serve.
            is_by_name = not each.get("id") or "E+" in each.get("id")
            named = (
                class_lists.find(Person("", each.get("student")), by_person) if is_by_name else None
            )
            student = by_person[named] if named else by_id.get(same_id(each.get("id")))
            name, is_made = each.get("question"), each.points is not None or each.get("remarks")
            if student and (name in known or name.casefold() == ADJUSTMENT):
                self._add(student, name if name in known else ADJUSTMENT, each)
            elif is_made and student and name in self._assignment.withdrawn:
                unused.append(f"{each.place} is kept, but does not count: {name} is withdrawn.")
            elif is_made and student:
                raise CourseError(
                    f"{each.place}: there is no question {name!r}; write {ADJUSTMENT}, or one of "
                    f"the ids, which are in order: {', '.join(known)}"
                )
            elif is_made:
                who = each.get("id") or each.get("student")
                raise CourseError(f"{each.place}: no student has the id or the hand-in {who!r}")
        return unused

    def _add(self, student: Student, name: str, decision: Decision) -> None:
        listed = student.decisions.setdefault(name, [])
        if name != ADJUSTMENT and decision.points is not None:
            if (
                not 0
                <= decision.points
                <= (most := decision.out_of or self._assignment.points[name])
            ):
                raise CourseError(
                    f"{decision.place}: the points must be a number from 0 to {most:g}, not "
                    f"{decision.get('points')!r}"
                )
            if not decision.marker and any(it.points is not None for it in listed):
                raise CourseError(f"{decision.place}: this student and question have points above")
        listed.append(decision)

    def apply(self, students: Sequence[Student], columns: Sequence[Column]) -> Iterator[str]:
        """Change the results, and add a row for all that waits. Yields what to report."""
        yield from self.attach_to(students)
        for student in students:
            adjustments = standing(student.decisions.get(ADJUSTMENT, []))
            student.adjustments = [(it.points or 0, it.get("remarks")) for it in adjustments]
            for column in columns:
                student.results[column.name] = _decided(student, column)
                self._keep_row(student, column)
            counted = {each.name for each in columns if not each.is_dropped} | {ADJUSTMENT}
            for name in student.decisions.keys() - counted:
                given = (it for it in standing(student.decisions[name]) if it.points is not None)
                yield from (
                    f"{it.place} is kept, but does not count: {name} does not." for it in given
                )
        listed = {
            it.get("student") for it in self._table.decisions if it.get("question") == HAND_IN
        }
        for label in (each for each in self._assignment.unowned if each not in listed):
            self._table.write(None, {"student": label, "question": HAND_IN})
        with suppress(PermissionError):  # Excel has it open. The next run adds the rows.
            self._table.save()

    def _keep_row(self, student: Student, column: Column) -> None:
        """A row records the answer that it is about, and the points that it is out of."""
        result = student.results[column.name]
        about = {"out of": f"{column.points:g}", "answer seen": result.seen}
        rows = [each for each in student.decisions.get(column.name, []) if not each.marker]
        for row in (each for each in rows if not column.is_dropped):
            self._table.write(
                row.line, {k: it for k, it in about.items() if row.points is None or not row.get(k)}
            )
        if not rows and result.status is Status.CANNOT_TELL:
            who = {"id": student.person.id, "student": student.person.name}
            self._table.write(None, who | {"question": column.name} | about)


def points_of(decision: Decision, column: Column) -> float:
    """In proportion, if the question's points have changed since."""
    return round(
        (decision.points or 0) * column.points / (decision.out_of or column.points or 1), 4
    )


def is_stale(decision: Decision, result: Result) -> bool:
    """Whether it was made about another answer."""
    return decision.get("answer seen") not in ("", result.seen)


def _decided(student: Student, column: Column) -> Result:
    result, made = student.results[column.name], standing(student.decisions.get(column.name, []))
    given = [each for each in made if each.points is not None and not column.is_dropped]
    given = [each for each in given if not is_stale(each, result)] or given
    points = [points_of(each, column) for each in given]
    if len(set(points)) > 1:
        said = ", ".join(
            f"{it.marker or 'your table'} {each:g}" for it, each in zip(given, points, strict=True)
        )
        student.flags.append(f"the markers disagree on {column.name}: {said}")
        if given[0].marker:
            return result._replace(
                status=Status.CANNOT_TELL, points=None, reason="the markers disagree"
            )
        made = [each for each in made if not each.marker]
    remarks = "\n".join(dict.fromkeys(filter(None, (each.get("remarks") for each in made))))
    if not given:
        return result._replace(remarks=remarks or result.remarks)
    result = result._replace(points=points[0], remarks=remarks, parts=given[0].get("parts"))
    if is_stale(given[0], result):
        reason = "the answer has changed since it was marked"
        return result._replace(status=Status.CANNOT_TELL, reason=reason)
    return result._replace(status=Status.DECIDED, reason=f"decided by {given[0].marker or 'you'}")
