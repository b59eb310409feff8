"""The explorers of chapter 14."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook import markov, perfect
from mcbook.explorers import Explorer, Readout, ladder, sample_count, slider, timeline, versus
from mcbook.markov import holding_walk
from mcbook.perfect import pitfalls
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, WRONG, marks
from mcbook.typing import Floats, Integers

_STATES = 6
_MAPS = np.clip(np.arange(_STATES) + np.array([[-1], [1]]), 0, _STATES - 1)
_WALK = markov.MarkovChain(np.eye(_STATES)[_MAPS].mean(axis=0))


def passes() -> Explorer:
    length = 16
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
        (path,), (upper,) = perfect.fill_attempts(_WALK, 1, length=length, rng=seed)
        accepted = upper[0] == 0
        shown = np.clip(step - length * np.arange(3), 0, length) + 1
        axes[0].plot(path[: shown[0]], ".-", color=ESTIMATE)
        if step >= length:
            axes[1].plot(path[::-1][: shown[1]], ".-", color=ESTIMATE)
            marks.dots(axes[0], (length, path[-1]), PROPOSAL, 11)
            marks.dots(axes[1], (0, path[-1]), PROPOSAL, 11)
        if step >= 2 * length:
            axes[2].plot(upper[::-1][: shown[2]], color=SERIES[1], linewidth=3.5)
            axes[2].plot(path[::-1], ".-", color=ESTIMATE, linewidth=1.1)
        verdict = "accepted" if accepted else f"rejected: the upper path ends at {upper[0]}"
        return {
            "Proposal z": str(path[-1]) if step >= length else "not yet",
            "Verdict": verdict if step == 3 * length else "not yet",
            "Proportion of attempts that succeed": f"{chance:.3f}",
        }

    return Explorer(
        "One attempt of Fill's algorithm",
        "Three panels: a path from the bottom state; the same path reversed; and a second path "
        "from the top that is carried along above it, and may or may not end at the bottom.",
        {"step": timeline("Progress", 3 * length, 3 * length, per_second=6)},
        stage,
        draw,
        printed=[{"step": 16}, {}, {"seed": 1}],
    )


def deadline() -> Explorer:
    size, limits = 25_000, [30, 62, 126, 254, 510]

    @lru_cache(maxsize=2)
    def runs(seed: int) -> dict[str, tuple[Integers, Integers]]:
        states, look_backs = pitfalls.coalesce(_MAPS, size, "past", rng=seed)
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
        printed=[{}, {"limit": 254}],
    )


def upper_kernel() -> Explorer:
    lower = np.array([0.5, 0.3, 0.2])

    def stage(figure: Figure) -> Any:
        entries = {f"goes to {k}": (SERIES[k], "fill") for k in range(3)}
        marks.key(figure, {**entries, "the uniforms that fit the lower step": (EXACT, "-")})
        return marks.panels(
            figure,
            {"title": "Inversion of the two rows", "xlabel": "u", "yticks": [0, 1]}
            | {"yticklabels": ["lower, x", "upper, y"], "xlim": (-0.01, 1.01), "ylim": (-0.6, 1.6)},
            {"title": "The upper step", "xlabel": "new state", "ylabel": "probability"}
            | {"xticks": range(3), "xlim": (-0.6, 2.6), "ylim": (0, 1.03)},
            widths=[2, 1],
        )

    def draw(axes: Any, to_bottom: float, reached: int) -> Readout:
        rows, bars = axes
        cuts = np.cumsum([[0, *lower], [0, to_bottom, 0.3, 0.7 - to_bottom]], axis=1)
        low, high = cuts[0, reached : reached + 2]
        law = np.diff(np.clip(cuts[1], low, high)) / (high - low)
        for k, colour in enumerate(SERIES[:3]):
            marks.bars(bars, [k], law[k], colour)
            for level, row in enumerate(cuts):
                marks.band(rows, row[k : k + 2], level - 0.35, level + 0.35, colour)
                if row[k + 1] - row[k] > 0.01:
                    rows.text(row[k : k + 2].mean(), level, k, ha="center", va="center")
        rows.plot([low, high, high, low, low], [-0.48, -0.48, 1.48, 1.48, -0.48], color=EXACT)
        return {
            "u is uniform on": f"[{low:.1f}, {high:.1f})",
            "The upper path goes to 0, 1, 2 with": ", ".join(f"{p:.2f}" for p in law),
            "Its row, not knowing the lower step": ", ".join(f"{p:.2f}" for p in np.diff(cuts[1])),
        }

    return Explorer(
        "The upper kernel",
        "Left: two rows of a matrix as intervals of uniforms, with a frame round those that make "
        "the lower path's step. Right: the upper row's shares of that frame.",
        {
            "to_bottom": slider("Upper row's chance of 0", 0.0, 0.5, 0.1, 0.05),
            "reached": slider("The lower path goes to", 0, 2, 0, 1),
        },
        stage,
        draw,
        height=2.9,
        asked=[{"reached": [1, 2], "to_bottom": [0, 0.2, 0.3, 0.5]}],
        printed=[{}, {"reached": 1}, {"to_bottom": 0.5}],
    )


def lengths() -> Explorer:
    longest, attempts = 1024, 300
    steps = np.arange(1, longest + 1)

    @lru_cache(maxsize=6)
    def rates(states: int) -> Floats:
        """The exact probability that an attempt succeeds, at each length."""
        walk, laws = holding_walk(states).matrix, [np.eye(states)[0]]
        for _ in steps:
            laws.append(laws[-1] @ walk)
        return np.asarray(states * np.min(laws[1:], axis=1))

    def doubling(states: int) -> float:
        tried = 2 ** np.arange(11)
        reached = np.cumprod(np.r_[1, 1 - rates(states)[tried[:-1] - 1]])
        return float(reached @ tried)

    def stage(figure: Figure, states: int) -> Any:
        common = {"xlabel": "length t", "xscale": "log", "xlim": (1.8, 1150)}
        accepted, costs = marks.panels(
            figure,
            {"title": "Attempts that succeed", "ylim": (-0.03, 1.03), **common},
            {"title": "Forward steps for one sample", "yscale": "log", "ylim": (2, 1e4), **common},
        )
        possible = rates(states) > 0
        accepted.plot(steps, rates(states), color=EXACT, linewidth=1.2)
        costs.plot(steps[possible], steps[possible] / rates(states)[possible], color=EXACT, lw=1.2)
        costs.axhline(doubling(states), color=MUTED, linestyle="--")
        entries = {"exact": (EXACT, "-"), f"from {attempts} attempts": (ESTIMATE, "o")}
        marks.key(
            figure,
            {**entries, "exact, with doubling": (MUTED, "--"), "off the scale": (ESTIMATE, "^")},
        )
        return accepted, costs

    def draw(axes: Any, length: int, states: int, seed: int) -> Readout:
        _, uppers = perfect.fill_attempts(holding_walk(states), attempts, length=length, rng=seed)
        share = np.mean(uppers[:, 0] == 0)
        marks.dots(axes[0], (length, share), ESTIMATE, 10, zorder=3)
        cost, top = length / share if share else np.inf, axes[1].get_ylim()[1]
        style = {"marker": "o" if cost <= top else "^", "zorder": 3, "clip_on": False}
        marks.dots(axes[1], (length, min(cost, top)), ESTIMATE, 10, **style)
        exact, best = rates(states)[length - 1], np.argmax(rates(states) / steps)
        return {
            "Attempts that succeed": versus(share, exact),
            "Exact cost": f"{length / exact:,.0f}" if exact else "endless",
            "Least cost": f"{steps[best] / rates(states)[best]:,.0f}, at t = {steps[best]}",
            "Cost with doubling": f"{doubling(states):,.0f}",
        }

    return Explorer(
        "The length of an attempt",
        "Left: the probability of success, which rises from 0 to 1 with the length. Right: the "
        "cost of "
        "a sample, which is least in between. Doubling costs about half as much again.",
        {
            "length": sample_count(2, 1000, 25, "Length t"),
            "states": ladder("States", [3, 6, 12, 24], 12),
        },
        stage,
        draw,
        asked=[{"states": [6, 24], "length": [10, 16, 63, 126, 250, 500]}],
        printed=[{"length": 10}, {"length": 63}, {"states": 24, "length": 250}],
    )


EXPLORERS = {
    "fill-passes": passes,
    "fill-deadline": deadline,
    "fill-upper-kernel": upper_kernel,
    "fill-length": lengths,
}
