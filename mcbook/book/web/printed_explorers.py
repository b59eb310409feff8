"""An explorer on paper: its picture at a few settings, one under another."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from markupsafe import Markup

from mcbook import explorers
from mcbook.book.rendering import render
from mcbook.book.web.links import embedded
from mcbook.explorers.explorer import lazy_stages
from mcbook.plots.picture import compact


@contextmanager
def _at_print_density() -> Iterator[None]:
    """Draw about 290 dots to the printed inch."""
    before, os.environ["MCBOOK_DENSITY"] = os.environ.get("MCBOOK_DENSITY", ""), "2"
    try:
        yield
    finally:
        os.environ["MCBOOK_DENSITY"] = before


def figure(name: str) -> Markup:
    """The settings that differ between the frames are in bold."""
    with _at_print_density(), lazy_stages():
        explorer = explorers.show(name)
        usual = {key: widget.value for key, widget in explorer.controls.items()}
        usual |= {"seed": 0} if explorer.is_random else {}
        labels = {key: widget.description for key, widget in explorer.controls.items()}
        snapshots, words = [], []
        for setting in explorer.printed:
            shown = explorer.snapshot(**usual | setting).settings
            explorer.settle()
            snapshots.append(explorer.snapshot())
            words.append({labels[key]: shown[key] for key in shown})
            words[-1] |= {"Seed": "another"} if setting.get("seed") else {}
    frames = [
        {
            "picture": embedded("image/png", compact(snapshot.image)),
            "settings": [
                (label, value, any(other.get(label) != value for other in words))
                for label, value in said.items()
            ],
            "numbers": snapshot.numbers,
        }
        for snapshot, said in zip(snapshots, words, strict=True)
    ]
    return Markup(render("printed-explorer.html", explorer=explorer, frames=frames))
