"""The explorers of chapter 4."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from mcbook.explorers import Explorer, Readout, choice, sample_count, slider, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, WRONG, marks
from mcbook.typing import Floats


def needles() -> Explorer:
    def stage(figure: Figure) -> Any:
        floor, running = marks.panels(
            figure,
            {
                "title": "The first needles",
                "xlim": (-0.5, 7.5),
                "ylim": (-0.5, 5.5),
                "aspect": 1,
            },
            {"title": "The estimate of π", "xlabel": "needles thrown", "xscale": "log"}
            | {"xlim": (10, 1e5), "ylim": (2, 4.5)},
        )
        floor.set_axis_off()
        marks.segments(floor, -0.5, np.arange(6), 7.5, np.arange(6), color=EXACT, linewidth=0.8)
        running.axhline(math.pi, color=EXACT, linewidth=1)
        entries = {"crosses a line": (ESTIMATE, "-"), "does not": ("#b0b0b0", "-")}
        entries |= {"± 2 standard errors": ("#c8c8c8", "fill"), "off the scale": (ESTIMATE, "^")}
        marks.key(figure, entries)
        return floor, running

    def draw(axes: Any, samples: int, length: float, seed: int) -> Readout:
        floor, running = axes
        x, y, angle = (np.random.default_rng(seed).random((samples, 3)) * [7, 5, np.pi]).T
        rise = length / 2 * np.sin(angle)
        crosses = np.floor(y - rise) != np.floor(y + rise)
        for chosen, colour in ((~crosses, "#b0b0b0"), (crosses, ESTIMATE)):
            k = np.flatnonzero(chosen[:300])
            run = length / 2 * np.cos(angle[k])
            ends = x[k] - run, y[k] - rise[k], x[k] + run, y[k] + rise[k]
            marks.segments(floor, *ends, color=colour, linewidth=1.1)
        p, (n, shares) = 2 * length / math.pi, marks.running_mean(crosses)
        spread = math.pi * math.sqrt((1 - p) / p)
        marks.funnel(running, math.pi, 2 * spread)
        running.plot(n[shares > 0], 2 * length / shares[shares > 0], color=ESTIMATE)
        for edge, off, marker in ((4.5, 4.5 * shares < 2 * length, "^"), (2, shares > length, "v")):
            at = n[off & (n >= 10)]
            marks.dots(running, (at, np.full_like(at, edge)), size=5, marker=marker, clip_on=False)
        return {
            "Proportion that cross": versus(shares[-1], p, ".4f"),
            "Estimate of π": versus(2 * length / shares[-1], math.pi, ".4f")
            if shares[-1]
            else "none",
            "Standard error": f"{spread / samples**0.5:.4f}",
        }

    return Explorer(
        "Buffon's needles",
        "Left: needles on a ruled floor, coloured if they cross a line. Right: the estimate of pi "
        "that follows from their proportion, inside a narrowing funnel.",
        {
            "samples": sample_count(10, 100_000, 200, "Needles"),
            "length": slider("Length / spacing", 0.1, 1.0, 0.8, 0.05),
        },
        stage,
        draw,
        printed=[{}, {"samples": 10000}, {"samples": 10000, "length": 0.2}],
    )


def running() -> Explorer:
    most, truth, runs = 100_000, np.euler_gamma, 100

    @lru_cache(maxsize=2)
    def experiment(seed: int) -> tuple[Floats, Floats, Floats, Any]:
        rng = np.random.default_rng(seed)
        draws = rng.gumbel(size=most)
        n, means = marks.running_mean(draws)
        variances = (marks.running_mean(draws**2)[1] - means**2) * n / np.maximum(n - 1, 1)
        others, k = rng.gumbel(size=(runs, 10_000)) - truth, np.arange(1, 10_001)
        limit = 1.96 * math.pi / math.sqrt(6) * np.sqrt(k)
        outside = np.abs(others.cumsum(axis=1))[:, 9:] > limit[9:]
        shares = outside.mean(axis=0), np.maximum.accumulate(outside, axis=1).mean(axis=0)
        return n, means, 1.96 * np.sqrt(np.maximum(variances, 0) / n), shares

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "draws n", "xscale": "log"}
        one, many = marks.panels(
            figure,
            {"title": "One run, with its 95% interval", "ylabel": "mean", **common}
            | {"xlim": (10, most), "ylim": (-0.3, 1.5)},
            {"title": f"{runs} other runs", "ylabel": "proportion whose interval misses", **common}
            | {"xlim": (10, 10_000), "ylim": (0, 0.8)},
            widths=[1.4, 1],
        )
        one.axhline(truth, color=EXACT, linewidth=1)
        many.axhline(0.05, color=EXACT, linewidth=1)
        entries = {"exact": (EXACT, "-"), "at this n": (ESTIMATE, "-")}
        marks.key(figure, {**entries, "at some time from 10 to n": (WRONG, "-")})
        return one, many

    def draw(axes: Any, samples: int, seed: int) -> Readout:
        one, many = axes
        n, means, halves, (now, ever) = experiment(seed)
        seen = (n >= 10) & (n <= samples)
        n, means, halves = n[seen], means[seen], halves[seen]
        marks.band(one, n, means - halves, means + halves, ESTIMATE, 0.25)
        one.plot(n, means, ".-", color=ESTIMATE, markevery=[-1], markersize=10)
        k = n[n <= 10_000].astype(int)
        many.plot(k, now[k - 10], color=ESTIMATE, linewidth=1.1)
        many.plot(k, ever[k - 10], color=WRONG)
        return {
            "95% interval for γ": f"{means[-1]:.4f} ± {halves[-1]:.4f} (exact {truth:.4f})",
            f"Runs that miss at n = {k[-1]:,.0f}": f"{now[k[-1] - 10]:.0%}",
            "Runs that have missed by then": f"{ever[k[-1] - 10]:.0%}",
        }

    return Explorer(
        "A running mean and its band",
        "Left: a running mean of Gumbel draws in its confidence band. Right: at any one time about "
        "5% of runs miss the truth, but the proportion that have ever missed keeps growing.",
        {"samples": sample_count(10, most, 1000)},
        stage,
        draw,
        printed=[{"samples": 10000}, {"samples": 10000, "seed": 1}],
    )


#: How to draw the terms, their mean, and the stretch to show.
_TERMS: dict[str, tuple[Any, float, tuple[float, float]]] = {
    "Gumbel": (lambda rng, shape: rng.gumbel(size=shape), np.euler_gamma, (-0.6, 1.8)),
    "Lognormal": (lambda rng, shape: rng.lognormal(0, 1.5, shape), math.exp(1.125), (0, 9)),
    "An event of probability 0.01": (
        lambda rng, shape: 1.0 * (rng.random(shape) < 0.01),
        0.01,
        (-0.03, 0.09),
    ),
}


def _means_and_errors(terms: Floats) -> tuple[Floats, Floats]:
    """For runs in columns."""
    return terms.mean(axis=0), terms.std(axis=0, ddof=1) / math.sqrt(len(terms))


def coverage() -> Explorer:
    @lru_cache(maxsize=3)
    def terms(law: str, seed: int) -> Any:
        return _TERMS[law][0](np.random.default_rng(seed), (2000, 1000))

    def stage(figure: Figure, law: str) -> Any:
        _, truth, window = _TERMS[law]
        axes = marks.panels(
            figure, {"xlabel": "run", "ylabel": "mean", "xlim": (0, 101), "ylim": window}
        )
        axes.axhline(truth, color=EXACT, linewidth=1)
        marks.key(figure, marks.INTERVALS)
        return axes

    def draw(axes: Any, samples: int, level: float, law: str, seed: int) -> Readout:
        values, errors = _means_and_errors(terms(law, seed)[:samples])
        halves, truth = stats.norm.isf((1 - level) / 2) * errors, _TERMS[law][1]
        share = marks.intervals(axes, values, halves, truth)
        return {
            "Coverage in 1,000 runs": versus(share, level, ".1%", "promised"),
            "Wholly too low": f"{np.mean(values + halves < truth):.1%}",
            "Wholly too high": f"{np.mean(values - halves > truth):.1%}",
            "Of width zero": f"{np.mean(errors == 0):.1%}",
        }

    return Explorer(
        "A hundred intervals",
        "A hundred confidence intervals from independent runs, side by side. Those that miss the "
        "true mean are in another colour.",
        {
            "samples": sample_count(10, 2000, 100, "Draws in each run"),
            "level": slider("Level", 0.5, 0.99, 0.95, 0.01),
            "law": choice("Terms", list(_TERMS)),
        },
        stage,
        draw,
        asked=[{"law": ["Lognormal", "An event of probability 0.01"], "samples": [2000]}],
        printed=[
            {},
            {"samples": 2000},
            {"law": "Lognormal"},
            {"law": "An event of probability 0.01"},
        ],
    )


def tail_index() -> Explorer:
    @lru_cache(maxsize=2)
    def exponentials(seed: int) -> Floats:
        return np.random.default_rng(seed).standard_exponential((1000, 1000))

    def stage(figure: Figure) -> Any:
        axes = marks.panels(
            figure,
            {"title": "Three running means", "xlabel": "draws n", "ylabel": "mean / true mean"}
            | {"xscale": "log", "xlim": (10, 1e5), "ylim": (0, 2)},
            {
                "title": "95% intervals from 1,000 draws",
                "xlabel": "run",
                "xlim": (0, 101),
                "ylim": (0, 2),
            },
        )
        for panel in axes:
            panel.axhline(1, color=EXACT, linewidth=1)
        marks.key(figure, {"running mean": (MUTED, "-"), **marks.INTERVALS})
        return axes

    def draw(axes: Any, index: float, seed: int) -> Readout:
        paths, many = axes
        terms = np.exp(exponentials(seed) / index) * (index - 1) / index
        for run in terms.reshape(10, -1)[:3]:
            paths.plot(*marks.running_mean(run), color=MUTED, linewidth=1.2)
        values, errors = _means_and_errors(terms)
        share = marks.intervals(many, values, 1.96 * errors, 1.0)
        return {
            "Variance": "finite" if index > 2 else "infinite",
            "Coverage in 1,000 runs": versus(share, 0.95, ".1%", "promised"),
            "Runs below the true mean": f"{np.mean(values < 1):.0%}",
            "Largest term's share of a sum": f"{np.median(terms.max(axis=0) / values) / 1000:.1%}",
        }

    return Explorer(
        "Heavy tails",
        "Running means and confidence intervals for Pareto draws. As the tail index falls below 2, "
        "the means move by jumps, and more and more intervals lie below the truth.",
        {"index": slider("Tail index α", 1.1, 4.0, 1.5, 0.1)},
        stage,
        draw,
        asked=[{"index": [1.2, 2, 3]}],
        printed=[{"index": 1.2}, {"index": 3}],
    )


EXPLORERS = {
    "integration-needles": needles,
    "integration-running": running,
    "integration-coverage": coverage,
    "integration-tail-index": tail_index,
}
