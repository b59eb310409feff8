"""The explorers of chapter 14."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook import markov, perfect
from mcbook._laws import running_sums
from mcbook._types import Integers
from mcbook.explorers.controls import ladder, timeline
from mcbook.explorers.explorer import Explorer
from mcbook.explorers.readout import Readout, versus
from mcbook.perfect import interruptible, pitfalls
from mcbook.plots import marks
from mcbook.plots.style import ESTIMATE, EXACT, PROPOSAL, SERIES, WRONG

_STATES = 6
_MAPS = np.clip(np.arange(_STATES) + np.array([[-1], [1]]), 0, _STATES - 1)
_WALK = markov.MarkovChain(np.eye(_STATES)[_MAPS].mean(axis=0))


def passes() -> Explorer:
    length, sums = 16, running_sums(_WALK.matrix)
    chance = np.linalg.matrix_power(_WALK.matrix, length)[0].min() * _STATES

    def stage(figure: Figure) -> Any:
        common = {
            "xticks": range(0, length + 1, 4),
            "xlim": (-0.7, length + 0.7),
            "ylim": (-0.4, _STATES - 0.6),
        }
        entries = {"the path": (ESTIMATE, "-"), "the proposal z": (PROPOSAL, "o")}
        marks.key(figure, {**entries, "carried from the top": (SERIES[1], "-")})
        return marks.panels(
            figure,
            {"title": "1. Run from the bottom", "xlabel": "step", "ylabel": "state", **common},
            {"title": "2. Reverse the path", "xlabel": "reversed step", **common},
            {"title": "3. Carry the top along", "xlabel": "reversed step", **common},
        )

    def draw(axes: Any, step: int, seed: int) -> Readout:
        path, upper = np.empty((2, length + 1), dtype=np.int64)
        # The walk is its own time reversal.
        accepted = interruptible.attempt(sums, sums, np.random.default_rng(seed), path, upper)
        shown = np.clip(step - length * np.arange(3), 0, length) + 1
        axes[0].plot(path[: shown[0]], ".-", color=ESTIMATE)
        if step >= length:
            axes[1].plot(path[::-1][: shown[1]], ".-", color=ESTIMATE)
            marks.dots(axes[0], (length, path[-1]), PROPOSAL, 11)
            marks.dots(axes[1], (0, path[-1]), PROPOSAL, 11)
        if step >= 2 * length:
            axes[2].plot(upper[::-1][: shown[2]], color=SERIES[1], linewidth=3.5)
            axes[2].plot(path[::-1], ".-", color=ESTIMATE, linewidth=1.1)
        verdict = "accepted" if accepted else f"refused: the upper path ends at {upper[0]}"
        return {
            "Proposal z": str(path[-1]) if step >= length else "not yet",
            "Verdict": verdict if step == 3 * length else "not yet",
            "Share of attempts that succeed": f"{chance:.3f}",
        }

    return Explorer(
        "One attempt of Fill's algorithm",
        "Three panels: a path from the bottom state; the same path reversed; and a second path "
        "from the top that is carried along above it, and may or may not end at the bottom.",
        {"step": timeline("Progress", 3 * length, 3 * length, per_second=6)},
        stage,
        draw,
    )


def deadline() -> Explorer:
    size, limits = 50_000, [30, 62, 126, 254, 510]

    @lru_cache(maxsize=2)
    def runs(seed: int) -> dict[str, tuple[Integers, Integers]]:
        states, look_backs = pitfalls.coalesce(_MAPS, size, "past", np.random.default_rng(seed))
        run = perfect.fill(_WALK, size, rng=seed)
        return {
            "Propp–Wilson": (states, 2 * (2 * look_backs - 1)),
            "Fill": (run.samples, run.times),
        }

    def stage(figure: Figure) -> Any:
        common = {
            "xlabel": "state",
            "xticks": range(_STATES),
            "xlim": (-0.6, _STATES - 0.4),
            "ylim": (0, 0.4),
        }
        axes = marks.panels(
            figure,
            {"title": "Propp–Wilson", "ylabel": "frequency", **common},
            {"title": "Fill", **common},
        )
        for panel in axes:
            marks.levels(panel, range(_STATES), 1 / _STATES)
        entries = {"biased by the deadline": (WRONG, "fill"), "exact": (ESTIMATE, "fill")}
        marks.key(figure, {**entries, "stationary law": (EXACT, "-")})
        return axes

    def draw(axes: Any, limit: int, seed: int) -> Readout:
        readout = {}
        for panel, (name, (states, times)), colour in zip(
            axes, runs(seed).items(), (WRONG, ESTIMATE), strict=True
        ):
            kept = states[times <= limit]
            shares = np.bincount(kept, minlength=_STATES) / len(kept)
            marks.bars(panel, range(_STATES), shares, colour)
            readout[f"{name}: in time"] = f"{len(kept) / size:.1%}"
            readout[f"{name}: at the ends"] = versus(shares[0] + shares[-1], 2 / _STATES)
        return readout

    return Explorer(
        "Both algorithms under a deadline",
        "The outputs of the runs that finished in time, against the uniform law. Propp and "
        "Wilson's favour the two end states when the deadline is tight; Fill's stay uniform.",
        {"limit": ladder("Deadline, in updates", limits, 30)},
        stage,
        draw,
    )


EXPLORERS = {"fill-passes": passes, "fill-deadline": deadline}
