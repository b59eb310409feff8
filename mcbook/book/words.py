"""The fixed words that students read on a sheet and in its feedback. A sheet may replace any."""

WORDS = {
    "language": "en",
    "question": "Question",
    "point": "point",
    "points": "points",
    "version": "Version",
    "copy": "Copy",
    "keep": "keep this line",
    "how": (
        "Write each answer in its cell, and run the cell. You are told only whether the answer has "
        "the right form. Before you hand this notebook in, choose **Kernel ▸ Restart Kernel and "
        "Run All Cells**, and save it. The numbers may differ from a friend's, and from the "
        "chapter's."
    ),
    "write_here": "*Write your answer here. You may add cells under this one.*",
    "accepted": "",
    "unanswered": "",
    "refused": "",
    "unchecked": "Your answer is noted. Its form is not checked, since mcbook is not installed.",
    "name": "Name",
    "number": "Number",
    "answer": "Answer",
    "solutions": "solutions",
    "step": "Step",
    "decimal": "Write a decimal number. A fraction or a formula would be misread.",
    "feedback": "Feedback for",
    "of": "of",
    "rule": "Each cell was run in order in a fresh kernel. Cells count from 1, text included.",
    "right": "Correct.",
    "wrong": "Wrong.",
    "blank": "You gave no answer.",
    "waiting": "not yet marked",
    "you_answered": "You answered",
    "decided": "Marked by the lecturer.",
    "widened": "The lecturer has widened the tolerance.",
    "credited": "The lecturer gives part credit for this answer.",
    "dropped": "The lecturer has dropped this question for everyone.",
    "adjustment": "Adjustment",
    "solution": "Worked solution",
}
