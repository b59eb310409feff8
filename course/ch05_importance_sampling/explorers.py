"""The explorers of chapter 5."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import special, stats

from mcbook.explorers import Explorer, Readout, choice, sample_count, slider, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, marks
from mcbook.typing import Floats

from .option import sensitivity

_TAIL = float(special.ndtr(-4))


def relative_spread(shift: Any) -> Any:
    """The standard deviation of one term for P(Z > 4), over that probability."""
    return np.sqrt(np.exp(shift**2) * special.ndtr(-4 - shift) / _TAIL**2 - 1)


def shift() -> Explorer:
    x, shifts = np.linspace(-3.5, 11, 400), np.linspace(0, 8, 161)

    def stage(figure: Figure) -> Any:
        laws, errors = marks.panels(
            figure,
            {"xlabel": "x", "ylabel": "density", "xlim": (-3.5, 11), "ylim": (0, 0.8)},
            {"xlabel": "shift m", "ylabel": "s.d. of a term / probability", "yscale": "log"}
            | {"xlim": (0, 8), "ylim": (1e-3, 1e4)},
            widths=[1.6, 1],
        )
        laws.axvspan(4, 11, color="#f0f0f0")
        laws.text(4.15, 0.74, "the event x > 4")
        laws.plot(x, stats.norm.pdf(x), color=EXACT)
        errors.plot(shifts, relative_spread(shifts), color=EXACT)
        entries = {"target; exact": (EXACT, "-"), "proposal": (PROPOSAL, "--")}
        entries |= {"hits": (ESTIMATE, "fill"), "as the run reports it": (ESTIMATE, "o")}
        marks.key(figure, {**entries, "below the scale": (ESTIMATE, "v")})
        return laws, errors

    def draw(axes: Any, shift: float, samples: int, seed: int) -> Readout:
        laws, errors = axes
        y = shift + np.random.default_rng(seed).standard_normal(samples)
        terms = (y > 4) * np.exp(shift**2 / 2 - shift * y)
        laws.plot(x, stats.norm.pdf(x, shift), "--", color=PROPOSAL)
        marks.bars(laws, np.arange(4.125, 11, 0.25), marks.bin_heights(y, 4, 11, 28), width=0.25)
        reported, floor = terms.std() / _TAIL, errors.get_ylim()[0]
        marker = "o" if reported >= floor else "v"
        marks.dots(errors, (shift, max(reported, floor)), size=10, marker=marker, clip_on=False)
        return {
            "Hits": f"{np.count_nonzero(terms):,} of {samples:,}",
            "P(Z > 4) × 10⁵": versus(1e5 * terms.mean(), 1e5 * _TAIL),
            "Its standard error": versus(
                1e5 * terms.std() / samples**0.5,
                1e5 * _TAIL * relative_spread(shift) / samples**0.5,
            ),
        }

    return Explorer(
        "Moving the proposal to the event",
        "Left: a Gaussian proposal slides towards the tail beyond 4. Right: the spread of the "
        "estimate, on a log scale, is least for a shift a little above 4.",
        {
            "shift": slider("Shift m", 0.0, 8.0, 2.0, 0.1),
            "samples": sample_count(100, 100_000, 10_000),
        },
        stage,
        draw,
        asked=[{"shift": [4]}, {"shift": [8], "samples": [100], "seed": [1, 2]}],
        printed=[{"shift": 4}, {"shift": 8, "samples": 100}],
    )


def tails() -> Explorer:
    size, runs = 1000, 500

    def stage(figure: Figure) -> Any:
        weights, many = marks.panels(
            figure,
            {"title": "The weights of one run", "xlabel": "x", "ylabel": "weight", "yscale": "log"}
            | {"xlim": (-4, 4), "ylim": (1e-2, 1e3)},
            {"title": "95% intervals for E X²", "xlabel": "run", "xlim": (0, 101), "ylim": (0, 2)},
            widths=[1, 1.6],
        )
        many.axhline(1, color=EXACT, linewidth=1)
        marks.key(figure, {**marks.INTERVALS, "a weight below the scale": (ESTIMATE, "v")})
        return weights, many

    def draw(axes: Any, spread: float, seed: int) -> Readout:
        weights, many = axes

        def weight(x: Floats) -> Floats:
            return spread * np.exp(x**2 / 2 * (spread**-2 - 1))

        x = spread * np.random.default_rng(seed).standard_normal((runs, size))
        w, grid = weight(x), np.linspace(-4, 4, 200)
        weights.plot(grid, weight(grid), color=EXACT, linewidth=0.8)
        marks.dots(weights, (x[0], w[0]), ESTIMATE, 5, zorder=3)
        low = np.clip(x[0, w[0] < 1e-2], -4, 4)
        marks.dots(weights, (low, np.full_like(low, 1e-2)), size=6, marker="v", clip_on=False)
        terms = x**2 * w
        errors = terms.std(axis=1, ddof=1) / math.sqrt(size)
        share = marks.intervals(many, terms.mean(axis=1), 1.96 * errors, 1.0)
        return {
            "Variance of a weight": (
                f"{spread**2 / math.sqrt(2 * spread**2 - 1) - 1:.2f}"
                if spread**2 > 0.5
                else "infinite"
            ),
            f"Coverage in {runs} runs": versus(share, 0.95, ".0%", "promised"),
            "Median standard error": f"{np.median(errors):.3f}",
            "First run's effective size": f"{w[0].sum() ** 2 / (w[0] @ w[0]):,.0f} of {size:,}",
        }

    return Explorer(
        "When the proposal's tails are too light",
        "Left: importance weights against position, rising steeply where few draws go. Right: "
        "confidence intervals, most of which lie below the truth when the proposal is narrow.",
        {"spread": slider("Proposal's spread σ", 0.3, 3.0, 0.5, 0.05)},
        stage,
        draw,
        asked=[{"spread": [1, 2]}],
        printed=[{"spread": 0.3}, {"spread": 1}, {"spread": 2}],
    )


#: Each integrand on [0, 1] lies between 0 and 1. Beside it is its integral.
_INTEGRANDS: dict[str, tuple[Any, float]] = {
    "√(1 − u²), the quarter disc": (lambda u: np.sqrt(1 - u**2), math.pi / 4),
    "exp(u − 1), nearly straight": (lambda u: np.exp(u - 1), 1 - 1 / math.e),
    "4u(1 − u), symmetric": (lambda u: 4 * u * (1 - u), 2 / 3),
}
_METHODS = ("Darts", "Conditioned", "Antithetic", "Control u", "10 strata")


def _estimates(f: Any, u: Floats, heights: Floats) -> list[Floats]:
    """One estimate for each column, by each method, from as many evaluations as there are rows."""
    values, half = f(u), len(u) // 2
    centred = u - u.mean(axis=0)
    slope = (centred * values).sum(axis=0) / (centred**2).sum(axis=0)
    return [
        (heights < values).mean(axis=0),
        values.mean(axis=0),
        (values[:half] + f(1 - u[:half])).mean(axis=0) / 2,
        values.mean(axis=0) - slope * (u.mean(axis=0) - 0.5),
        f((np.arange(len(u))[:, None] % 10 + u) / 10).mean(axis=0),
    ]


def reductions() -> Explorer:
    runs = 400

    def stage(figure: Figure) -> Any:
        axes = marks.panels(
            figure,
            {"xlabel": "error of the estimate", "yticks": range(5), "yticklabels": _METHODS}
            | {"xlim": (-0.2, 0.2), "ylim": (4.5, -0.5)},
        )
        axes.axvline(0, color=EXACT, linewidth=1)
        marks.key(
            figure, {f"one of {runs} runs": (ESTIMATE, "o"), "a step backwards": (SERIES[1], "o")}
        )
        return axes

    def draw(axes: Any, samples: int, integrand: str, seed: int) -> Readout:
        f, truth = _INTEGRANDS[integrand]
        u, heights = np.random.default_rng(seed).random((samples, 2, runs)).transpose(1, 0, 2)
        errors = np.array(_estimates(f, u, heights)) - truth
        gains = np.mean(errors[1] ** 2) / np.mean(errors**2, axis=1)
        for row, (error, gain) in enumerate(zip(errors, gains, strict=True)):
            colour = SERIES[1] if row > 1 and gain < 0.75 else ESTIMATE
            marks.dots(axes, (error, row + np.linspace(-0.33, 0.33, runs)), colour, 2.6)
        return {
            name: f"±{np.sqrt(np.mean(error**2)):.2g}, gain {gain:.{int(gain < 10)}f}"
            for name, error, gain in zip(_METHODS, errors, gains, strict=True)
        }

    return Explorer(
        "Five estimators at equal cost",
        "For each of five methods, a strip of dots shows the errors of repeated estimates. The "
        "narrower the strip, the better the method.",
        {
            "samples": sample_count(100, 1000, 100, "Evaluations a run"),
            "integrand": choice("Integrand", list(_INTEGRANDS)),
        },
        stage,
        draw,
        asked=[
            {
                "integrand": ["exp(u − 1), nearly straight", "4u(1 − u), symmetric"],
                "samples": [1000],
            }
        ],
        printed=[
            {"integrand": "exp(u − 1), nearly straight"},
            {"integrand": "4u(1 − u), symmetric"},
            {"integrand": "4u(1 − u), symmetric", "samples": 1000},
        ],
    )


def collapse() -> Explorer:
    size, most, mean = 2000, 100, 0.5

    @lru_cache(maxsize=2)
    def proposals(seed: int) -> Floats:
        return np.random.default_rng(seed).standard_normal((size, most))

    def stage(figure: Figure) -> Any:
        plane, shares = marks.panels(
            figure,
            {"title": "Area shows weight", "xlabel": "$y_1$", "ylabel": "$y_2$", "aspect": 1}
            | {"xlim": (-4.5, 4.5), "ylim": (-4.5, 4.5)},
            {"title": "The heaviest draws", "xlabel": "number of draws", "xscale": "log"}
            | {"ylabel": "proportion of the weight", "xlim": (1, size), "ylim": (0, 1.02)},
            widths=[1, 1.5],
        )
        marks.dots(plane, (mean, mean), EXACT, 12, marker="+", markeredgewidth=1.6, zorder=4)
        counts = np.geomspace(1, size)
        shares.plot(counts, counts / size, "--", color=MUTED)
        entries = {"weighted draws": (ESTIMATE, "o"), "the target's mean": (EXACT, "+")}
        marks.key(figure, {**entries, "equal weights": (MUTED, "--")})
        return plane, shares

    def draw(axes: Any, dim: int, seed: int) -> Readout:
        (plane, shares), y = axes, proposals(seed)
        w = special.softmax(mean * y[:, :dim].sum(axis=1))
        seen = w > 2e-5
        plane.scatter(*y[seen, :2].T, s=5000 * w[seen], color=ESTIMATE, alpha=0.5, linewidths=0)
        shares.plot(np.arange(1, size + 1), np.sort(w)[::-1].cumsum(), color=ESTIMATE)
        value = w @ y[:, 0]
        stderr = np.linalg.norm(w * (y[:, 0] - value))
        predicted = size * math.exp(-dim * mean**2)
        return {
            "Effective sample size": f"{1 / (w @ w):,.1f} of {size:,}",
            "n / (1 + Var w)": f"{predicted:,.1f}" if predicted >= 1 else f"{predicted:.1g}",
            "Largest weight": f"{w.max():.1%}",
            "Mean of the first coordinate": f"{value:z.2f} ± {stderr:.2f} (exact {mean})",
        }

    return Explorer(
        "Weights, as the dimension grows",
        "Left: draws whose areas show their weights. Right: the proportion of the weight that the "
        "heaviest draws hold. In high dimension a handful of draws hold nearly all of it.",
        {"dim": slider("Dimension d", 2, most, 10, 1)},
        stage,
        draw,
        asked=[{"dim": [21]}, {"dim": [100], "seed": [1, 2]}],
        printed=[{"dim": 21}, {"dim": 100}],
    )


EXPLORERS = {
    "importance-shift": shift,
    "importance-tails": tails,
    "importance-reductions": reductions,
    "importance-collapse": collapse,
    "importance-sensitivity": sensitivity,
}
