"""The explorers of chapter 21."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook.explorers import Explorer, Readout, compiled, ladder, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, WRONG, marks
from mcbook.typing import Floats

_GAMMA, _PATHS = 1 / (2**30 - 1), 2000


def tilted_variance(up: float) -> float:
    """One path's variance over γ². The second moments at two neighbouring states have a ratio."""
    ratio, moment = 0.0, 1.0
    for _ in range(29):
        if (rest := 1 - 4 / 9 / (1 - up) * ratio) <= 0:
            return math.inf
        ratio = 1 / 9 / up / rest
        moment *= ratio
    return moment / _GAMMA**2 - 1


@compiled
def _tilted(up: float, rng: np.random.Generator, terms: Floats, shown: Floats) -> None:
    for k in range(len(terms)):
        x, weight, time = 1, 1.0, 0
        while True:
            if k < len(shown) and time < shown.shape[1]:
                shown[k, time] = x
            if x == 0 or x == 30:
                break
            rises, time = rng.random() < up, time + 1
            x, weight = x + 2 * rises - 1, weight * (1 / 3 / up if rises else 2 / 3 / (1 - up))
        terms[k] = weight * (x == 30)


def tilted_paths(up: float, seed: int) -> tuple[Floats, Floats]:
    """Each path's term, in units of γ, and the first few paths."""
    terms, shown = np.empty(_PATHS), np.full((30, 301), np.nan)
    _tilted(up, np.random.default_rng(seed), terms, shown)
    return terms / _GAMMA, shown


def tilt() -> Explorer:
    def stage(figure: Figure) -> Any:
        paths, curve = marks.panels(
            figure,
            {
                "title": "Thirty tilted paths",
                "xlabel": "step",
                "ylabel": "queue",
                "xlim": (0, 300),
                "ylim": (0, 30.5),
            },
            {
                "title": "The exact variance of one",
                "xlabel": "probability of going up",
                "ylabel": "variance / γ²",
                "yscale": "log",
                "xlim": (0.32, 0.92),
                "ylim": (0.3, 3e9),
            },
            widths=[1.3, 1],
        )
        ups = np.linspace(1 / 3, 0.7337, 400)
        curve.plot(ups, [tilted_variance(each) for each in ups], color=EXACT)
        marks.band(curve, [0.7337, 1], 0.1, 1e10, WRONG, 0.15)
        marks.key(
            figure,
            {
                "overflows": (ESTIMATE, "-"),
                "empties": (MUTED, "-"),
                "infinite variance": ("#f3c9a9", "fill"),
            },
        )
        return paths, curve

    def draw(axes: Any, up: float, seed: int) -> Readout:
        (paths, curve), (terms, shown), exact = axes, tilted_paths(up, seed), tilted_variance(up)
        for is_hit, colour in [(False, MUTED), (True, ESTIMATE)]:
            for path in shown[(terms[: len(shown)] > 0) == is_hit]:
                paths.plot(path, color=colour, linewidth=0.8)
        marks.dots(curve, (up, min(exact, 1.5e9)), ESTIMATE if exact < math.inf else WRONG, 9)
        return {
            "Overflows": f"{np.count_nonzero(terms):,} of {_PATHS:,}",
            "Estimate / γ": f"{terms.mean():.3f} ± {terms.std() / _PATHS**0.5:.3f} (exact 1)",
            "Variance / γ²": f"{terms.var():,.1f} (exact "
            f"{f'{exact:,.1f}' if exact < math.inf else 'infinite'})",
        }

    return Explorer(
        "Tilting a queue",
        "Left: paths of a tilted queue, some of which reach the top. Right: the exact variance "
        "against the tilt, which has a sharp minimum near two thirds, and is infinite soon after.",
        {
            "up": ladder(
                "Probability of going up",
                [0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.63, 0.667, 0.7, 0.72, 0.75, 0.8, 0.9],
                0.55,
            )
        },
        stage,
        draw,
        printed=[{"up": 0.5}, {"up": 0.667}, {"up": 0.9}],
    )


SPACINGS = (1, 2, 3, 5, 10, 15)


def split_runs(spacing: int, seed: int) -> tuple[Floats, float]:
    """Estimates in units of γ, and their exact spread. For one queue, each share is binomial."""
    levels = np.unique([1, *range(spacing, 31, spacing)])
    chances, size = (2.0 ** levels[:-1] - 1) / (2.0 ** levels[1:] - 1), 3000 // (len(levels) - 1)
    shares = np.random.default_rng(seed).binomial(size, chances, (4000, len(chances))) / size
    return shares.prod(axis=1) / _GAMMA, math.sqrt(np.prod(1 + (1 / chances - 1) / size) - 1)


def _family_tree(axes: Any, spacing: int, rng: np.random.Generator) -> None:
    survivors = [1j]
    for level in range(max(spacing, 2), 16, spacing):
        axes.axhline(level, color=PROPOSAL, linewidth=0.8, linestyle=":")
        paths = [[each] for each in rng.choice(survivors, 16)] if survivors else []
        for path in paths:
            while 0 < path[-1].imag < level:
                path.append(path[-1] + (1 + 1j if rng.random() < 1 / 3 else 1 - 1j))
        for is_lucky, colour, width in [(False, MUTED, 0.5), (True, ESTIMATE, 1.6)]:
            if chosen := [path for path in paths if (path[-1].imag > 0) == is_lucky]:
                marks.strokes(axes, chosen, color=colour, linewidth=width, zorder=1 + is_lucky)
        survivors = [path[-1] for path in paths if path[-1].imag]


def spacing_of_levels() -> Explorer:
    def stage(figure: Figure) -> Any:
        axes = marks.panels(
            figure,
            {
                "title": "A small run: 16 paths a level",
                "xlabel": "step",
                "ylabel": "queue",
                "xlim": (0, 90),
                "ylim": (0, 15.5),
            },
            {
                "title": "4,000 full runs",
                "xlabel": "estimate / γ",
                "ylabel": "density",
                "xlim": (0, 4),
                "ylim": (0, 1.5),
            },
            widths=[1.5, 1],
        )
        axes[1].axvline(1, color=EXACT)
        marks.key(
            figure,
            {
                "level": (PROPOSAL, ":"),
                "survives": (ESTIMATE, "-"),
                "fails": (MUTED, "-"),
                "exact": (EXACT, "-"),
            },
        )
        return axes

    def draw(axes: Any, spacing: int, seed: int) -> Readout:
        estimates, spread = split_runs(spacing, seed)
        _family_tree(axes[0], spacing, np.random.default_rng(seed))
        marks.histogram(axes[1], estimates, bins=32)
        return {
            "Mean / γ": versus(estimates.mean(), 1, ".2f"),
            "Relative error of a run": versus(estimates.std(), spread, ".2f"),
            "Runs that give 0": f"{np.mean(estimates == 0):.1%}",
        }

    return Explorer(
        "Splitting at levels",
        "Left: paths that are copied each time they reach a level, while most fall back. Right: "
        "the histogram of many estimates, about the exact value.",
        {"spacing": ladder("Spacing of the levels", SPACINGS, 2)},
        stage,
        draw,
        printed=[{}, {"spacing": 5}, {"spacing": 15}],
    )


_TOP, _SIZE, _RUNS = 16, 150, 30


@cache
def chances_of_overflow() -> Floats:
    """h[x, y] for the rates 1, 2 and 4, by repeating the first-step equation."""
    h = np.zeros((31, _TOP + 1))
    h[:, -1] = 1
    for _ in range(1500):
        arrive, pass_on, leave = (
            np.r_[h[1:], h[-1:]][:, :-1],
            np.r_[h[:1, :-1], h[:-1, 1:]],
            np.c_[h[:, :1], h[:, :-2]],
        )
        h[:, :-1] = (arrive + 2 * pass_on + 4 * leave) / 7
        h[0, 0] = 0
    return h


@compiled
def _split(share: float, rng: np.random.Generator, estimates: Floats, met: Floats) -> None:
    """``met`` gets the survivors of each level in the first run."""
    for run in range(len(estimates)):
        states, ends, count, estimates[run] = np.zeros((_SIZE, 2)), np.zeros((_SIZE, 2)), 1, 1.0
        states[0, 0] = 1
        for level in range(1, _TOP + 1):
            survived = 0
            for _ in range(_SIZE if count else 0):
                x, y = states[int(rng.random() * count)]
                while x + y > 0 and y + share * min(x, _TOP - y) < level:
                    u = 7 * rng.random()
                    passes = (u >= 1) * (u < 3) * (x > 0)
                    x, y = min(x + (u < 1), 30) - passes, y + passes - (u >= 3) * (y > 0)
                if x + y > 0:
                    ends[survived, 0], ends[survived, 1], survived = x, y, survived + 1
            states, ends, count = ends, states, survived
            estimates[run] *= survived / _SIZE
            for k in range(survived if run == 0 else 0):
                met[level - 1, k, 0], met[level - 1, k, 1] = states[k, 0], states[k, 1]


@lru_cache(maxsize=8)
def tandem_runs(share: float, seed: int) -> tuple[Floats, Floats]:
    """Estimates in units of the exact value, and the first run's survivors."""
    estimates, met = np.empty(_RUNS), np.full((_TOP, _SIZE, 2), np.nan)
    _split(float(share), np.random.default_rng(seed), estimates, met)
    return estimates / chances_of_overflow()[1, 0], met.reshape(-1, 2)


def levels() -> Explorer:
    def stage(figure: Figure) -> Any:
        plane, runs = marks.panels(
            figure,
            {
                "title": "One run's survivors",
                "xlabel": "first queue x",
                "ylabel": "second queue y",
                "xlim": (-0.5, 18),
                "ylim": (-0.5, 16.5),
                "xticks": range(0, 18, 4),
                "yticks": range(0, 17, 4),
            },
            {
                "title": f"{_RUNS} runs",
                "xlabel": "run",
                "ylabel": "estimate / exact",
                "yscale": "log",
                "xlim": (0, _RUNS + 1),
                "ylim": (0.007, 50),
            },
        )
        plane.contour(
            np.log(chances_of_overflow().T + 1e-12),
            np.log(4.0) * np.arange(-13, 0, 2),
            colors=MUTED,
            linewidths=1,
            linestyles="-",
        )
        runs.axhline(1, color=EXACT)
        marks.key(
            figure,
            {
                "equal h": (MUTED, "-"),
                "every second level": (PROPOSAL, "--"),
                "survivor, or estimate": (ESTIMATE, "o"),
            },
        )
        return plane, runs

    def draw(axes: Any, share: float, seed: int) -> Readout:
        (plane, runs), (estimates, met), x = axes, tandem_runs(share, seed), np.linspace(0, 18, 73)
        lines = [
            x + 1j * np.maximum(level - share * x, (level - share * _TOP) / (1 - share))
            for level in range(2, _TOP + 1, 2)
        ]
        marks.strokes(plane, lines, color=PROPOSAL, linestyle="--", linewidth=1)
        marks.dots(plane, met.T, size=6, alpha=0.15)
        marks.dots(runs, (1 + np.arange(_RUNS), estimates.clip(0.01, 40)), size=6)
        return {
            "Mean of the runs": f"{estimates.mean():.2f} ± "
            f"{estimates.std(ddof=1) / _RUNS**0.5:.2f} (exact 1)",
            "Median": f"{np.median(estimates):.2f}",
            "Exact probability": f"{chances_of_overflow()[1, 0]:.2e}",
        }

    return Explorer(
        "Levels for two queues",
        "Left: the plane of the two queues, with the levels, the curves of equal probability, and "
        "the paths' states at each level. Right: thirty estimates, which are scattered and mostly "
        "too low when the levels are horizontal.",
        {"share": ladder("Proportion a", [0, 0.25, 0.5, 0.75], 0)},
        stage,
        draw,
        height=3.7,
        printed=[{}, {"share": 0.5}],
    )


EXPLORERS = {"rare-tilt": tilt, "rare-splitting": spacing_of_levels, "rare-levels": levels}
