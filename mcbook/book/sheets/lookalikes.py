"""Signs that a student's wrong numbers are the right ones of another version."""

from collections.abc import Iterator, Mapping
from typing import Any

from mcbook.book.marking.students import Result, Status
from mcbook.book.sheets.key import Key
from mcbook.exercises import typed


def _right_for(given: Any, forms: list[dict[str, Any]]) -> set[int]:
    values = typed.readings(given) if isinstance(given, str) else [given]
    return {
        k
        for k, form in enumerate(forms)
        for value in values
        if isinstance(value, int | float) and abs(value - form["value"]) <= form["within"]
    }


def flags(key: Key, results: Mapping[str, Result]) -> Iterator[str]:
    """One wrong number may be anybody's by chance. So it takes two, or all that were given."""
    right_for, wrong, are_own_slips = [], [], True
    for question in (each for each in key.sheet.questions if each.exercise):
        usual, result = key.sheet.exercises[question.exercise], results[question.name]
        if usual.family and usual.kind == "number" and result.given is not None:
            # The places of the copies, and after them that of the chapter's own version.
            versions = [*(key.exercise(copy, question) for copy in key.copies), usual]
            right_for.append(_right_for(result.given, [each.form for each in versions]))
            if result.status is Status.WRONG:
                wrong.append(right_for[-1])
                are_own_slips &= result.mistake in usual.mistakes
    suspects = []
    for k in sorted(set[int]().union(*wrong)):
        fitting, fits_all = sum(k in it for it in wrong), all(k in it for it in right_for)
        is_much = fitting >= 3 or (fitting == 2 and 2 * fitting >= len(right_for))
        if (fits_all and len(right_for) > 1) or ((fits_all or is_much) and not are_own_slips):
            suspects.append((fitting, k))
    most = [k for fitting, k in suspects if fitting == max(suspects)[0]]
    if len(key.copies) in most:
        yield "the answers are those of the chapter's own numbers"
    elif most:
        names = " or ".join(key.whose(key.copies[k]) for k in most[:3])
        yield f"the answers are another student's: they are right for {names}"
