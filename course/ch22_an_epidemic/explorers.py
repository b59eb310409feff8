"""The explorers of chapter 22."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from mcbook import data, diagnostics, sequential
from mcbook.explorers import Explorer, Readout, compiled, ladder, slider, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, WRONG, marks
from mcbook.typing import Floats, Integers


def simulated(beta: float, r: float, seed: int) -> tuple[Integers, Integers]:
    """The infectious on each day, in 200 outbreaks, and those who have fallen ill by the last."""
    rng, s, days = np.random.default_rng(seed), np.full(200, 760), [np.full(200, 3)]
    for _ in range(13):
        new = rng.binomial(s, -np.expm1(-beta * days[-1] / 763))
        s = s - new
        days.append(days[-1] + new - rng.binomial(days[-1], r))
    return np.array(days), 763 - s


def outbreaks() -> Explorer:
    counts, days = data.load("influenza")["in_bed"], np.arange(1, 15)

    def stage(figure: Figure) -> Any:
        frame = {"xlabel": "day", "xlim": (0.7, 14.3), "xticks": range(2, 15, 2)}
        axes = marks.panels(
            figure,
            {"ylabel": "infectious, or in bed", "ylim": (0, 560), **frame},
            {"title": "On a log scale", "yscale": "log", "ylim": (0.8, 800), **frame},
        )
        for panel in axes:
            marks.dots(panel, (days, counts), EXACT, 6, zorder=3)
        marks.key(
            figure, {"the school": (EXACT, "o"), "25 outbreaks of the model": (ESTIMATE, "-")}
        )
        return axes

    def draw(axes: Any, beta: float, r: float, seed: int) -> Readout:
        infectious, in_all = simulated(beta, r, seed)
        for panel in axes:
            curves = days + 1j * np.maximum(infectious.T[:25], 0.1)
            marks.strokes(panel, curves, color=ESTIMATE, linewidth=0.8, alpha=0.6)
        return {
            "R₀": f"{beta / r:.1f}",
            "Median peak": versus(np.median(infectious.max(axis=0)), 298, ".0f", "the school:"),
            "Median who fall ill": versus(np.median(in_all), 512, ".0f", "the school:"),
        }

    return Explorer(
        "Outbreaks in a school",
        "The counts of boys in bed rise to 298 on day 6, and fall to 4 by day 14. Outbreaks of the "
        "model are drawn over them, on a plain scale and on a log scale.",
        {
            "beta": slider("Contacts a day β", 0.4, 3.6, 1.4, 0.1),
            "r": slider("Probability of recovery r", 0.1, 0.9, 0.3, 0.05),
        },
        stage,
        draw,
        asked=[{"beta": [1.6, 1.8, 2.0, 2.1, 2.2, 2.4], "r": [0.4, 0.45, 0.5, 0.55, 0.7]}],
        printed=[{}, {"beta": 2.1, "r": 0.5}],
    )


_DRIFT, _NOISE, _PATHS = 38.3, 15099, 40


@cache
def exact_smoother() -> tuple[Floats, Floats]:
    prior = 1e5 + _DRIFT**2 * np.minimum.outer(np.arange(100), np.arange(100))
    gain = prior @ np.linalg.inv(prior + _NOISE * np.eye(100))
    return 1000 + gain @ (data.load("nile")["flow"] - 1000), np.sqrt(np.diag(prior - gain @ prior))


@lru_cache(maxsize=4)
def past_paths(size: int, seed: int) -> tuple[Floats, Floats]:
    """The last particles' lines of descent, and some paths by backward sampling."""
    rng = np.random.default_rng(seed)
    run = sequential.bootstrap_filter(
        data.load("nile")["flow"],
        stats.norm(1000, 1e5**0.5),
        lambda x, rng: x + _DRIFT * rng.normal(size=len(x)),
        lambda flow, x: -((flow - x) ** 2) / (2 * _NOISE),
        size,
        resample_below=1,
        history=True,
        rng=rng,
    )
    samples, weights, parents = run.history or ((), (), ())
    chosen, lines, paths = sequential.resample(run.weights, rng=rng), [], list[Floats]()
    for x, w, before in zip(samples[::-1], weights[::-1], parents[::-1], strict=True):
        lines.append(x[chosen])
        chosen = before[chosen]
        # All the paths take their step back at once.
        near = np.exp(-(((paths[-1][:, None] - x) / _DRIFT) ** 2) / 2) if paths else 1
        sums = np.cumsum(w * near * np.ones((_PATHS, 1)), axis=1)
        paths.append(x[np.argmax(sums > rng.random((_PATHS, 1)) * sums[:, -1:], axis=1)])
    return np.array(lines[::-1]).T, np.array(paths[::-1]).T


def ancestors() -> Explorer:
    years = np.arange(1871, 1971)

    def stage(figure: Figure) -> Any:
        frame, (mean, sd) = (
            {"xlabel": "year", "xlim": (1871, 1970), "ylim": (600, 1320)},
            exact_smoother(),
        )
        axes = marks.panels(
            figure,
            {"title": "The filter's ancestors", "ylabel": "level", **frame},
            {"title": "Backward sampling", **frame},
        )
        for panel in axes:
            panel.plot(years, np.c_[mean - 2 * sd, mean + 2 * sd], color=EXACT, linewidth=1)
        marks.key(
            figure,
            {
                "exact mean ± 2 sd": (EXACT, "-"),
                f"{_PATHS} lines of descent": (WRONG, "-"),
                f"{_PATHS} backward paths": (ESTIMATE, "-"),
            },
        )
        return axes

    def draw(axes: Any, size: int, seed: int) -> Readout:
        lines, paths = past_paths(size, seed)
        some = lines[np.linspace(0, size - 1, _PATHS).astype(int)]
        for panel, curves, colour in zip(axes, (some, paths), (WRONG, ESTIMATE), strict=True):
            marks.strokes(panel, years + 1j * curves, color=colour, linewidth=0.4)
        return {
            "Different in 1871: ancestors": f"{len(set(lines[:, 0]))} of {size:,}",
            "Backward paths": f"{len(set(paths[:, 0]))} of {_PATHS}",
            "Their sd in 1871: ancestors": versus(lines[:, 0].std(), exact_smoother()[1][0], ".0f"),
            "Backward": versus(paths[:, 0].std(), exact_smoother()[1][0], ".0f"),
        }

    return Explorer(
        "Two ways to draw the past",
        "The Nile's level over a century. Left: lines of descent, which merge into a few as they "
        "go back. Right: backward paths, which fill the exact band throughout.",
        {"size": ladder("Particles", [50, 100, 300, 1000], 100)},
        stage,
        draw,
        printed=[{}, {"size": 1000}],
    )


NOISES, _STEPS = (0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3), 40_000


@compiled
def _chain(noise: float, rng: np.random.Generator, draws: Floats) -> None:
    x, here = 0.0, noise * rng.standard_normal() + noise**2  # In the target, estimates are lucky.
    for step in range(len(draws)):
        y = x + 2.4 * rng.standard_normal()
        there = -y * y / 2 + noise * rng.standard_normal()
        if math.log(rng.random()) < there - here:
            x, here = y, there
        draws[step] = x


@lru_cache(maxsize=2)
def noisy_runs(seed: int) -> tuple[Floats, Floats]:
    """A run for each noise, and its autocorrelation time."""
    runs = np.empty((len(NOISES), _STEPS))
    for noise, draws in zip(NOISES, runs, strict=True):
        _chain(float(noise), np.random.default_rng(seed), draws)
    return runs, np.array(
        [_STEPS / np.nan_to_num(diagnostics.ess(each, "mean"), nan=1) for each in runs]
    )


def noise() -> Explorer:
    def stage(figure: Figure) -> Any:
        axes = marks.panels(
            figure,
            {
                "title": "The first steps",
                "xlabel": "step",
                "ylabel": "θ",
                "xlim": (0, 1500),
                "ylim": (-4, 4),
            },
            {
                "title": f"All {_STEPS:,}",
                "xlabel": "θ",
                "xlim": (-4, 4),
                "ylim": (0, 0.7),
                "yticks": [],
            },
            {
                "title": "Cost of a draw",
                "xlabel": "noise σ",
                "ylabel": "τ / σ²",
                "yscale": "log",
                "xlim": (0, 3.2),
                "ylim": (2, 300),
            },
            widths=[1.6, 1, 1],
        )
        axes[1].plot(x := np.linspace(-4, 4, 200), stats.norm.pdf(x), color=EXACT)
        return axes

    def draw(axes: Any, noise: float, seed: int) -> Readout:
        (runs, times), k = noisy_runs(seed), NOISES.index(noise)
        costs = times / np.square(NOISES)
        marks.path(axes[0], runs[k, :1500])
        marks.histogram(axes[1], runs[k], bins=32)
        axes[2].plot(NOISES, costs, color=MUTED)
        marks.dots(axes[2], (noise, costs[k]), size=9)
        return {
            "Accepted": f"{np.mean(np.diff(runs[k]) != 0):.1%}",
            "Measured τ": f"{times[k]:.1f}",
            "Variance": versus(runs[k].var(), 1, ".2f"),
        }

    return Explorer(
        "The price of a noisy likelihood",
        "A pseudo-marginal chain for a Gaussian target: its trace, which sticks for longer as the "
        "noise grows, its histogram, and the cost of an effective draw, which is least at a "
        "moderate noise.",
        {"noise": ladder("Noise σ", NOISES, 1)},
        stage,
        draw,
        printed=[{"noise": 0.25}, {}, {"noise": 3}],
    )


EXPLORERS = {
    "epidemic-outbreaks": outbreaks,
    "epidemic-ancestors": ancestors,
    "epidemic-noise": noise,
}
