"""The explorers of chapter 24."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook.explorers import Explorer, Readout, choice, compiled, ladder, timeline, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, WRONG, marks
from mcbook.typing import Integers


@compiled
def _sweeps(pair: Integers, count: int, rng: np.random.Generator) -> None:
    """Two piles, each with its walls and its floor as a rim, share the uniforms."""
    side = pair.shape[1] - 2
    for half in range(2 * count):
        for i in range(1, side + 1):
            for j in range(1 + (i + 1 + half) % 2, side + 1, 2):
                u = rng.random()
                for k in range(2):
                    low, high = (
                        max(pair[k, i + 1, j], pair[k, i, j + 1]),
                        min(pair[k, i - 1, j], pair[k, i, j - 1]),
                    )
                    pair[k, i, j] = low + int(u * (high + 1 - low))


def _empty_and_full(side: int) -> Integers:
    pair = np.zeros((2, side + 2, side + 2), np.int64)
    pair[:, 0], pair[:, :, 0], pair[1, :-1, :-1] = side, side, side
    return pair


@lru_cache(maxsize=8)
def exact_pile(side: int, seed: int) -> tuple[Integers, int]:
    """A uniform pile, and its look-back. Each block of time is replayed from its own seed."""
    lengths = [2 * side**2]
    while True:
        pair = _empty_and_full(side)
        for block in reversed(range(len(lengths))):
            _sweeps(pair, lengths[block], np.random.default_rng([seed, block]))
        if np.array_equal(*pair):
            return pair[0, 1:-1, 1:-1], sum(lengths)
        lengths.append(sum(lengths))


def _room(figure: Figure, *titles: str) -> Any:
    return marks.panels(
        figure,
        *(
            {"title": it, "aspect": 1, "xticks": [], "yticks": [], "frame_on": False}
            for it in titles
        ),
    )


def _draw_pile(axes: Any, heights: Integers) -> None:
    axes.set(
        xlim=np.array([-0.88, 0.88]) * len(heights), ylim=np.array([-1.01, 1.01]) * len(heights)
    )
    marks.cubes(axes, heights, len(heights))


@lru_cache(maxsize=4)
def forwards(side: int, seed: int) -> Integers:
    """The two piles after each of 64 stretches of side² / 16 sweeps."""
    pair, rng = _empty_and_full(side), np.random.default_rng(seed)
    film = [pair.copy()]
    for _ in range(64):
        _sweeps(pair, side**2 // 16, rng)
        film.append(pair.copy())
    return np.array(film)[..., 1:-1, 1:-1]


def sandwich() -> Explorer:
    def draw(axes: Any, time: int, side: int, seed: int) -> Readout:
        film, stretch = forwards(side, seed), side**2 // 16
        low, high = film[time]
        _draw_pile(axes[0], low)
        _draw_pile(axes[1], high)
        axes[2].set(xlim=(-0.5, side - 0.5), ylim=(side - 0.5, -0.5))
        axes[2].imshow(high - low, "Oranges", vmin=0, vmax=max(2, (high - low).max()))
        apart = (film[:, 0] != film[:, 1]).any(axis=(1, 2))
        return {
            "Sweeps": f"{time * stretch:,}",
            "Cubes between them": f"{(high - low).sum():,}",
            "They meet": "later than this shows"
            if apart[-1]
            else f"by sweep {apart.sum() * stretch:,}",
        }

    return Explorer(
        "The empty room and the full one",
        "Two piles of cubes, of which one grows from the empty room and one shrinks from the full "
        "room, and a map of the gap between them, which closes last on the slope.",
        {"time": timeline("Time", 64, 3), "side": ladder("Side", [8, 12, 16, 24], 16)},
        lambda figure: _room(figure, "From empty", "From full", "The gap, stack by stack"),
        draw,
        asked=[{"side": [8, 24], "time": [8, 16, 24, 32, 48, 64]}],
        printed=[{"time": 1}, {"time": 8}, {"time": 64}],
    )


def arctic() -> Explorer:
    def draw(axes: Any, side: int, circle: str, seed: int) -> Readout:
        heights, look_back = exact_pile(side, seed)
        _draw_pile(axes, heights)
        if circle == "shown":
            rim = side * 3**0.5 / 2 * np.exp(2j * np.pi * np.linspace(0, 1, 200))
            marks.strokes(axes, [rim], color=WRONG, linewidth=1.5)
        return {
            "Look-back": f"{look_back:,} sweeps",
            "Cubes": versus(heights.sum(), side**3 / 2, ",.0f", "mean"),
            "Bare floor": versus(
                np.mean(heights == 0), 0.5 - np.pi / 4 / 3**0.5, ".1%", "in the limit"
            ),
        }

    return Explorer(
        "A typical tiling",
        "A hexagon that is tiled by lozenges of three colours. Each of its six corners has a "
        "single colour, and inside the inscribed circle all three are mixed.",
        {
            "side": ladder("Side", [4, 8, 16, 24, 32, 48], 48),
            "circle": choice("Circle", ["hidden", "shown"]),
        },
        lambda figure: _room(figure, ""),
        draw,
        height=4,
        printed=[{"side": 8}, {"circle": "shown"}],
    )


@lru_cache(maxsize=4)
def walks(side: int, seed: int) -> list[list[complex]]:
    """Wilson's walks on the grid, from the far corner on, with their loops."""
    rng, in_tree, found = np.random.default_rng(seed), {0j}, []
    for start in (complex(*each) for each in reversed(list(np.ndindex(side, side)))):
        walk = [start]
        while walk[-1] not in in_tree:
            after = walk[-1] + (1, -1, 1j, -1j)[int(4 * rng.random())]
            walk += [after] if 0 <= after.real < side and 0 <= after.imag < side else []
        in_tree.update(without_loops(walk))
        found += [walk] if len(walk) > 1 else []
    return found


def without_loops(walk: list[complex]) -> list[complex]:
    last, path = {x: k for k, x in enumerate(walk)}, [walk[0]]
    while (k := last[path[-1]] + 1) < len(walk):
        path.append(walk[k])
    return path


@cache
def mean_steps(side: int) -> float:
    """Each vertex has as many arrows drawn as a walk from it has visits to it before the root."""
    line = np.eye(side, k=1) + np.eye(side, k=-1)
    edges = np.kron(line, np.eye(side)) + np.kron(np.eye(side), line)
    return float(
        np.trace(
            np.linalg.inv(np.eye(side**2 - 1) - (edges / edges.sum(axis=1, keepdims=True))[1:, 1:])
        )
    )


def wilson() -> Explorer:
    def stage(figure: Figure) -> Any:
        marks.key(
            figure,
            {
                "tree": (ESTIMATE, "-"),
                "the present walk": (PROPOSAL, "-"),
                "erased": (MUTED, "-"),
                "root": (EXACT, "o"),
            },
        )
        return _room(figure, "So far", "At the end")

    def draw(axes: Any, time: int, side: int, seed: int) -> Readout:
        found, width = walks(side, seed), 36 / side
        lengths, branches = (
            np.array([len(each) - 1 for each in found]),
            list(map(without_loops, found)),
        )
        steps = lengths.sum() * time // 100
        done = int(np.searchsorted(lengths.cumsum(), steps, "right"))
        for panel, count in zip(axes, (done, len(found)), strict=True):
            panel.set(xlim=(-0.6, side - 0.4), ylim=(-0.6, side - 0.4))
            marks.strokes(panel, [[0j], *branches[:count]], color=ESTIMATE, linewidth=width)
            marks.dots(panel, (0, 0), EXACT, 8, zorder=4)
        if done < len(found):
            walk = found[done][: steps - lengths[:done].sum() + 1]
            marks.strokes(axes[0], [walk], color="#cccccc", linewidth=width / 2, zorder=1)
            marks.strokes(axes[0], [without_loops(walk)], color=PROPOSAL, linewidth=width)
        return {
            "Steps in all": versus(lengths.sum(), mean_steps(side), ",.0f", "mean"),
            "The first walk": f"{lengths[0]:,} steps, of which {len(branches[0]) - 1} are left",
            "Walks": f"{done} of {len(found)} done",
        }

    return Explorer(
        "Wilson's algorithm",
        "Left: a tree that grows on a grid, as random walks reach it and lose their loops. Right: "
        "the finished tree, which looks like a maze.",
        {
            "time": timeline("Per cent of the steps", 100, 30),
            "side": ladder("Side", [6, 12, 24], 24),
        },
        stage,
        draw,
        height=4,
        printed=[{}, {"time": 90}],
    )


EXPLORERS = {"tilings-sandwich": sandwich, "tilings-wilson": wilson, "tilings-arctic": arctic}
