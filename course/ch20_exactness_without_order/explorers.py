"""The explorers of chapter 20."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from numpy.typing import NDArray

from mcbook import markov
from mcbook.explorers import Explorer, Readout, compiled, ladder, timeline, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, WRONG, marks
from mcbook.typing import Floats, Integers

_SIDE, _SWEEPS = 48, 300


@compiled
def _bound(chance: float, rng: np.random.Generator, film: NDArray[np.int8]) -> None:
    """Each frame is the last after a sweep: 0 is empty, 1 unknown, 2 occupied. The rim stays 0."""
    for t in range(1, len(film)):
        now, then = film[t], film[t - 1]
        for i in range(1, _SIDE + 1):
            for j in range(1, _SIDE + 1):
                around = max(now[i - 1, j], now[i, j - 1], then[i + 1, j], then[i, j + 1])
                now[i, j] = (2 - around) * (rng.random() < chance)


@lru_cache(maxsize=4)
def marked(fugacity: float, seed: int) -> tuple[NDArray[np.int8], Integers]:
    """The marks after each sweep, and how many are unknown."""
    film = np.zeros((_SWEEPS + 1, _SIDE + 2, _SIDE + 2), np.int8)
    film[0, 1:-1, 1:-1] = 1
    _bound(fugacity / (1 + fugacity), np.random.default_rng(seed), film)
    return film[:, 1:-1, 1:-1], (film == 1).sum(axis=(1, 2))


def unknown() -> Explorer:
    colours = ListedColormap(["#f4f4f4", SERIES[1], ESTIMATE])

    def stage(figure: Figure) -> Any:
        marks.key(
            figure,
            {"empty": ("#e4e4e4", "s"), "occupied": (ESTIMATE, "s"), "unknown": (SERIES[1], "s")},
        )
        return marks.panels(
            figure,
            marks.BOARD,
            {
                "xlabel": "sweeps",
                "ylabel": "unknown sites",
                "yscale": "log",
                "xlim": (0, _SWEEPS),
                "ylim": (0.8, 3000),
            },
            widths=[1, 1.6],
        )

    def draw(axes: Any, fugacity: float, sweeps: int, seed: int) -> Readout:
        (board, curve), (film, counts) = axes, marked(fugacity, seed)
        extent = (*board.get_xlim(), *board.get_ylim())
        board.imshow(film[sweeps], colours, vmin=0, vmax=2, extent=extent, interpolation="nearest")
        curve.plot(np.maximum(counts, 0.1), color=SERIES[1])
        curve.axvline(sweeps, color=MUTED, linewidth=1)
        return {
            "Unknown now": f"{counts[sweeps]:,} of {_SIDE**2:,}",
            "All known": f"not within {_SWEEPS} sweeps"
            if counts[-1]
            else f"after {np.count_nonzero(counts)} sweeps",
        }

    return Explorer(
        "The unknown sites die out, or do not",
        "Left: a grid of empty, occupied and unknown sites. Right: the number unknown against time "
        "on a log scale, which plunges at a low fugacity and levels off at a high one.",
        {
            "fugacity": ladder("Fugacity λ", [0.25, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5], 1),
            "sweeps": timeline("Sweeps", _SWEEPS, 8),
        },
        stage,
        draw,
        height=3.7,
        asked=[{"fugacity": [0.5, 2, 3, 4], "sweeps": [61, 300]}],
        printed=[{"fugacity": 0.5}, {"fugacity": 2, "sweeps": 61}, {"fugacity": 4, "sweeps": 300}],
    )


@cache
def block_law(length: int) -> tuple[float, Floats]:
    """The probability that a block of the walk on five states coalesces, and where it then ends."""
    pairs = {(0, 4): 1.0}
    for _ in range(length):
        moved: dict[tuple[int, int], float] = {}
        for (low, high), chance in pairs.items():
            for step in (-1, 1):
                pair = min(max(low + step, 0), 4), min(max(high + step, 0), 4)
                moved[pair] = moved.get(pair, 0) + chance / 2
        pairs = moved
    ends = np.array([pairs.get((x, x), 0) for x in range(5)])
    return float(ends.sum()), ends / ends.sum()


def blocks() -> Explorer:
    count, shown = 20_000, 8

    def stage(figure: Figure) -> Any:
        shares = {"xlabel": "state", "xticks": range(5), "xlim": (-0.6, 4.6), "ylim": (0, 0.56)}
        axes = marks.panels(
            figure,
            {"xlabel": "blocks", "ylabel": "state", "xlim": (0, shown), "ylim": (-0.4, 4.4)},
            {"title": "Before", **shares},
            {"title": "After", **shares},
            widths=[3, 1, 1],
        )
        for panel in axes[1:]:
            panel.axhline(0.2, color=EXACT, linewidth=1)
        entries = {
            "every start": (MUTED, "-"),
            "coalescent": (PROPOSAL, "fill"),
            "sample": (ESTIMATE, "o"),
        }
        marks.key(figure, {**entries, "wrong sample": (WRONG, "x"), "exact": (EXACT, "-")})
        return axes

    def draw(axes: Any, length: int, seed: int) -> Readout:
        stream, *bars = axes
        coins = 2 * np.random.default_rng(seed).integers(2, size=(length, count), dtype=np.int8) - 1
        paths = [np.repeat(np.arange(5, dtype=np.int8)[:, None], count, axis=1)]
        for steps in coins:
            paths.append(np.clip(paths[-1] + steps, 0, 4))
        x, found = -1, []
        for k, ends in enumerate(paths[-1].T.tolist()):
            if ends[0] == ends[4] and x >= 0:
                found.append((k, x, ends[0]))
            x = ends[x] if x >= 0 or ends[0] == ends[4] else -1
        at, before, after = np.transpose(found)

        time, early = np.linspace(0, 1, length + 1), np.array([each[:, :shown] for each in paths])
        for k in range(shown):
            stream.plot(k + time, early[:, :, k], color=MUTED, linewidth=0.9)
            is_coalescent = early[-1, 0, k] == early[-1, 4, k]
            marks.band(
                stream,
                [k + 0.01, k + 0.99],
                -1,
                5,
                PROPOSAL if is_coalescent else MUTED,
                0.25 if is_coalescent else 0.06,
            )
        marks.dots(stream, (at[at < shown], before[at < shown]), ESTIMATE, 10, zorder=3)
        marks.dots(
            stream,
            (at[at < shown] + 1, after[at < shown]),
            WRONG,
            7,
            marker="x",
            markeredgewidth=2,
            zorder=4,
        )
        for panel, sample, colour in zip(bars, (before, after), (ESTIMATE, WRONG), strict=True):
            marks.bars(panel, np.arange(5), np.bincount(sample, minlength=5) / len(sample), colour)
        chance, law = block_law(length)
        return {
            "Blocks that coalesce": versus(len(at) / count, chance),
            "Steps for a sample": versus(length * count / len(at), length / chance, ".1f"),
            "Middle state, before": versus(np.mean(before == 2), 0.2),
            "After": versus(np.mean(after == 2), law[2], word="its own law:"),
        }

    return Explorer(
        "Blocks that coalesce, or fail",
        "Left: a stream of blocks, with the paths from all five states in each. Right: the states "
        "just before the coalescent blocks are uniform, and those just after favour the ends.",
        {"length": ladder("Steps in a block", [4, 6, 8, 10, 12, 16, 24, 32], 8)},
        stage,
        draw,
        printed=[{"length": 4}, {"length": 12}, {"length": 32}],
    )


@compiled
def _meet(step: float, rng: np.random.Generator, paths: Floats, times: Floats) -> None:
    """Each pair's time to meet. It goes on for long enough to fill its row of ``paths``."""
    for pair in range(len(times)):
        x, y, time, met = 5 * rng.standard_normal(), 5 * rng.standard_normal(), 0, 0
        while not met or time < paths.shape[1]:
            if time < paths.shape[1]:
                paths[pair, time, 0], paths[pair, time, 1] = x, y
            z, log_u = rng.standard_normal(), math.log(rng.random())
            for_x = x + step * z
            is_shared = 2 * math.log(rng.random()) < z * z - ((for_x - y) / step) ** 2
            for_y = for_x if is_shared or x == y else y - step * z
            x = for_x if 2 * log_u < x * x - for_x * for_x else x
            y = for_y if 2 * log_u < y * y - for_y * for_y else y
            time += 1
            met = met or time * (x == y)
        times[pair] = met


STEP_SIZES = (0.2, 0.4, 0.8, 1.5, 2.5, 4, 6, 10, 20, 40)


@lru_cache(maxsize=2)
def meetings(seed: int) -> tuple[Floats, Floats]:
    """For each step size, the paths of the median pair, and all the times in order."""
    paths, times, shown = np.empty((1000, 121, 2)), np.empty((len(STEP_SIZES), 1000)), []
    for step, row in zip(STEP_SIZES, times, strict=True):
        _meet(float(step), np.random.default_rng(seed), paths, row)
        shown.append(paths[np.argsort(row, kind="stable")[500]].copy())
    return np.array(shown), np.sort(times)


def meeting() -> Explorer:
    def stage(figure: Figure) -> Any:
        entries = {"X": (ESTIMATE, "-"), "Y": (SERIES[1], "-"), "they meet": (PROPOSAL, "o")}
        marks.key(figure, {**entries, "nine pairs in ten": (MUTED, "fill")})
        return marks.panels(
            figure,
            {
                "xlabel": "step",
                "ylabel": "x",
                "xlim": (0, 120),
                "ylim": (-14, 14),
            },
            {
                "xlabel": "step size σ",
                "ylabel": "mean steps to meet",
                "xscale": "log",
                "yscale": "log",
            }
            | {"xlim": (0.16, 50), "ylim": (0.8, 500)},
            widths=[1.6, 1],
        )

    def draw(axes: Any, step_size: float, seed: int) -> Readout:
        (trace, curve), (paths, times), k = axes, meetings(seed), STEP_SIZES.index(step_size)
        trace.plot(paths[k, :, 1], color=SERIES[1], linewidth=2.4)
        trace.plot(paths[k, :, 0], color=ESTIMATE, linewidth=1.1)
        if (first := int(times[k, 500])) < paths.shape[1]:
            marks.dots(trace, (first, paths[k, first, 0]), PROPOSAL, 11, zorder=3)
        low, high = np.quantile(times, [0.05, 0.95], axis=1)
        marks.band(curve, STEP_SIZES, low, high, MUTED, 0.25)
        curve.plot(STEP_SIZES, times.mean(axis=1), color=ESTIMATE)
        marks.dots(curve, (step_size, times[k].mean()), ESTIMATE, 9)
        return {
            "This, the median pair, meets at step": str(first),
            "Mean of 1,000 pairs": f"{times[k].mean():.1f}",
            "The slowest": f"{times[k].max():,.0f}",
        }

    return Explorer(
        "Two chains meet",
        "Left: two coupled random walks, which approach and then move as one. Right: their mean "
        "time to meet against the step size, which is least at a moderate step.",
        {"step_size": ladder("Step size σ", STEP_SIZES, 0.8)},
        stage,
        draw,
        printed=[{"step_size": 0.2}, {"step_size": 4}, {"step_size": 40}],
    )


@compiled
def _waits(lag: int, rng: np.random.Generator, waits: Floats) -> None:
    for pair in range(len(waits)):
        x, y, time = 0, 0, -lag
        while time < 0 or x != y:
            step = 1 if rng.random() < 0.5 else -1
            x, y = min(max(x + step, 0), 11), min(max(y + step * (time >= 0), 0), 11)
            time += 1
        waits[pair] = time


def bound_and_distance(lag: int, pairs: int, seed: int) -> tuple[Floats, Floats]:
    """At the times 0 to 150, for the walk on twelve states from one end."""
    waits, matrix, laws = np.empty(pairs), markov.holding_walk(12).matrix, [np.eye(12)[0]]
    _waits(lag, np.random.default_rng(seed), waits)
    for _ in range(150):
        laws.append(laws[-1] @ matrix)
    values, counts = np.unique(waits, return_counts=True)
    bounds = np.ceil((values - np.arange(151)[:, None]) / lag).clip(0) @ counts / pairs
    return bounds, np.abs(np.array(laws) - 1 / 12).sum(axis=1) / 2


def bound() -> Explorer:
    def stage(figure: Figure) -> Any:
        axes = marks.panels(
            figure,
            {
                "xlabel": "steps t",
                "ylabel": "total variation",
                "yscale": "log",
                "xlim": (0, 150),
                "ylim": (1e-3, 20),
            },
        )
        axes.axhline(1, color=MUTED, linestyle=":", linewidth=1)
        marks.key(
            figure,
            {"the bound, from meeting times": (ESTIMATE, "-"), "the exact distance": (EXACT, "-")},
        )
        return axes

    def draw(axes: Any, lag: int, pairs: int, seed: int) -> Readout:
        bounds, exact = bound_and_distance(lag, pairs, seed)
        axes.plot(np.maximum(bounds, 1e-6), color=ESTIMATE)
        axes.plot(exact, color=EXACT)
        return {f"At step {t}": versus(bounds[t], exact[t]) for t in (0, 50, 100)}

    return Explorer(
        "A bound from meeting times",
        "The estimated bound and the exact distance from stationarity, falling side by side on a "
        "log scale. The bound comes down towards the distance as the lag grows.",
        {
            "lag": ladder("Lag L", [1, 3, 10, 30, 100, 300], 10),
            "pairs": ladder("Pairs", [100, 1000, 10_000], 10_000),
        },
        stage,
        draw,
        printed=[{"lag": 1}, {"lag": 100}],
    )


EXPLORERS = {
    "exactness-unknown": unknown,
    "exactness-blocks": blocks,
    "exactness-meeting": meeting,
    "exactness-bound": bound,
}
