"""Notebooks in students' styles, and generated ones, to hold the marker against a plain kernel."""

import random
import re
import tomllib
from pathlib import Path

import classroom

DICE = "start-two-dice"
IMPORTS = "import numpy as np\nfrom mcbook import exercises, explorers"
#: The files that are handed in beside every notebook.
FILES = {
    "dice.py": "def seven():\n    return K / 36\n",
    "tools/__init__.py": "",
    "tools/counting.py": "WAYS = K\n",
    "data/ways.txt": "K 36\n",
    "script.py": f"from mcbook import exercises\nprint(exercises.check('{DICE}', K / 36))\n",
}
STYLES = tomllib.loads((Path(__file__).parents[1] / "book/marking/styles.toml").read_text("utf-8"))


def files(ways):
    return {name: text.replace("K", str(ways)) for name, text in FILES.items()}


def notebook(style, ways):
    text = re.sub(r"\bK\b", str(ways), re.sub(r"\bP\b", "(K / 36)", style))
    text = text.replace("CHECK(", f"exercises.check('{DICE}', ")
    return _of_cells(text.rstrip().split("\n# %%\n"))


def _of_cells(sources):
    cells = [classroom.code(each) | {"id": f"c{k}"} for k, each in enumerate([IMPORTS, *sources])]
    return {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}


#: Each changes, or seems to change, what the names a, b and c hold.
_STEPS = [
    "{x} = [{n}]",
    "{x} = {y}",
    "{x} = list({y})",
    "{x}[0] = {n}",
    "{x}[:] = [{y}[0] + {n}]",
    "held['it'] = {x}",
    "held['it'][0] += {n}",
    "bump({x})",
    "def bump(z):\n    z[0] += {n}",
    "{x} = [{x}[k] + {n} for k in range(1)]",
    "np.save('kept.npy', {x})",
    "{x} = np.load('kept.npy').tolist()",
    "globals()['{x}'] = [{n}]",
    "%time {x}[0] += {n}",
    "{x}[0] += int(rng.integers(2))",
    "rng.random()",
    "1 / ({x}[0] % 2)",
    "{x} = (",
]
#: For each name, an exercise with its right answer.
_ASKED = {
    "a": (DICE, "1 / 6"),
    "b": ("start-tenfold", "'c'"),
    "c": ("metropolis-which-rule", "'c'"),
}


def generated(seed):
    """A random program. Each exercise is answered rightly if one of its numbers ends up even."""
    rng = random.Random(seed)
    cells = ["a, b, c = [0], [0], [0]\nheld = {'it': a}\nrng = np.random.default_rng(1)"]
    for _ in range(15):
        steps = rng.choices(_STEPS, k=rng.randint(1, 3))
        values = (
            {"x": rng.choice("abc"), "y": rng.choice("abc"), "n": rng.randint(1, 3)} for _ in steps
        )
        cells.append(
            "\n".join(step.format(**each) for step, each in zip(steps, values, strict=True))
        )
    for x, (name, right) in _ASKED.items():
        cells.insert(
            rng.randint(8, len(cells)), f"exercises.check('{name}', 9 if {x}[0] % 2 else {right})"
        )
    return _of_cells(cells)
