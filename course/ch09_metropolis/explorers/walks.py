"""The explorers of chapter 9 that are about the random walk and its step size."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import special, stats

from mcbook import diagnostics, mcmc
from mcbook.explorers import (
    Explorer,
    Readout,
    choice,
    compiled,
    ladder,
    log_slider,
    sample_count,
    timeline,
    versus,
)
from mcbook.mcmc import targets
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, marks
from mcbook.typing import Floats

from . import tall

_REFUSED = "#666666"  # Darker than MUTED, to show on the shaded target.


@compiled
def _log_gaussian(x: float) -> float:
    return -(x**2) / 2


def _log_gaussian_vector(x: Floats) -> float:
    return -float(x.dot(x)) / 2


def acceptance(step_size: Any, dim: int) -> Any:
    """The stationary acceptance rate on a standard Gaussian: E 2Φ(-σR/2), with R² chi-square."""
    return 2 * special.stdtr(dim, -step_size * math.sqrt(dim) / 2)


def squared_jump(step_size: Any, dim: int) -> Any:
    """E |X' - X|². Weighting a chi-square law by R² adds two degrees of freedom."""
    return step_size**2 * dim * acceptance(step_size, dim + 2)


def proposals() -> Explorer:
    last, start = 300, np.array([-3.0, 2.5])

    @lru_cache(maxsize=8)
    def run(target: str, step_size: float, seed: int) -> tuple[Floats, Floats]:
        tried = []

        def watched(point: Floats) -> Any:
            tried.append(point)
            return targets.PLANE[target](point)

        trace = mcmc.metropolis(watched, start, last, step_size=step_size, rng=seed)
        return np.vstack([start, trace.draws]), np.array(tried)

    def stage(figure: Figure, target: str) -> Any:
        plane, trace = marks.panels(
            figure,
            {
                "xlabel": "$x_1$",
                "ylabel": "$x_2$",
                "xlim": (-5, 5),
                "ylim": (-3.5, 3.5),
                "aspect": 1,
            },
            {"xlabel": "step", "ylabel": "$x_1$", "xlim": (0, last), "ylim": (-4, 4)},
            widths=[1.5, 1],
        )
        marks.contours(plane, targets.PLANE[target])
        entries = {"chain": (ESTIMATE, "-"), "rejected": (_REFUSED, "x")}
        entries |= {"latest proposal": (PROPOSAL, "o"), "one step size away": (PROPOSAL, ":")}
        marks.key(figure, {**entries, "target": ("#b0b0b0", "fill")})
        return plane, trace

    def draw(axes: Any, step: int, step_size: float, target: str, seed: int) -> Readout:
        plane, trace = axes
        path, tried = (each[: step + 1] for each in run(target, step_size, seed))
        refused = np.any(path != tried, axis=1)
        marks.dots(plane, tried[refused].T, _REFUSED, 4, marker="x", markeredgewidth=0.9, alpha=0.7)
        plane.plot(*path.T, ".-", color=ESTIMATE, linewidth=0.9, markersize=4)
        trace.plot(path[:, 0], color=ESTIMATE, linewidth=1.1)
        marks.dots(plane, path[-1], ESTIMATE, 9, zorder=4)
        if step == 0:
            return {"Latest proposal": "none yet", "Accepted so far": "0 of 0"}
        origin, angle = path[-2], np.linspace(0, 2 * np.pi, 80)
        circle = origin[:, None] + step_size * np.array([np.cos(angle), np.sin(angle)])
        plane.plot(*circle, ":", color=PROPOSAL)
        plane.plot(*np.c_[origin, tried[-1]], color=PROPOSAL, linewidth=2.2)
        marks.dots(plane, tried[-1], PROPOSAL, 13, zorder=3)
        log_ratio = targets.PLANE[target](tried[-1]) - targets.PLANE[target](origin)
        chance = math.exp(min(0.0, log_ratio))
        return {
            "Latest proposal": "rejected" if refused[-1] else "accepted",
            "Its chance, min(1, r)": f"{chance:.3f}" if chance >= 0.001 else "below 0.001",
            "Accepted so far": f"{step - refused.sum()} of {step}",
            "Proposed beyond the picture": str(np.any(np.abs(tried) > [5, 3.5], axis=1).sum()),
            "Mean of x₁": versus(path[1:, 0].mean(), 0, ".2f"),
        }

    return Explorer(
        "Propose, then accept or reject",
        "Left: a chain's path over a shaded density in the plane, with a cross at each rejected "
        "proposal. Right: its first coordinate against the step number.",
        {
            "step": timeline("Step", last, 120),
            "step_size": log_slider("Step size σ", 0.05, 5, 0.79),
            "target": choice("Target", list(targets.PLANE)),
        },
        stage,
        draw,
        height=3.9,
        asked=[
            {"step": [1, 2, 3, 4]},
            {"target": ["Correlated", "Banana", "Two modes"], "step_size": [0.2, 2, 5]},
            {"target": ["Banana", "Two modes"], "step": [300]},
            {"target": ["Two modes"], "step": [300], "step_size": [0.2, 2, 5]},
        ],
        printed=[
            {},
            {"target": "Correlated", "step_size": 0.2, "step": 300},
            {"target": "Banana", "step": 300},
            {"target": "Two modes", "step_size": 2, "step": 300},
        ],
    )


def step_size() -> Explorer:
    def stage(figure: Figure) -> Any:
        trace, law, memory = marks.panels(
            figure,
            {"title": "First 500 steps", "xlabel": "step", "ylabel": "x"}
            | {"xlim": (0, 500), "ylim": (-4, 4)},
            {"title": "All draws", "xlabel": "x", "ylabel": "density"}
            | {"xlim": (-4, 4), "ylim": (0, 0.8)},
            {"title": "Autocorrelation", "xlabel": "lag k", "ylabel": "ρ"}
            | {"xlim": (0, 60), "ylim": (-0.25, 1.03)},
            widths=[1.35, 1, 1],
        )
        x = np.linspace(-4, 4, 200)
        law.plot(x, stats.norm.pdf(x), color=EXACT)
        memory.axhline(0, color=MUTED, linewidth=0.8)
        marks.key(
            figure, {"chain": (ESTIMATE, "fill"), "target N(0, 1)": (EXACT, "-")} | tall.OFF_SCALE
        )
        return trace, law, memory

    def draw(axes: Any, step_size: float, samples: int, seed: int) -> Readout:
        trace, law, memory = axes
        run = mcmc.metropolis(_log_gaussian, 0.0, samples, step_size=step_size, rng=seed)
        marks.path(trace, run.draws[:500])
        tall.histogram(law, run.draws, 40)
        worth = "none: the chain never moved"
        if np.ptp(run.draws):
            correlation = diagnostics.autocorrelation(run.draws)[:61]
            marks.band(memory, np.arange(61), 0, correlation, ESTIMATE)
            size = diagnostics.ess(run.draws, "mean")
            worth = f"{size:,.0f} of {samples:,}"
        return {
            "Acceptance rate": versus(run.acceptance_rate, acceptance(step_size, 1)),
            "Effective sample size": worth,
            "Mean": versus(run.draws.mean(), 0, ".2f"),
            "Variance": versus(run.draws.var(), 1, ".2f"),
        }

    return Explorer(
        "Step size",
        "A random-walk Metropolis chain for the standard Gaussian: its trace, its histogram "
        "under the exact density, and its autocorrelation.",
        {
            "step_size": log_slider("Step size σ", 0.01, 100, 0.2),
            "samples": sample_count(100, 100_000, 5000),
        },
        stage,
        draw,
        asked=[{"step_size": [0.1, 2.5], "samples": [1000, 13_000, 63_000, 100_000]}],
        printed=[{"step_size": 0.01}, {"step_size": 2.5}, {"step_size": 100}],
    )


def dimension() -> Explorer:
    dims, sizes, steps = (1, 2, 5, 10, 20, 50, 100), np.geomspace(0.003, 300, 300), 5000

    def stage(figure: Figure) -> Any:
        by_size, by_rate = marks.panels(
            figure,
            {"xlabel": "step size σ", "ylabel": "mean squared jump", "xscale": "log"}
            | {"xlim": (0.02, 20), "ylim": (0, 1.5)},
            {"xlabel": "acceptance rate", "xlim": (0, 1), "ylim": (0, 1.5)},
        )
        for dim in dims:
            by_size.plot(sizes, squared_jump(sizes, dim), color="#cccccc", linewidth=1, zorder=1)
            rates = acceptance(sizes, dim)
            by_rate.plot(rates, squared_jump(sizes, dim), color="#cccccc", linewidth=1, zorder=1)
        by_rate.axvline(0.234, color=MUTED, linestyle=":")
        by_rate.text(0.245, 0.05, "0.234", color="#555555")
        entries = {f"a run of {steps:,} steps": (ESTIMATE, "o"), "exact": (EXACT, "-")}
        marks.key(figure, {**entries, "other dimensions": ("#cccccc", "-")})
        return by_size, by_rate

    def draw(axes: Any, dim: int, step_size: float, seed: int) -> Readout:
        by_size, by_rate = axes
        rng = np.random.default_rng(seed)
        start = rng.standard_normal(dim)
        run = mcmc.metropolis(_log_gaussian_vector, start, steps, step_size=step_size, rng=rng)
        jump = np.square(np.diff(run.draws, axis=0)).sum(axis=1).mean()
        curve = squared_jump(sizes, dim)
        by_size.plot(sizes, curve, color=EXACT)
        by_rate.plot(acceptance(sizes, dim), curve, color=EXACT)
        marks.dots(by_size, (step_size, jump), ESTIMATE, 10, clip_on=False)
        marks.dots(by_rate, (run.acceptance_rate, jump), ESTIMATE, 10, clip_on=False)
        fine = np.linspace(2.2, 2.6, 201) / math.sqrt(dim)
        best = fine[squared_jump(fine, dim).argmax()]
        return {
            "Acceptance rate": versus(run.acceptance_rate, acceptance(step_size, dim)),
            "Mean squared jump": versus(jump, squared_jump(step_size, dim)),
            "Best step size": f"{best:.2f}, which accepts {acceptance(best, dim):.2f}",
        }

    return Explorer(
        "Step size and dimension",
        "The mean squared jump on a standard Gaussian. Against the step size, its peak moves left "
        "as the dimension grows; against the acceptance rate, the peak settles at 0.234.",
        {
            "dim": ladder("Dimension d", dims, 10),
            "step_size": log_slider("Step size σ", 0.02, 20, 1.0),
        },
        stage,
        draw,
        asked=[{"dim": [5, 20], "step_size": [0.25, 0.4, 0.5, 0.63, 1.6]}],
        printed=[{"dim": 5}, {"dim": 20, "step_size": 0.5}, {"dim": 50}],
    )


EXPLORERS = {
    "metropolis-proposals": proposals,
    "metropolis-step-size": step_size,
    "metropolis-dimension": dimension,
}
