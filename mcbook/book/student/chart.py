"""A student's standing as a picture: a row for each chapter, and a mark for each exercise."""

import math

from mcbook.book.student.progress import COLUMNS, Standing
from mcbook.plots import marks
from mcbook.plots.picture import Picture, finish
from mcbook.plots.style import MUTED, PROPOSAL, WRONG, new_figure, styled

_LOOKS = {"solved": (PROPOSAL, "o"), "tried": (WRONG, "X"), "untouched": (MUTED, ".")}


def chart(standing: Standing) -> Picture:
    """Two columns of chapters, under the totals and the advice."""
    rows = max(1, math.ceil(len(standing.chapters) / 2))
    most = max((len(chapter.states) for chapter in standing.chapters), default=1)
    words = [standing.summary, standing.advice, *standing.problems]
    with styled():
        figure, canvas = new_figure(0.6 + 0.27 * rows + 0.22 * len(words))
        figure.suptitle(
            "\n".join(words), x=0.01, ha="left", fontsize=11, wrap=True, parse_math=False
        )
        for side, axes in enumerate(figure.subplots(1, 2)):
            chapters = standing.chapters[side * rows : (side + 1) * rows]
            axes.set(xlim=(-0.6, most - 0.4), ylim=(rows - 0.4, -0.6), xticks=[])
            axes.set_yticks(range(len(chapters)), [chapter.title for chapter in chapters])
            axes.tick_params(length=0)
            axes.spines[:].set_visible(False)
            for row, chapter in enumerate(chapters):
                for name, (colour, marker) in _LOOKS.items():
                    places = [
                        k for k, each in enumerate(chapter.states.values()) if each in COLUMNS[name]
                    ]
                    marks.dots(axes, (places, [row] * len(places)), colour, 10, marker=marker)
        marks.key(figure, _LOOKS)
        return finish(canvas, " ".join(words))
