"""The explorers of chapter 18 that are about Newcomb's data and the coal mines."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from mcbook import data
from mcbook.explorers import (
    Explorer,
    Readout,
    compiled,
    ladder,
    sample_count,
    slider,
    versus,
)
from mcbook.plots import ESTIMATE, EXACT, MUTED, SERIES, marks
from mcbook.typing import Floats, Integers

TIMES, COAL = data.load("newcomb")["deviation"], data.load("coal")["disasters"]
GRID = np.linspace(-200, 200, 8001)


@cache
def log_likelihoods() -> dict[str, Floats]:
    """For each model, a row over the grid for each number of observations."""
    errors = GRID - TIMES[:, None]
    terms = {"Gaussian": -(errors**2) / 50, "Cauchy": -np.log1p(errors**2 / 9)}
    return {name: np.vstack([0 * GRID, each.cumsum(axis=0)]) for name, each in terms.items()}


def posterior(model: str, count: int, width: float) -> tuple[Floats, float, float]:
    """The probabilities on the grid, their mean, and their standard deviation."""
    law = special.softmax(log_likelihoods()[model][count] - (GRID / width) ** 2 / 2)
    return law, (mean := law @ GRID), math.sqrt(law @ (GRID - mean) ** 2)


def updating() -> Explorer:
    colours, shown = {"Gaussian": SERIES[1], "Cauchy": ESTIMATE}, np.abs(GRID) <= 55

    def stage(figure: Figure) -> Any:
        entries = {f"{name} errors": (colour, "fill") for name, colour in colours.items()}
        marks.key(figure, {"prior": (MUTED, "--"), **entries, "observations": (EXACT, "|")})
        return marks.panels(
            figure,
            {"xlabel": "θ, in nanoseconds beyond 24,800", "ylabel": "density / its greatest value"}
            | {"xlim": (-55, 55), "ylim": (-0.12, 1.05), "yticks": [0, 0.5, 1]},
        )

    def draw(axes: Any, count: int, width: int) -> Readout:
        axes.plot(GRID[shown], np.exp(-((GRID[shown] / width) ** 2) / 2), "--", color=MUTED)
        marks.segments(axes, TIMES[:count], -0.1, TIMES[:count], -0.03, color=EXACT, alpha=0.6)
        readout = {"Latest observation": str(TIMES[count - 1])}
        for name, colour in colours.items():
            law, mean, sd = posterior(name, count, width)
            marks.band(axes, GRID[shown], 0, law[shown] / law.max(), colour)
            readout[f"{name} errors: mean, and s.d."] = f"{mean:z.2f}, {sd:.2f}"
        return readout

    return Explorer(
        "The posterior, as the data arrive",
        "Two posteriors for Newcomb's measurements. An outlier drags the one with Gaussian errors "
        "far away, and hardly moves the one with Cauchy errors. Both narrow as data arrive.",
        {
            "count": slider("Observations N", 1, len(TIMES), 2, 1),
            "width": ladder("Width of the prior", [1, 3, 10, 30, 100], 100),
        },
        stage,
        draw,
        asked=[{"count": [1, 66], "width": [1, 10]}],
        printed=[{}, {"count": 66, "width": 10}, {"count": 66, "width": 1}],
    )


@compiled
def _three_methods(
    grid: Floats,
    ratios: Floats,
    step: float,
    counts: Integers,
    rng: np.random.Generator,
    out: Floats,
) -> None:
    """Each run's three estimates at each count. The likelihood is read off the grid."""
    spacing = grid[1] - grid[0]
    for run in range(out.shape[2]):
        kept = kept_sum = weight = weighted = total = here = 0.0
        x, k = 27.0, 0
        for n in range(1, counts[-1] + 1):
            theta, y = 100 * rng.standard_normal(), x + step * rng.standard_normal()
            ratio = ratios[min(max(round((theta - grid[0]) / spacing), 0), len(grid) - 1)]
            weight, weighted = weight + ratio, weighted + ratio * theta
            if ratio > 1e-9 and rng.random() < ratio:
                kept, kept_sum = kept + 1, kept_sum + theta
            there = ratios[min(max(round((y - grid[0]) / spacing), 0), len(grid) - 1)]
            there *= math.exp(-y * y / 20_000)
            if rng.random() * here < there:
                x, here = y, there
            total += x
            if n == counts[k]:
                out[0, k, run] = kept_sum / kept if kept else math.nan
                out[1, k, run], out[2, k, run] = weighted / weight, total / n
                k += 1


def methods() -> Explorer:
    colours = {"Rejection": SERIES[1], "Weighting": SERIES[2], "Metropolis": ESTIMATE}
    counts, runs = np.array([1000, 2000, 4000, 8000, 16_000]), 60

    @lru_cache(maxsize=6)
    def errors(count: int, seed: int) -> Floats:
        log_l, out = log_likelihoods()["Cauchy"][count], np.empty((3, len(counts), runs))
        _, mean, sd = posterior("Cauchy", count, 100)
        _three_methods(
            GRID, np.exp(log_l - log_l.max()), 2.4 * sd, counts, np.random.default_rng(seed), out
        )
        return (out - mean) / sd

    def stage(figure: Figure) -> Any:
        spread, curves = marks.panels(
            figure,
            {"xlabel": "error / posterior s.d.", "yticks": range(3), "yticklabels": list(colours)}
            | {"xlim": (-2.5, 2.5), "ylim": (2.5, -0.5)},
            {"xlabel": "evaluations n", "ylabel": "typical error / posterior s.d.", "xscale": "log"}
            | {"yscale": "log", "xlim": (800, 20_000), "ylim": (0.008, 1)},
        )
        spread.axvline(0, color=EXACT, linewidth=1)
        marks.key(figure, {name: (colour, "o") for name, colour in colours.items()})
        return spread, curves

    def draw(axes: Any, evaluations: int, count: int, seed: int) -> Readout:
        (spread, curves), k, readout = axes, counts.tolist().index(evaluations), {}
        for row, (name, colour) in enumerate(colours.items()):
            values = errors(count, seed)[row]
            typical, empty = np.sqrt(np.nanmean(values**2, axis=1)), np.isnan(values[k]).sum()
            marks.dots(
                spread, (values[k], row + np.linspace(-0.3, 0.3, runs)), colour, 4, clip_on=False
            )
            curves.plot(counts, typical, color=colour)
            marks.dots(curves, (evaluations, typical[k]), colour, 9)
            readout[f"{name}: typical error"] = (
                f"{typical[k]:.3f}" + f", and {empty} without a draw" * bool(empty)
            )
        return readout

    return Explorer(
        "Three ways to a posterior mean",
        "Left: the errors of sixty runs of each method. Right: their typical size against the "
        "work, as three parallel lines, with Metropolis the lowest and rejection the highest.",
        {
            "evaluations": ladder("Evaluations n", counts.tolist(), 4000),
            "count": ladder("Observations N", [8, 16, 33, 66], 66),
        },
        stage,
        draw,
        printed=[{"count": 8}, {}],
    )


def change_law(counts: Integers) -> tuple[Floats, Floats]:
    """The exact law of the number of years at the first rate, and each year's mean rate."""
    ks, before = np.arange(1, len(counts)), np.cumsum(counts)[:-1]
    shapes, rates = np.array([before, counts.sum() - before]) + 1, np.array([ks, ks[::-1]]) + 1
    law = special.softmax((special.gammaln(shapes) - shapes * np.log(rates)).sum(axis=0))
    return law, np.where(np.arange(len(counts))[:, None] < ks, *(shapes / rates)) @ law


@compiled
def _gibbs(sums: Integers, rng: np.random.Generator, draws: Integers) -> None:
    n, k, tops = len(sums), len(sums) // 2, np.empty(len(sums) - 1)
    for sweep in range(len(draws)):
        first = rng.standard_gamma(sums[k - 1] + 1.0) / (k + 1)
        second = rng.standard_gamma(sums[-1] - sums[k - 1] + 1.0) / (n - k + 1)
        log_ratio, total = math.log(first / second), 0.0
        for j in range(n - 1):  # Measured from the present year, the weights cannot overflow.
            total += math.exp((sums[j] - sums[k - 1]) * log_ratio - (j + 1 - k) * (first - second))
            tops[j] = total
        u, k = total * rng.random(), 1
        while tops[k - 1] < u:
            k += 1
        draws[sweep] = k


def change() -> Explorer:
    years = np.arange(1851, 1963)

    def stage(figure: Figure) -> Any:
        entries = {"explosions": (MUTED, "fill"), "Gibbs": (ESTIMATE, "fill")}
        marks.key(figure, {**entries, "exact": (EXACT, "-")})
        return marks.panels(
            figure,
            {
                "title": "The counts, and the mean rate",
                "xlabel": "year",
                "xlim": (1850, 1963),
                "ylim": (0, 6.5),
            },
            {"title": "The last year of the first rate", "xlabel": "year", "ylabel": "probability"}
            | {"xlim": (1849, 1911), "ylim": (0, 0.6)},
        )

    def draw(axes: Any, until: int, sweeps: int, seed: int) -> Readout:
        (counts, chances), seen, draws = axes, COAL[: until - 1850], np.empty(sweeps, np.int64)
        law, rate = change_law(seen)
        _gibbs(np.cumsum(seen), np.random.default_rng(seed), draws)
        shares, at = np.bincount(draws, minlength=len(seen))[1:] / sweeps, years[: len(law)]
        marks.bars(counts, years[: len(seen)], seen, MUTED, 0.8)
        counts.plot(years[: len(seen)], rate, color=EXACT)
        marks.bars(chances, at, shares, width=0.9)
        marks.levels(chances, at, law, width=0.9)
        near, late = np.abs(at - 1891) <= 5, at > 1910
        return {
            "Likeliest year": f"{at[shares.argmax()]} (exact {at[law.argmax()]})",
            "From 1886 to 1896": versus(shares[near].sum(), law[near].sum()),
            "After 1910, off the picture": versus(shares[late].sum(), law[late].sum()),
        }

    return Explorer(
        "When did the rate change?",
        "Left: the yearly explosions, under a posterior mean rate that steps down near 1890. "
        "Right: the sampled and the exact law of the year of the change.",
        {
            "until": slider("Data up to the year", 1870, 1962, 1962, 1),
            "sweeps": sample_count(100, 20_000, 2000, "Sweeps"),
        },
        stage,
        draw,
        asked=[{"until": [1885, 1891, 1895, 1905]}],
        printed=[{"until": 1885}, {"until": 1905}, {}],
    )


EXPLORERS = {"bayes-updating": updating, "bayes-methods": methods, "bayes-change": change}
