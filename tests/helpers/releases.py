"""The notebooks of earlier releases, made again from the history that the package carries."""

import json
from pathlib import Path

from mcbook.book import chapters, edition, history

#: For each release, the fingerprint that each of its notebooks had.
FINGERPRINTS = json.loads((Path(__file__).parents[1] / "interface/editions.json").read_bytes())


def notebook(release, chapter):
    """The chapter as that release shipped it, without its outputs."""
    fingerprint = FINGERPRINTS[release][chapter]
    cells = history.editions(chapters.find(chapter, chapters.shipped_notebooks()))[fingerprint]
    unrun = {"outputs": [], "execution_count": None}
    made = {
        "cells": [cell | (unrun if cell["cell_type"] == "code" else {}) for cell in cells],
        "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    edition.stamp(chapter, made)
    assert edition.recorded(made) == fingerprint
    return made
