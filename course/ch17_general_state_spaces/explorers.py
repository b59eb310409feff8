"""The explorers of chapter 17."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from mcbook.explorers import Explorer, Readout, compiled, ladder, slider, timeline, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, marks
from mcbook.typing import Floats


def atom() -> Explorer:
    start, size, x = 2.0, 2000, np.r_[np.linspace(-4, 2 - 1e-9, 240), np.linspace(2, 4, 80)]

    def stage(figure: Figure) -> Any:
        limits = {"xlabel": "x", "xlim": (-4, 4), "ylim": (-0.02, 1.02)}
        axes = marks.panels(
            figure,
            {"title": "The staying kernel", "ylabel": "P(X ≤ x)", **limits},
            {"title": "The autoregression", **limits},
        )
        for panel in axes:
            panel.plot(x, special.ndtr(x), "--", color=MUTED)
        entries = {f"a crowd of {size:,}": (ESTIMATE, "-"), "exact": (EXACT, "-")}
        marks.key(figure, {**entries, "the limit, N(0, 1)": (MUTED, "--")})
        return axes

    def draw(axes: Any, steps: int, memory: float, seed: int) -> Readout:
        rng, left = np.random.default_rng(seed), memory**steps
        z, spread = rng.normal(size=size), max(math.sqrt(1 - left**2), 1e-12)
        crowds = (
            np.where(rng.random(size) < left, start, z),
            left * start + spread * z * (steps > 0),
        )
        jump = left * (x >= start)
        laws = jump + (1 - left) * special.ndtr(x), special.ndtr((x - left * start) / spread)
        for panel, crowd, law in zip(axes, crowds, laws, strict=True):
            shares = np.searchsorted(np.sort(crowd), x, side="right") / size
            panel.plot(x, shares, color=ESTIMATE, linewidth=4, alpha=0.7)
            panel.plot(x, law if steps else jump, color=EXACT, linewidth=1.2)
        return {
            "Staying: the atom at 2": versus(np.mean(crowds[0] == start), left),
            "Staying: mean": versus(crowds[0].mean(), left * start, ".2f"),
            "Autoregression: mean": versus(crowds[1].mean(), left * start, ".2f"),
        }

    return Explorer(
        "Two ways to forget a start",
        "Distribution functions after some steps from the point 2. The staying kernel keeps a "
        "shrinking jump there, while the autoregression's curve is smooth and slides to the left.",
        {"steps": timeline("Steps n", 25, 3), "memory": slider("p, and ρ", 0.5, 0.95, 0.8, 0.05)},
        stage,
        draw,
        asked=[{"steps": [1, 2]}],
        printed=[{"steps": 1}, {"steps": 10}],
    )


def return_times(p: float, walks: int, last: int, rng: np.random.Generator) -> Floats:
    """Each walk's first return to 0, or last + 1."""
    times, away = np.ones(walks), np.flatnonzero(rng.random(walks) < p)
    x = np.ones(len(away), np.int64)
    while away.size:
        # A walk at x cannot be back in fewer than x steps, so it takes those all at once.
        times[away] += x
        x = 2 * rng.binomial(x, p)
        goes_on = (x > 0) & (times[away] <= last)
        away, x = away[goes_on], x[goes_on]
    return np.minimum(times, last + 1)


def drift() -> Explorer:
    last, walks, shown = 10_000, 50_000, 1000

    def stage(figure: Figure) -> Any:
        paths, away = marks.panels(
            figure,
            {"xlabel": "step", "ylabel": "state", "xlim": (0, shown), "ylim": (0, 180)},
            {"xlabel": "steps n", "ylabel": "proportion not yet back at 0", "xscale": "log"}
            | {"yscale": "log", "xlim": (1, last), "ylim": (1e-3, 1)},
        )
        entries = {"five walks": (ESTIMATE, "-"), f"of {walks:,} walks": (ESTIMATE, "o")}
        marks.key(figure, {**entries, "exact proportion that never returns": (EXACT, "-")})
        return paths, away

    def draw(axes: Any, p: float, seed: int) -> Readout:
        (paths, away), rng = axes, np.random.default_rng(seed)
        for coins in rng.random((5, shown)) < p:
            free = np.r_[0, np.cumsum(2 * coins - 1)]
            paths.plot(free - np.minimum.accumulate(free), color=ESTIMATE, linewidth=0.8)
        times, n = return_times(p, walks, last, rng), np.unique(np.geomspace(1, last, 40).round())
        shares = 1 - np.searchsorted(np.sort(times), n, side="right") / walks
        marks.dots(away, (n[shares > 0], shares[shares > 0]), ESTIMATE, 5)
        if p > 0.5:
            away.axhline(2 * p - 1, color=EXACT)
        exact = f"{(1 - p) / (1 - 2 * p):.1f}" if p < 0.5 else "infinite"
        mean = f"{times.mean():,.1f} ± {times.std() / walks**0.5:.1f}"
        mean = f"over {times.mean():,.0f}" if shares[-1] else mean
        return {
            "The walk is": ("positive recurrent", "null recurrent", "transient")[
                (p >= 0.5) + (p > 0.5)
            ],
            "Mean return time": f"{mean} (exact: {exact})",
            f"Not back after {last:,} steps": versus(
                shares[-1], max(2 * p - 1, 0), word="for ever:"
            ),
        }

    return Explorer(
        "A walk, as its bias crosses zero",
        "Left: five walks on the whole numbers, which hug zero, wander or run away. Right: the "
        "proportion that has not yet returned, which plunges, falls as a power, or levels off.",
        {"p": slider("Probability of a step up, p", 0.44, 0.55, 0.45, 0.01)},
        stage,
        draw,
        printed=[{"p": 0.49}, {"p": 0.5}, {"p": 0.55}],
    )


def gaussian_distances(mean: Any, lack: Any) -> tuple[Floats, Floats]:
    """The total variation and H² between N(mean, 1 - lack) and N(0, 1)."""
    variance = 1 - lack
    # The densities cross twice. This form of the two roots does not cancel when lack is tiny.
    constant = mean**2 + variance * np.log1p(-lack)
    far = np.abs(mean) + np.sqrt(mean**2 - lack * constant)
    crossings = np.array([constant / far, far / lack])
    gaps = special.ndtr((crossings - np.abs(mean)) / np.sqrt(variance)) - special.ndtr(crossings)
    log_overlap = np.log1p(-((lack / (2 - lack)) ** 2)) / 4 - mean**2 / (4 * (2 - lack))
    return gaps[1] - gaps[0], -2 * np.expm1(log_overlap)


def hellinger() -> Explorer:
    n = np.arange(1, 101)

    def stage(figure: Figure) -> Any:
        entries = {"upper bound H": (ESTIMATE, "-"), "total variation": (EXACT, "-")}
        marks.key(figure, {**entries, "lower bound H²/2": (SERIES[1], "-")})
        return marks.panels(
            figure,
            {"xlabel": "steps n", "ylabel": "distance from N(0, 1)", "yscale": "log"}
            | {"xlim": (0, 100), "ylim": (1e-6, 2)},
        )

    def draw(axes: Any, start: int, rho: float) -> Readout:
        distance, squared = gaussian_distances(start * rho**n, rho ** (2 * n))
        for curve, colour in [
            (np.sqrt(squared), ESTIMATE),
            (distance, EXACT),
            (squared / 2, SERIES[1]),
        ]:
            axes.plot(n, np.maximum(curve, 1e-12), color=colour)
        close = np.flatnonzero(distance < 0.01)
        return {
            "Steps until the distance is below 0.01": str(n[close[0]])
            if close.size
            else "over 100",
            "At step 20": f"{squared[19] / 2:.2g} ≤ {distance[19]:.2g} ≤ "
            f"{math.sqrt(squared[19]):.2g}",
        }

    return Explorer(
        "Total variation between its Hellinger bounds",
        "The autoregression's distance from its limit on a log scale, between two bounds. The "
        "upper one is parallel to it, and the lower one falls twice as fast.",
        {
            "start": ladder("Start x", [0, 1, 3, 10, 30, 100], 3),
            "rho": slider("ρ", 0.5, 0.95, 0.9, 0.05),
        },
        stage,
        draw,
        printed=[{}, {"start": 30}, {"start": 0}],
    )


def regeneration() -> Explorer:
    rho, spread, steps, shown = 0.9, math.sqrt(1 - 0.9**2), 20_000, 150

    def rate(c: Any) -> Any:
        return 2 * special.ndtr(-rho * c / spread) * (2 * special.ndtr(c) - 1)

    @lru_cache(maxsize=2)
    def run(seed: int) -> tuple[Floats, Floats]:
        rng, path = np.random.default_rng(seed), [0.0]
        for z in (spread * rng.normal(size=steps)).tolist():
            path.append(rho * path[-1] + z)
        return np.array(path), np.log(rng.random(steps))

    def stage(figure: Figure) -> Any:
        path, rates = marks.panels(
            figure,
            {"xlabel": "step", "ylabel": "x", "xlim": (0, shown), "ylim": (-4, 4)},
            {"xlabel": "c", "ylabel": "regenerations a step", "xlim": (0, 1.55), "ylim": (0, 0.15)},
            widths=[2.2, 1],
        )
        rates.plot(c := np.linspace(0, 1.55, 100), rate(c), color=EXACT)
        entries = {"chain": (ESTIMATE, "-"), "small set": (MUTED, "fill")}
        marks.key(figure, {**entries, "a fresh start": (PROPOSAL, "o"), "exact": (EXACT, "-")})
        return path, rates

    def draw(axes: Any, c: float, seed: int) -> Readout:
        (trace, rates), (path, log_u) = axes, run(seed)
        x, y = path[:-1], path[1:]
        log_chance = ((y - rho * x) ** 2 - (np.abs(y) + rho * c) ** 2) / (2 * spread**2)
        times = 1 + np.flatnonzero((np.abs(x) <= c) & (log_u < log_chance))
        marks.band(trace, [0, shown], -c, c, MUTED, 0.3)
        trace.plot(path[: shown + 1], color=ESTIMATE, linewidth=1.1)
        marks.dots(trace, (early := times[times <= shown], path[early]), PROPOSAL, 7, zorder=3)
        marks.dots(rates, (c, len(times) / steps), ESTIMATE, 9, clip_on=False)
        return {
            "Time in the set, π(C)": versus(np.mean(np.abs(x) <= c), 2 * special.ndtr(c) - 1),
            "Common part δ": f"{2 * special.ndtr(-rho * c / spread):.3f}",
            "Regenerations a step": versus(len(times) / steps, rate(c)),
        }

    return Explorer(
        "Regenerations at a small set",
        "Left: an autoregression, with a band for the small set and a dot at each regeneration. "
        "Right: their rate against the band's width, which peaks at a moderate width.",
        {"c": slider("Half-width c of the small set", 0.05, 1.5, 0.8, 0.05)},
        stage,
        draw,
        printed=[{"c": 0.3}, {"c": 1.5}],
    )


@compiled
def way_home(target: int, start: float, rng: np.random.Generator, path: Floats) -> int:
    """Fill the path until it is within 1 of 0, or full. Returns the number of steps."""
    path[0], here = start, -math.inf
    for step in range(len(path)):
        x = path[max(step - 1, 0)]
        y = x + rng.standard_normal() * (step > 0)
        there = (-y * y / 2, -abs(y), -math.log1p(y * y))[target]
        if math.log(rng.random()) < there - here:
            x, here = y, there
        path[step] = x
        if x < 1:
            return step
    return len(path) - 1


def tails() -> Explorer:
    names, last, runs = ("Gaussian", "Laplace", "Cauchy"), 5000, 101

    def stage(figure: Figure) -> Any:
        limits = {"xlabel": "step", "xscale": "log", "xlim": (1, last), "ylim": (0, 100)}
        marks.key(
            figure,
            {
                "twelve runs, until they reach 1": (ESTIMATE, "-"),
                "goes off the scale": (ESTIMATE, "^"),
            },
        )
        return marks.panels(
            figure,
            *({"title": name, "ylabel": "x" * (k == 0), **limits} for k, name in enumerate(names)),
        )

    def draw(axes: Any, start: int, seed: int) -> Readout:
        rng, path, readout = np.random.default_rng(seed), np.empty(last + 1), {}
        for target, (name, panel) in enumerate(zip(names, axes, strict=True)):
            times, curves = [], []
            for run in range(runs):
                times.append(way_home(target, float(start), rng, path))
                if run < 12:
                    at = np.unique(np.geomspace(1, times[-1], 200).round().astype(int))
                    curves.append(at + 1j * path[at])
                    if (high := at[path[at] > 100]).size:
                        marks.dots(panel, (high[0], 100), size=7, marker="^", clip_on=False)
            marks.strokes(panel, curves, color=ESTIMATE, linewidth=0.8)
            readout[f"{name}: median time home"] = f"{np.median(times):,.0f} steps"
        return readout

    return Explorer(
        "The way home, from light tails and heavy",
        "Random walks that start far out, against a logarithmic time. On the Gaussian and Laplace "
        "targets they come straight home. On the Cauchy target they wander far longer.",
        {"start": ladder("Start", [5, 10, 20, 40], 20)},
        stage,
        draw,
        printed=[{}, {"start": 40}],
    )


EXPLORERS = {
    "general-atom": atom,
    "general-drift": drift,
    "general-hellinger": hellinger,
    "general-regeneration": regeneration,
    "general-tails": tails,
}
