"""The explorers of chapter 13."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook.explorers import (
    Explorer,
    Readout,
    choice,
    ladder,
    sample_count,
    slider,
    timeline,
    versus,
)
from mcbook.perfect import pitfalls
from mcbook.plots import ESTIMATE, EXACT, MUTED, SERIES, WRONG, marks
from mcbook.typing import Integers


def iteration() -> Explorer:
    last, starts = 40, np.linspace(0, 1, 5)

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "number of maps n", "xlim": (0, last), "ylim": (-0.03, 1.03)}
        marks.key(figure, {"one line for each of five starts": (ESTIMATE, "-")})
        return marks.panels(
            figure,
            {"title": "Forward: each new map acts last", "ylabel": "x", **common},
            {"title": "Backward: each new map acts first", **common},
        )

    def draw(axes: Any, step: int, slope: float, seed: int) -> Readout:
        shifts = (1 - slope) * np.random.default_rng(seed).integers(2, size=last)[:step]
        powers = slope ** np.arange(step + 1)
        forward = np.r_[0, [shifts[:n] @ powers[:n][::-1] for n in range(1, step + 1)]]
        backward = np.r_[0, np.cumsum(shifts * powers[:-1])]
        for panel, offsets in zip(axes, (forward, backward), strict=True):
            panel.plot(
                offsets[:, None] + np.outer(powers, starts), ".-", color=ESTIMATE, lw=1, ms=4
            )
        return {
            "Forward, from 0": f"{forward[-1]:.6f}",
            "Backward, from 0": f"{backward[-1]:.6f}",
            "Spread of the starts, in both": f"{powers[-1]:.2g}",
        }

    return Explorer(
        "The same maps, in two orders",
        "Five starts under the same random maps. In both panels they merge. Composed forwards the "
        "merged point keeps jumping; composed backwards it settles on one value.",
        {
            "step": timeline("Maps n", last, 40, per_second=4),
            "slope": slider("Slope a", 0.3, 0.9, 0.5, 0.05),
        },
        stage,
        draw,
        asked=[{"step": [1, 2, 4, 5]}],
        printed=[{"step": 5}, {}],
    )


def _follow(maps: Integers) -> Integers:
    """The paths of all the states, one column each, through maps in the order of time."""
    paths = [np.arange(maps.shape[1])]
    for each in maps:
        paths.append(each[paths[-1]])
    return np.array(paths)


def _mark_ends(axes: Any, ends: Integers) -> None:
    """Only a state on which all the paths agree is an exact sample."""
    marks.dots(axes, (0 * ends, ends), MUTED if np.ptp(ends) else EXACT, 8, zorder=3)


def _outcome(paths: Integers) -> Readout:
    left = np.unique(paths[-1])
    listed = ", ".join(map(str, left)) if len(left) < 7 else f"{left[0]} to {left[-1]}"
    return {
        "Look-back T": str(len(paths) - 1),
        "At time 0 the paths are in": f"state {listed} alone"
        if len(left) == 1
        else f"states {listed}",
        "Verdict": f"coalesced: the sample is {left[0]}" if len(left) == 1 else "look further back",
    }


def all_paths() -> Explorer:
    states, most = 6, 64

    def stage(figure: Figure) -> Any:
        marks.key(
            figure,
            {
                "the maps, fixed once and for all": ("#c8c8c8", "-"),
                "the paths from −T": (ESTIMATE, "-"),
                "the sample": (EXACT, "o"),
            },
        )
        return marks.panels(
            figure,
            {
                "xlabel": "time",
                "ylabel": "state",
                "xlim": (-most - 0.5, 0.8),
                "ylim": (-0.4, states - 0.6),
            },
        )

    def draw(axes: Any, doublings: int, seed: int) -> Readout:
        steps = np.random.default_rng(seed).integers(-1, 2, (most, states))
        maps, look_back = np.clip(np.arange(states) + steps, 0, states - 1), 2**doublings
        time = np.arange(-look_back, 0)[:, None]
        marks.segments(
            axes, time, np.arange(states), time + 1, maps[-look_back:], color="#d0d0d0", lw=0.8
        )
        paths = _follow(maps[-look_back:])
        axes.plot(np.arange(-look_back, 1), paths, color=ESTIMATE, linewidth=1.8)
        _mark_ends(axes, paths[-1])
        return _outcome(paths)

    return Explorer(
        "All paths from the past",
        "Six paths start at time minus T, and merge as they follow fixed random maps to time 0. "
        "Once they all arrive at one state, starting earlier no longer changes it.",
        {"doublings": timeline("Doublings", 6, 6, per_second=0.7)},
        stage,
        draw,
        printed=[{"doublings": 2}, {"doublings": 4}, {"doublings": 6}],
    )


def sandwich() -> Explorer:
    most = 512

    def stage(figure: Figure, states: int) -> Any:
        entries = {"from the top": (SERIES[1], "-"), "from the bottom": (SERIES[4], "-")}
        marks.key(
            figure, {**entries, "from the states between": (MUTED, "-"), "the sample": (EXACT, "o")}
        )
        return marks.panels(
            figure,
            {
                "xlabel": "time",
                "ylabel": "state",
                "yticks": [0, states - 1],
                "xlim": (-most - 4, 6),
                "ylim": (-0.5, states - 0.5),
            },
        )

    def draw(axes: Any, doublings: int, states: int, seed: int) -> Readout:
        coins = np.random.default_rng(seed).choice([-1, 1], most)[-(2**doublings) :]
        paths = _follow(np.clip(np.arange(states) + coins[:, None], 0, states - 1))
        time = np.arange(-len(coins), 1)
        axes.plot(time, paths[:, 1:-1], color=MUTED, linewidth=0.5)
        axes.plot(time, paths[:, -1], color=SERIES[1], linewidth=2.4)
        axes.plot(time, paths[:, 0], color=SERIES[4], linewidth=1)
        _mark_ends(axes, paths[-1])
        return _outcome(paths)

    return Explorer(
        "The sandwich",
        "The paths of a walk from every state, all moved by one coin. They never cross, so those "
        "from the top and the bottom enclose the rest, and squeeze them together.",
        {
            "doublings": timeline("Doublings", 9, 8, per_second=1),
            "states": ladder("States", [5, 10, 20], 20),
        },
        stage,
        draw,
        asked=[{"states": [5, 10], "doublings": [4, 5, 6, 7]}],
        printed=[{"states": 10, "doublings": 7}, {"doublings": 9}],
    )


def wrong_ways() -> Explorer:
    chains = {
        "Walk on three states": (pitfalls.WALK, np.full(3, 1 / 3)),
        "Two states": (pitfalls.TWO_STATES, np.array([2 / 3, 1 / 3])),
    }
    titles, most = ("From the past", "Into the future", "Fresh randomness", "Giving up"), 50_000

    @lru_cache(maxsize=2)
    def runs(chain: str, seed: int) -> list[tuple[Integers, Integers]]:
        methods, rng = ("past", "future", "fresh"), np.random.default_rng(seed)
        return [pitfalls.coalesce(chains[chain][0], most, method, rng=rng) for method in methods]

    def stage(figure: Figure, chain: str) -> Any:
        law = chains[chain][1]
        common = {
            "xlabel": "state",
            "xticks": range(len(law)),
            "xlim": (-0.6, len(law) - 0.4),
            "ylim": (0, 1.03),
        }
        axes = marks.panels(figure, *({"title": title, **common} for title in titles))
        axes[0].set_ylabel("frequency")
        for panel in axes:
            marks.levels(panel, range(len(law)), law)
        marks.key(figure, marks.RIGHT_AND_WRONG | {"stationary law": (EXACT, "-")})
        return axes

    def draw(axes: Any, samples: int, patience: int, chain: str, seed: int) -> Readout:
        law, readout = chains[chain][1], {}
        drawn = [states[:samples] for states, _ in runs(chain, seed)]
        drawn.append(drawn[0][runs(chain, seed)[0][1][:samples] <= patience])
        for panel, title, states in zip(axes, titles, drawn, strict=True):
            shares = np.bincount(states, minlength=len(law)) / len(states)
            marks.bars(panel, range(len(law)), shares, ESTIMATE if title == titles[0] else WRONG)
            readout[f"{title}: state 1"] = versus(shares[1], law[1], word="target")
        return readout

    return Explorer(
        "One right way, and three wrong ones",
        "Four bar charts against the stationary law. Only coupling from the past matches it; "
        "coupling into the future, fresh randomness and giving up each distort it.",
        {
            "samples": sample_count(100, most, 10_000),
            "patience": ladder("Give up after T", [2, 4, 8, 16], 4),
            "chain": choice("Chain", list(chains)),
        },
        stage,
        draw,
        asked=[{"samples": [50_000], "patience": [16], "chain": ["Two states"]}],
        printed=[
            {"samples": 50000},
            {"samples": 50000, "patience": 16},
            {"samples": 50000, "chain": "Two states"},
        ],
    )


EXPLORERS = {
    "past-iteration": iteration,
    "past-all-paths": all_paths,
    "past-sandwich": sandwich,
    "past-wrong-ways": wrong_ways,
}
