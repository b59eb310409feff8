"""The explorer of the slice sampler."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook.explorers import Explorer, Readout, compiled, ladder, timeline, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, WRONG, marks
from mcbook.typing import Floats

WIDTHS, _STEPS, _SHOWN = (0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300), 5000, 40


@compiled
def density(x: float) -> float:
    """A third of N(-2, 0.5²), and two thirds of N(1.5, 1)."""
    return (
        (math.exp(-2 * (x + 2) ** 2) + math.exp(-((x - 1.5) ** 2) / 2))
        * 2
        / 3
        / math.sqrt(2 * math.pi)
    )


@compiled
def _walk(width: float, rng: np.random.Generator, rows: Floats) -> None:
    """A row has the new state, the cost, the height, the window and the rejected points."""
    x = 1.0
    for row in rows:
        height, low, cost, refused = density(x) * rng.random(), x - width * rng.random(), 3, 0
        high = low + width
        while density(low) > height:
            low, cost = low - width, cost + 1
        while density(high) > height:
            high, cost = high + width, cost + 1
        row[2], row[3], row[4] = height, low, high
        y = rng.uniform(low, high)
        while density(y) <= height:
            low, high = (y, high) if y < x else (low, y)
            row[min(5 + refused, len(row) - 1)], refused = y, refused + 1
            y = rng.uniform(low, high)
        row[0], row[1], x = y, cost + refused, y


@lru_cache(maxsize=2)
def steps(width: float, seed: int) -> Floats:
    rows = np.full((_STEPS, 25), np.nan)
    _walk(float(width), np.random.default_rng(seed), rows)
    return rows


def slicing() -> Explorer:
    grid = np.linspace(-5, 6, 600)
    curve = np.array([density(x) for x in grid])

    def stage(figure: Figure) -> Any:
        frame = {"xlabel": "x", "xlim": (-5, 6), "ylim": (0, 0.32)}
        axes = marks.panels(
            figure,
            {"title": "One step", "ylabel": "density", **frame},
            {"title": f"{_STEPS:,} steps", **frame},
            widths=[1.6, 1],
        )
        for panel in axes:
            panel.plot(grid, curve, color=EXACT)
        entries = {"slice": (ESTIMATE, "-"), "window": (MUTED, "fill"), "from": (EXACT, "o")}
        marks.key(figure, {**entries, "rejected": (WRONG, "x"), "to": (PROPOSAL, "o")})
        return axes

    def draw(axes: Any, width: float, step: int, seed: int) -> Readout:
        (one, whole), rows = axes, steps(width, seed)
        x, (y, _, height, low, high, *refused) = rows[step, 0], rows[step + 1]
        marks.band(one, [max(low, -9), min(high, 9)], height - 0.008, height + 0.008, MUTED, 0.35)
        one.plot(grid, np.where(curve > height, height, np.nan), color=ESTIMATE, linewidth=2.5)
        one.plot([x, x], [0, density(x)], color=MUTED, linestyle=":")
        marks.dots(one, (x, height), EXACT, 7, zorder=4)
        marks.dots(one, (refused, [height] * len(refused)), WRONG, 8, marker="x", markeredgewidth=2)
        marks.dots(one, (y, height), PROPOSAL, 9, zorder=4)
        marks.histogram(whole, rows[:, 0], bins=44)
        return {
            "Evaluations a step": f"{rows[:, 1].mean():.1f}",
            "Steps that cross the valley": f"{np.mean(np.diff(rows[:, 0] > -0.7)):.1%}",
            "Mean": versus(rows[:, 0].mean(), 1 / 3, ".2f"),
        }

    return Explorer(
        "The slice sampler",
        "Left: a density with two bumps, a horizontal slice through it, and a window in which "
        "points are tried. Right: the histogram of the draws, which fits the density.",
        {"width": ladder("Width", WIDTHS, 3), "step": timeline("Step", _SHOWN, per_second=2)},
        stage,
        draw,
        printed=[{"width": 0.03}, {"step": 3}, {"width": 300, "step": 3}],
    )
