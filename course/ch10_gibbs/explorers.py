"""The explorers of chapter 10."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from mcbook import mcmc
from mcbook.explorers import Explorer, Readout, log_slider, slider, timeline, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, WRONG, marks
from mcbook.typing import Floats

from .slices import slicing


def _stairs(start: Any, draws: Floats) -> tuple[Floats, Floats]:
    """The corners of a path that moves its first coordinate, and then its second."""
    x, y = np.vstack([start, draws]).T
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def staircase() -> Explorer:
    last, sweeps, start = 100, 4000, (-2.5, -2.5)

    @lru_cache(maxsize=4)
    def runs(rho: float, seed: int) -> tuple[Floats, Floats]:
        noise = math.sqrt(1 - rho**2) * np.random.default_rng(seed).standard_normal((sweeps, 2))
        right, wrong = [start], [start]
        for first, second in noise.tolist():
            x = rho * right[-1][1] + first
            right.append((x, rho * x + second))
            wrong.append((rho * wrong[-1][1] + first, rho * wrong[-1][0] + second))
        return np.array(right[1:]), np.array(wrong[1:])

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "x", "ylabel": "y", "xlim": (-4, 4), "ylim": (-3.8, 3.8), "aspect": 1}
        marks.key(
            figure,
            {
                "right": (ESTIMATE, "-"),
                "wrong": (WRONG, "-"),
                "target, at 1 and 2 s.d.": (EXACT, "-"),
            },
        )
        titles = "y is drawn given the new x", "y is drawn given the old x"
        return marks.panels(figure, *({"title": title, **common} for title in titles))

    def draw(axes: Any, rho: float, step: int, seed: int) -> Readout:
        angle, (right, wrong) = np.linspace(0, 2 * np.pi, 100), runs(rho, seed)
        colours = ESTIMATE, WRONG if rho else ESTIMATE  # At 0, y does not look at x.
        for panel, draws, colour in zip(axes, (right, wrong), colours, strict=True):
            for r in (1, 2):
                panel.plot(
                    r * np.cos(angle), r * np.cos(angle - math.acos(rho)), color=EXACT, lw=0.9
                )
            panel.plot(*_stairs(start, draws[:step]), color=colour, linewidth=0.8, alpha=0.6)
            marks.dots(panel, np.vstack([start, draws[:step]]).T, colour, 4)
        return {
            f"Correlation over {sweeps:,} sweeps": versus(np.corrcoef(*right.T)[0, 1], rho, ".2f"),
            "From the old state": versus(np.corrcoef(*wrong.T)[0, 1], rho, ".2f", "target"),
            "Sweeps for one independent draw, τ": f"{(1 + rho**2) / (1 - rho**2):.1f}",
        }

    return Explorer(
        "The staircase",
        "Two paths of horizontal and vertical moves over the ellipses of a correlated Gaussian. "
        "The Gibbs sampler keeps to the ridge; the version that uses the old state ignores it.",
        {
            "rho": slider("Correlation ρ", 0.0, 0.99, 0.9, 0.01),
            "step": timeline("Sweep", last, 100, per_second=5),
        },
        stage,
        draw,
        height=3.8,
        asked=[{"rho": [0, 0.99], "step": [2, 6]}],
        printed=[{"rho": 0, "step": 6}, {"rho": 0.99}],
    )


def squares() -> Explorer:
    sweeps, start = 6000, (-0.5, -0.5)

    def stage(figure: Figure) -> Any:
        plane, trace = marks.panels(
            figure,
            {"title": "The first 150 sweeps", "xlabel": "x", "ylabel": "y", "aspect": 1}
            | {
                "xlim": (-1.05, 1.05),
                "ylim": (-1.05, 1.05),
                "xticks": [-1, 0, 1],
                "yticks": [-1, 0, 1],
            },
            {
                "title": "Trace",
                "xlabel": "sweep",
                "ylabel": "x",
                "xlim": (0, sweeps),
                "ylim": (-1.05, 1.05),
            },
            widths=[1, 2],
        )
        return plane, trace

    def draw(axes: Any, bridge: float, seed: int) -> Readout:
        plane, trace = axes

        def given(other: float, rng: np.random.Generator) -> float:
            overhang = bridge if abs(other) < bridge else 0.0
            return math.copysign(1, other) * (1 - (1 + overhang) * rng.random())

        conditionals = [lambda x, rng: given(x[1], rng), lambda x, rng: given(x[0], rng)]
        draws = mcmc.gibbs(conditionals, start, sweeps, rng=seed).draws
        for low, high in ((-1, 0), (0, 1), (-bridge, bridge)):
            marks.band(plane, [low, high], low, high, "#dddddd", 1)
        colour = ESTIMATE if bridge else WRONG
        plane.plot(*_stairs(start, draws[:150]), color=colour, linewidth=0.6)
        marks.path(trace, draws[:, 0], colour)
        sides = np.sign(draws[np.abs(draws).max(axis=1) > bridge, 0])
        return {
            "Proportion with x > 0": versus(np.mean(draws[:, 0] > 0), 0.5),
            "Crossings": f"{np.count_nonzero(np.diff(sides)):,}",
        }

    return Explorer(
        "Two squares and a bridge",
        "Left: a Gibbs path on two squares that touch at a corner, joined by a small third. Right: "
        "its trace, which changes sides more often as the bridge widens.",
        {"bridge": slider("Half-width of the bridge b", 0.0, 0.6, 0.1, 0.02)},
        stage,
        draw,
        asked=[{"bridge": [0.06, 0.12]}],
        printed=[{"bridge": 0}, {"bridge": 0.06}, {"bridge": 0.12}],
    )


def posterior() -> Explorer:
    later = np.random.default_rng(0).normal(1.25, 0.6, 52).round(1)
    data = np.r_[0.8, 1.9, 1.2, 0.3, 2.1, 1.4, 0.9, 1.6, later]
    mu, tau = np.linspace(-5, 5, 251), (np.arange(200)[:, None] + 0.5) * 0.06

    def stage(figure: Figure) -> Any:
        line = {"xlabel": "mean μ", "xlim": (-3, 3)}
        entries = {"Gibbs draws": (ESTIMATE, "o"), "exact": (EXACT, "-"), "data": (MUTED, "|")}
        marks.key(figure, {**entries, "beyond the picture": (ESTIMATE, "^")})
        return marks.panels(
            figure,
            {"ylabel": "precision τ", "ylim": (0, 8), **line},
            {"ylabel": "density", "ylim": (0, 6.5), **line},
        )

    def draw(axes: Any, count: int, seed: int) -> Readout:
        plane, margin = axes
        total, squares = float(data[:count].sum()), float(np.square(data[:count]).sum())

        def rate(mean: Any) -> Any:
            return 1 + (squares - 2 * mean * total + count * mean**2) / 2

        conditionals = [
            lambda x, rng: rng.normal(
                x[1] * total / (1 + count * x[1]), (1 + count * x[1]) ** -0.5
            ),
            lambda x, rng: rng.gamma(1 + count / 2, 1 / rate(x[0])),
        ]
        draws = mcmc.gibbs(conditionals, [0, 1], 2500, rng=seed).draws
        log_density = count / 2 * np.log(tau) - tau * rate(mu) - mu**2 / 2
        law = np.exp(log_density - log_density.max())
        marks.dots(plane, draws.T, ESTIMATE, 2, alpha=0.6)
        edge = np.clip(draws, [-3, 0], [3, 8])
        marks.dots(plane, edge[(edge != draws).any(axis=1)].T, size=5, marker="^", clip_on=False)
        plane.contour(mu, tau[:, 0], law, np.exp([-2, -0.5]), colors=EXACT, linewidths=1, zorder=3)
        law /= law.sum()
        marks.histogram(margin, draws[:, 0], bins=120)
        margin.plot(mu, law.sum(axis=0) / 0.04, color=EXACT)
        marks.dots(
            margin, (data[:count], np.full(count, 6.2)), MUTED, 9, marker="|", markeredgewidth=1.2
        )
        return {
            "Posterior mean of μ": versus(draws[:, 0].mean(), (law * mu).sum(), ".2f"),
            "Posterior mean of τ": versus(draws[:, 1].mean(), (law * tau).sum(), ".2f"),
            "Posterior s.d. of μ": f"{draws[:, 0].std():.2f}",
        }

    return Explorer(
        "The posterior, as data arrive",
        "Left: Gibbs draws of a mean and a precision, on the exact posterior's contours. Right: "
        "the mean's marginal law. Both tighten as observations are added.",
        {"count": timeline("Observations n", len(data), 8, per_second=3)},
        stage,
        draw,
        asked=[{"count": [2, 3, 15]}],
        printed=[{"count": 0}, {"count": 3}, {"count": 15}, {"count": 60}],
    )


def machines() -> Explorer:
    m, beta, top = 50, 1.5, 6

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "true rate", "xlim": (0, top), "ylim": (-0.15, top)}
        axes = marks.panels(
            figure,
            {"title": "Each alone: failures / time", "ylabel": "estimate", **common},
            {"title": "Together: posterior means", **common},
        )
        for panel in axes:
            panel.plot([0, top], [0, top], color=EXACT, linewidth=1)
        entries = {"a machine": (ESTIMATE, "o"), "beyond the picture": (ESTIMATE, "^")}
        marks.key(figure, {**entries, "estimate = truth": (EXACT, "-")})
        return axes

    def draw(axes: Any, watched: float, seed: int) -> Readout:
        rng = np.random.default_rng(seed)
        rates, t = rng.gamma(2, 1 / beta, m), watched * rng.uniform(0.25, 1.75, m)
        # By inversion, so that watching for longer can only add failures.
        y = stats.poisson.ppf(rng.random(m), rates * t)
        conditionals = [
            lambda x, rng: rng.gamma(2 + y, 1 / (x[m] + t)),
            lambda x, rng: rng.gamma(1 + 2 * m, 1 / (1 + x[:m].sum())),
        ]
        run = mcmc.gibbs(conditionals, np.ones(m + 1), 300, blocks=[range(m), m], rng=rng)
        common = run.draws[50:, m:]
        guesses = {"Alone": y / t, "Together": np.mean((2 + y) / (common + t), axis=0)}
        readout = {}
        for panel, (name, guess) in zip(axes, guesses.items(), strict=True):
            beyond = np.maximum(rates, guess) > top
            marks.dots(panel, (rates[~beyond], guess[~beyond]), ESTIMATE, 6)
            edge = np.minimum([rates[beyond], guess[beyond]], top - 0.1)
            marks.dots(panel, edge, ESTIMATE, 7, marker="^")
            readout[f"{name}: typical error"] = f"{np.sqrt(np.mean((guess - rates) ** 2)):.2f}"
        alone, together = (np.abs(guess - rates) for guess in guesses.values())
        return readout | {
            "Estimates improved": f"{np.sum(together < alone)} of {m}",
            "Never failed": f"{np.sum(y == 0)} of {m}",
            "Posterior of β": f"mean {common.mean():.1f}, s.d. {common.std():.1f} (true {beta})",
        }

    return Explorer(
        "Fifty machines, alone and together",
        "Estimated against true failure rates. Estimated alone, they scatter widely and many are "
        "0. The posterior means are drawn towards a common value, the more so with fewer data.",
        {"watched": log_slider("Mean time watched", 0.1, 50, 1)},
        stage,
        draw,
        printed=[{"watched": 0.2}, {"watched": 50}],
    )


EXPLORERS = {
    "gibbs-staircase": staircase,
    "gibbs-squares": squares,
    "gibbs-posterior": posterior,
    "gibbs-machines": machines,
    "gibbs-slice": slicing,
}
