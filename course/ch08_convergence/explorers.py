"""The explorers of chapter 8."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from mcbook import markov
from mcbook.explorers import Explorer, Readout, choice, log_slider, slider, timeline, versus
from mcbook.markov import holding_walk
from mcbook.plots import ESTIMATE, EXACT, MUTED, SERIES, marks
from mcbook.typing import Floats


def two_rooms(door: float) -> markov.MarkovChain:
    """The walk on two complete graphs of five vertices with loops, joined by one edge."""
    weights = np.kron(np.eye(2), np.ones((5, 5)))
    weights[4, 5] = weights[5, 4] = door
    return markov.graph_walk(weights)


def distances() -> Explorer:
    last = 400
    names = {"total_variation": "d(k)", "pairwise": "d̄(k)", "separation": "s(k)"}
    # The separation is drawn as dots, since it lies almost on the pairwise distance.
    styles = (ESTIMATE, "-"), (SERIES[1], "-"), (SERIES[4], "o")

    def stage(figure: Figure) -> Any:
        rooms, early, curves = marks.panels(
            figure,
            {"xlim": (-2.7, 2.7), "ylim": (-1.5, 1.5), "aspect": 1},
            {"title": "The first steps", "xlabel": "step k", "ylabel": "distance"}
            | {"xticks": range(6), "xlim": (-0.4, 5.4), "ylim": (0, 1.08)},
            {
                "title": "On a log scale",
                "xlabel": "step k",
                "yscale": "log",
                "xlim": (0, last),
                "ylim": (1e-4, 3),
            },
            widths=[1, 0.8, 1.5],
        )
        corners = np.exp(2j * np.pi * np.arange(5) / 5)
        for room in (corners - 1.6, 1.6 - corners):
            a, b = (each.ravel() for each in np.meshgrid(room, room))
            marks.segments(rooms, a.real, a.imag, b.real, b.imag, color=MUTED, linewidth=0.8)
            marks.dots(rooms, (room.real, room.imag), EXACT, 7)
        rooms.set_axis_off()
        for panel in (early, curves):
            panel.axhline(0.25, color=MUTED, linestyle=":", linewidth=1)
        entries = dict(zip(names.values(), styles, strict=True))
        marks.key(
            figure, {**entries, "spectral bounds on d(k)": (EXACT, "--"), "1/4": (MUTED, ":")}
        )
        return rooms, early, curves

    def draw(axes: Any, door: float) -> Readout:
        rooms, early, curves = axes
        rooms.plot([-0.6, 0.6], [0, 0], color=ESTIMATE, linewidth=1.5 * door**0.6, zorder=1)
        chain, k = two_rooms(door), np.r_[0:10, 10 : last + 1 : 10]
        for kind, (colour, style) in zip(names, styles, strict=True):
            values = [chain.distance(steps, kind=kind) for steps in k]
            early.plot(k[:6], values[:6], style, color=colour, lw=3, ms=5)
            sparse = [0, *range(10, len(k))]
            curves.plot(
                k, np.maximum(values, 1e-9), style, color=colour, lw=3, ms=3.5, markevery=sparse
            )
        for constant in (1 / 2, 1 / (2 * math.sqrt(chain.stationary.min()))):
            curves.plot(k, constant * (1 - chain.spectral_gap) ** k, "--", color=EXACT, linewidth=1)
        return {
            "Absolute spectral gap": f"{chain.spectral_gap:.4f}",
            "Relaxation time": f"{1 / chain.spectral_gap:.1f}",
            **{
                f"Steps until {name} ≤ 1/4": str(chain.mixing_time(kind=kind))
                for kind, name in names.items()
            },
        }

    return Explorer(
        "Two rooms and a door",
        "Left: two complete graphs joined by one edge. Middle: three distances to stationarity "
        "over the first steps, where d drops to a half. Right: the same over a long time, "
        "falling as parallel lines on a log scale, more slowly as the door narrows.",
        {"door": log_slider("Weight of the door", 0.05, 10, 0.5)},
        stage,
        draw,
        asked=[{"door": [0.25]}],
        printed=[{}, {"door": 0.25}],
    )


def coupling() -> Explorer:
    size, last, pairs = 12, 250, 500
    ways = ["With the same coin", "Independently until they meet"]
    walk = holding_walk(size).matrix
    gaps = [np.eye(size)[0] - np.eye(size)[-1]]
    for _ in range(last):
        gaps.append(gaps[-1] @ walk)
    distance = np.abs(gaps).sum(axis=1) / 2

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "step k", "xlim": (0, last)}
        paths, bound = marks.panels(
            figure,
            {"title": "One pair", "ylabel": "state", "ylim": (-0.5, size - 0.5), **common},
            {"title": f"{pairs} pairs", "ylabel": "probability", "ylim": (0, 1.03), **common},
            widths=[1.5, 1],
        )
        bound.plot(distance, color=EXACT)
        entries = {"from the top": (SERIES[1], "-"), "from the bottom": (SERIES[4], "-")}
        marks.key(
            figure,
            {
                **entries,
                "proportion still apart": (ESTIMATE, "fill"),
                "total variation": (EXACT, "-"),
            },
        )
        return paths, bound

    def draw(axes: Any, step: int, way: str, seed: int) -> Readout:
        paths, bound = axes
        coins = np.random.default_rng(seed).choice([-1, 1], (last, 2, pairs))
        states = [np.array([[0], [size - 1]]).repeat(pairs, axis=1)]
        for toss in coins[:step]:
            shared = way == ways[0] or states[-1][0] == states[-1][1]
            states.append(np.clip(states[-1] + np.where(shared, toss[0], toss), 0, size - 1))
        low, high = np.transpose(states, (1, 0, 2))
        paths.plot(high[:, 0], color=SERIES[1], linewidth=2.6)
        paths.plot(low[:, 0], color=SERIES[4], linewidth=1.1)
        apart = low != high
        marks.band(bound, np.arange(step + 1), 0, apart.mean(axis=1), ESTIMATE)
        return {
            "This pair": "still apart" if apart[-1, 0] else f"met at step {apart[:, 0].sum()}",
            "Proportion still apart": f"{apart[-1].mean():.3f}",
            "Total variation between the two laws": f"{distance[step]:.3f}",
        }

    return Explorer(
        "Two copies of a walk, coupled",
        "Left: two walks from opposite ends meet and then move together. Right: the proportion "
        "of such "
        "pairs that are still apart lies above the total variation between their laws.",
        {"step": timeline("Step k", last, 120, per_second=15), "way": choice("They move", ways)},
        stage,
        draw,
        asked=[{"way": ["Independently until they meet"], "step": [28, 65, 250]}],
        printed=[{"step": 250}, {"step": 250, "way": "Independently until they meet"}],
    )


def _gaussian_distance(mean: float, spread: float) -> float:
    """The total variation from N(0, 1), through the distribution functions."""
    if spread == 0:
        return 1.0
    edges = np.linspace(-12, 12, 2401)
    return float(
        np.abs(np.diff(stats.norm.cdf(edges, mean, spread) - stats.norm.cdf(edges))).sum() / 2
    )


def autoregression() -> Explorer:
    last, start, runs, x = 60, 6.0, 3000, np.linspace(-7, 7, 400)

    def stage(figure: Figure) -> Any:
        paths, law = marks.panels(
            figure,
            {
                "title": "Twenty runs",
                "xlabel": "step k",
                "ylabel": "x",
                "xlim": (0, last),
                "ylim": (-7, 7),
            },
            {"title": f"{runs:,} runs, at step k", "xlabel": "x", "ylabel": "density"}
            | {"xlim": (-7, 7), "ylim": (0, 1)},
        )
        law.plot(x, stats.norm.pdf(x), "--", color=MUTED)
        entries = {"runs": (ESTIMATE, "fill"), "exact, at step k": (EXACT, "-")}
        entries |= {"stationary N(0, 1)": (MUTED, "--"), "off the scale": (ESTIMATE, "^")}
        marks.key(figure, entries)
        return paths, law

    def draw(axes: Any, step: int, rho: float, seed: int) -> Readout:
        paths, law = axes
        states: list[Floats] = [np.full(runs, start)]
        for noise in np.random.default_rng(seed).standard_normal((step, runs)):
            states.append(rho * states[-1] + math.sqrt(1 - rho**2) * noise)
        k, some = np.arange(step + 1)[:, None], np.array(states)[:, :20]
        marks.segments(paths, k[:-1], some[:-1], k[1:], some[1:], color=ESTIMATE, lw=0.7, alpha=0.5)
        paths.plot(k, start * rho**k, color=EXACT)
        mean, spread = start * rho**step, math.sqrt(1 - rho ** (2 * step))
        marks.histogram(law, states[-1], bins=70)
        if marks.bin_heights(states[-1], -7, 7, 70).max() > 1:
            marks.dots(law, (mean, 1), ESTIMATE, 8, marker="^", clip_on=False)
        if spread:
            law.plot(x, stats.norm.pdf(x, mean, spread), color=EXACT)
        return {
            "Mean": versus(states[-1].mean(), mean, ".2f"),
            "Variance": versus(states[-1].var(), spread**2, ".2f"),
            "Total variation from N(0, 1)": f"{_gaussian_distance(mean, spread):.3f}",
        }

    return Explorer(
        "An autoregression forgets its start",
        "Left: runs of an autoregression, all from 6, spread out and sink towards 0. Right: their "
        "law at the present step, on its way to the standard Gaussian.",
        {
            "step": timeline("Step k", last, 8, per_second=5),
            "rho": slider("Correlation ρ", -0.95, 0.99, 0.9, 0.01),
        },
        stage,
        draw,
        asked=[{"rho": [-0.9], "step": [1, 4, 16, 32]}],
        printed=[{}, {"rho": -0.9}],
    )


def overlap() -> Explorer:
    pairs, x = 1000, np.linspace(-15, 20, 3501)
    first = stats.norm.pdf(x)

    def stage(figure: Figure) -> Any:
        limits = (-8, 13)
        densities, plane = marks.panels(
            figure,
            {"title": "Two laws", "xlabel": "x", "ylabel": "density"}
            | {"xlim": limits, "ylim": (0, 0.82)},
            {"title": "A maximal coupling", "xlabel": "X", "ylabel": "Y", "aspect": 1}
            | {"xlim": limits, "ylim": limits},
            widths=[1.7, 1],
        )
        densities.plot(x, first, color=EXACT)
        parts = {"common part: X = Y": (ESTIMATE, "fill"), "the rest: X ≠ Y": (SERIES[1], "fill")}
        marks.key(figure, {"μ": (EXACT, "-"), "ν": (EXACT, "--"), **parts})
        return densities, plane

    def draw(axes: Any, shift: float, spread: float, seed: int) -> Readout:
        (densities, plane), rng = axes, np.random.default_rng(seed)
        second = stats.norm.pdf(x, shift, spread)
        common, rest = np.minimum(first, second), np.maximum(second - first, 0).cumsum()
        marks.band(densities, x, 0, common, ESTIMATE)
        marks.band(densities, x, common, np.maximum(first, second), SERIES[1], 0.4)
        densities.plot(x, second, "--", color=EXACT)
        ours, (coin, rank) = rng.standard_normal(pairs), rng.random((2, pairs))
        apart = coin * stats.norm.pdf(ours) > stats.norm.pdf(ours, shift, spread)
        theirs = np.interp(rank[apart] * rest[-1], rest, x)
        marks.dots(plane, (ours[~apart], ours[~apart]), ESTIMATE, 3)
        marks.dots(plane, (ours[apart], theirs), SERIES[1], 3)
        distance, h = markov.total_variation(first, second), markov.hellinger(first, second)
        return {
            "Total variation": f"{distance:.3f}",
            f"Proportion of {pairs:,} pairs with X ≠ Y": f"{apart.mean():.3f}",
            "Hellinger's bounds": f"{h**2 / 2:.3f} to {min(h, 1):.3f}",
        }

    return Explorer(
        "The distance between two Gaussians",
        "Left: two densities, with the area under both shaded apart from the rest. Right: coupled "
        "pairs, on the diagonal with that common probability, and otherwise in a cloud off it.",
        {
            "shift": slider("Mean of ν", 0.0, 5.0, 1.0, 0.1),
            "spread": slider("Standard deviation of ν", 0.5, 2.0, 1.0, 0.1),
        },
        stage,
        draw,
        asked=[{"shift": [3.9]}, {"shift": [0], "spread": [0.5, 2]}],
        printed=[{}, {"shift": 3.9}, {"shift": 0, "spread": 2}],
    )


EXPLORERS = {
    "convergence-distances": distances,
    "convergence-coupling": coupling,
    "convergence-autoregression": autoregression,
    "convergence-overlap": overlap,
}
