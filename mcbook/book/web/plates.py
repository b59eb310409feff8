"""An explorer on paper: its picture at a few settings, one under another."""

import os
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from mcbook import course, explorers
from mcbook.book.web.cells import embedded
from mcbook.book.web.resources import render
from mcbook.explorers.explorer import lazy_stages
from mcbook.plots.picture import compact


@cache
def chosen_settings() -> dict[str, list[dict[str, Any]]]:
    """For each explorer, what its chapter's printed.toml lists."""
    files = [it for root in reversed(course.__path__) for it in Path(root).glob("*/printed.toml")]
    return {k: v for file in files for k, v in tomllib.loads(file.read_text("utf-8")).items()}


@contextmanager
def _sharply() -> Iterator[None]:
    """Draw about 290 dots to the printed inch."""
    before, os.environ["MCBOOK_DENSITY"] = os.environ.get("MCBOOK_DENSITY", ""), "2"
    try:
        yield
    finally:
        os.environ["MCBOOK_DENSITY"] = before


def plate(name: str) -> Markup:
    """The settings that differ between the frames are in bold."""
    with _sharply(), lazy_stages():
        explorer = explorers.show(name)
        usual = {key: widget.value for key, widget in explorer.controls.items()}
        usual |= {"seed": 0} if explorer.is_random else {}
        labels = {key: widget.description for key, widget in explorer.controls.items()}
        shots, words = [], []
        for setting in chosen_settings().get(name, [{}]):
            shown = explorer.snapshot(**usual | setting).settings
            explorer.settle()
            shots.append(explorer.snapshot())
            words.append({labels[key]: shown[key] for key in shown})
            words[-1] |= {"Seed": "another"} if setting.get("seed") else {}
    frames = [
        {
            "picture": embedded("image/png", compact(shot.image)),
            "settings": [
                (label, value, any(other.get(label) != value for other in words))
                for label, value in said.items()
            ],
            "numbers": shot.numbers,
        }
        for shot, said in zip(shots, words, strict=True)
    ]
    return Markup(render("plate.html", explorer=explorer, frames=frames))
