"""The explorers of chapter 12."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from mcbook import diagnostics, mcmc
from mcbook.explorers import (
    Explorer,
    Readout,
    choice,
    compiled,
    ladder,
    log_slider,
    slider,
    timeline,
    versus,
)
from mcbook.mcmc import targets
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, WRONG, marks
from mcbook.typing import Floats

_TARGET = {"target": ("#b0b0b0", "fill")}


def _mark_strays(axes: Any, x: Any, y: Any, colour: str = ESTIMATE) -> None:
    """A triangle on the edge for each point beyond it."""
    edge = np.array([np.clip(x, *axes.get_xlim()), np.clip(y, *axes.get_ylim())])
    if (beyond := (edge != [x, y]).any(axis=0)).any():
        marks.dots(axes, edge[:, beyond], colour, 5, marker="^", clip_on=False)


@compiled
def _gaussian(x: float) -> float:
    return -(x**2) / 2


@compiled
def _slope(x: float) -> float:
    return -x


def _adjusted(sigma: float, rng: np.random.Generator) -> Floats:
    return mcmc.mala(_gaussian, _slope, 0.0, 75_000, step_size=sigma, rng=rng).draws


def _unadjusted(sigma: float, rng: np.random.Generator) -> Floats:
    """Under a flat density every move is accepted, so 500 chains can run as one."""

    def move(x: Any, rng: np.random.Generator) -> tuple[Any, float]:
        return (1 - sigma**2 / 2) * x + sigma * rng.standard_normal(500), 0.0

    starts = rng.standard_normal(500)
    return mcmc.metropolis(lambda x: 0.0, starts, 200, proposal=move, rng=rng).draws[50:]


def _reversed(sigma: float, rng: np.random.Generator) -> Floats:
    def move(x: Any, rng: np.random.Generator) -> tuple[Any, float]:
        there = rng.standard_normal()
        y = (1 - sigma**2 / 2) * x + sigma * there
        back = (x - (1 - sigma**2 / 2) * y) / sigma
        return y, (back**2 - there**2) / 2

    return mcmc.metropolis(lambda x: -(x**2) / 2, 0.0, 12_000, proposal=move, rng=rng).draws


def langevin() -> Explorer:
    chains = {"Adjusted": _adjusted, "Unadjusted": _unadjusted, "Correction reversed": _reversed}

    def stage(figure: Figure) -> Any:
        common, x = {"xlabel": "x", "xlim": (-5, 5), "ylim": (0, 0.8)}, np.linspace(-5, 5, 200)
        axes = marks.panels(figure, *({"title": title, **common} for title in chains))
        axes[0].set_ylabel("density")
        for panel in axes:
            panel.plot(x, stats.norm.pdf(x), color=EXACT)
        marks.key(figure, marks.RIGHT_AND_WRONG | {"target N(0, 1)": (EXACT, "-")})
        return axes

    def draw(axes: Any, step_size: float, seed: int) -> Readout:
        rng, readout = np.random.default_rng(seed), {}
        for panel, (title, chain) in zip(axes, chains.items(), strict=True):
            draws = chain(step_size, rng)
            marks.histogram(panel, draws, ESTIMATE if chain is _adjusted else WRONG, 50)
            readout[f"{title}: variance"] = versus(np.var(draws), 1, ".2f", "target")
        return readout

    return Explorer(
        "The Langevin proposal: right, unadjusted, reversed",
        "Three histograms under the standard Gaussian density. The adjusted chain matches it, the "
        "unadjusted one is too wide, and the one with a reversed correction too narrow.",
        {"step_size": slider("Step size σ", 0.3, 1.9, 1.4, 0.1)},
        stage,
        draw,
        printed=[{}, {"step_size": 0.4}],
    )


def paths() -> Explorer:
    most = 80

    def stage(figure: Figure, target: str) -> Any:
        plane, energy = marks.panels(
            figure,
            {"xlabel": "$x_1$", "ylabel": "$x_2$", "xlim": (-4, 4), "ylim": (-3, 3), "aspect": 1},
            {
                "xlabel": "leapfrog step",
                "ylabel": "change in energy",
                "xlim": (0, most),
                "ylim": (-0.8, 0.8),
            },
            widths=[1.3, 1],
        )
        marks.contours(plane, targets.PLANE[target])
        energy.axhline(0, color=EXACT, linewidth=1)
        entries = {"start": (ESTIMATE, "o"), "leapfrog path": (PROPOSAL, "-")}
        entries |= {"diverged": (WRONG, "-"), "off the scale": (MUTED, "^")}
        marks.key(figure, entries | _TARGET)
        return plane, energy

    def draw(axes: Any, step_size: float, leaps: int, target: str, seed: int) -> Readout:
        plane, energy = axes
        log_density, gradient = targets.PLANE[target], targets.GRADIENTS[target]
        x = np.array({"Banana": [-1.5, 0.8], "Two modes": [-2.4, -0.7]}.get(target, [-1.5, -1.2]))
        momentum = np.random.default_rng(seed).standard_normal(2)
        points, momenta = mcmc.leapfrog_path(gradient, x, momentum, leaps, step_size=step_size)
        with np.errstate(all="ignore"):
            energies = np.sum(momenta**2, axis=1) / 2 - log_density(points.T)
        # A diverging path is shown as far as the step at which a sampler would give it up.
        shown = 1 + np.argmax(np.r_[energies - energies[0] >= 1000, True])
        points, change = points[:shown], energies[:shown] - energies[0]
        colour = WRONG if change[-1] >= 1000 else PROPOSAL
        plane.plot(*np.transpose(points), ".-", color=colour, linewidth=1.1, markersize=4)
        marks.dots(plane, points[-1], colour, 11)
        marks.dots(plane, points[0], ESTIMATE, 10)
        energy.plot(change, ".-", color=colour, linewidth=1.1, markersize=4)
        _mark_strays(energy, np.arange(len(change)), change, colour)
        return {
            "Change in energy": "diverged"
            if change[-1] >= 1000
            else f"{change[-1]:+z.3f} (exact flow 0)",
            "Probability of acceptance": f"{math.exp(min(0, -change[-1])):.3f}",
            "Distance from the start": "–"
            if change[-1] >= 1000
            else f"{math.dist(points[0], points[-1]):.2f}",
        }

    return Explorer(
        "One leapfrog path",
        "Left: a particle's path over a shaded density. Right: its energy, which wobbles about its "
        "starting value unless the step is so large that the path diverges.",
        {
            "step_size": slider("Step size ε", 0.02, 0.6, 0.14, 0.02),
            "leaps": timeline("Leapfrog steps L", most, 25),
            "target": choice("Target", ["Correlated", "Banana", "Gaussian", "Two modes"]),
        },
        stage,
        draw,
        height=3.55,
        asked=[
            {"target": ["Gaussian"], "step_size": [0.1], "leaps": [31, 63]},
            {"target": ["Two modes"], "seed": [1, 2]},
        ],
        printed=[
            {"leaps": 80},
            {"step_size": 0.6},
            {"target": "Gaussian", "step_size": 0.1, "leaps": 31},
            {"target": "Two modes"},
        ],
    )


#: The step sizes of the random walk, the Langevin sampler and HMC, and HMC's path length.
_TUNING = {
    "Correlated": (1.0, 0.4, 0.3, 8),
    "Banana": (1.0, 0.4, 0.17, 12),
    "Two modes": (0.9, 0.7, 0.4, 2),
}
_RACERS = ("Random walk", "Langevin", "Hamiltonian")


def race() -> Explorer:
    rounds, each = 100, 24

    @lru_cache(maxsize=3)
    def runs(target: str, seed: int) -> list[Floats]:
        f, gradient, budget = targets.PLANE[target], targets.GRADIENTS[target], rounds * each
        (walk, drift, leap, leaps), start = _TUNING[target], [-1.0, -0.5]
        return [
            mcmc.metropolis(f, start, budget, step_size=walk, rng=seed).draws,
            mcmc.mala(f, gradient, start, budget, step_size=drift, rng=seed).draws,
            mcmc.hmc(
                f, gradient, start, budget // leaps, step_size=leap, leapfrog_steps=leaps, rng=seed
            ).draws,
        ]

    def stage(figure: Figure, target: str) -> Any:
        common = {"xlabel": "$x_1$", "xlim": (-3.6, 3.6), "ylim": (-3.3, 3.3), "aspect": 1}
        axes = marks.panels(figure, *({"title": title, **common} for title in _RACERS))
        axes[0].set_ylabel("$x_2$")
        for panel in axes:
            marks.contours(panel, targets.PLANE[target])
        entries = {"draws": (ESTIMATE, "o"), "the latest moves": (PROPOSAL, "-")}
        marks.key(figure, {**entries, "beyond the picture": (ESTIMATE, "^"), **_TARGET})
        return axes

    def draw(axes: Any, percent: int, target: str, seed: int) -> Readout:
        readout = {"Evaluations each": f"{percent * each:,}"}
        for panel, name, run in zip(axes, _RACERS, runs(target, seed), strict=True):
            draws = run[: len(run) * percent // rounds]
            marks.dots(panel, draws.T, ESTIMATE, 2.6)
            _mark_strays(panel, draws[:, 0], draws[:, 1])
            panel.plot(*draws[-8:].T, color=PROPOSAL, linewidth=1.2)
            size = diagnostics.ess(draws[:, 0])
            readout[name] = f"{len(draws):,} draws" + (
                "" if math.isnan(size) else f", effective {size:.0f}"
            )
        return readout

    return Explorer(
        "Three samplers, one budget",
        "The draws of a random walk, a Langevin chain and a Hamiltonian chain on the same shaded "
        "density, after the same number of evaluations. The latest moves are joined up.",
        {
            "percent": timeline("Percent of the budget", rounds, 50),
            "target": choice("Target", list(_TUNING)),
        },
        stage,
        draw,
        asked=[{"target": ["Banana", "Two modes"], "percent": [100]}],
        printed=[{"percent": 100}, {"percent": 100, "target": "Two modes"}],
    )


def _funnel_gradient(point: Floats) -> Any:
    """The neck magnifies last digits, which differ between processors. This drops them.

    The chain stays exact, since the leapfrog is reversible whatever its gradient is.
    """
    return targets.funnel_gradient(point).astype(np.float32).astype(np.float64)


def funnel() -> Explorer:
    steps = 500

    def stage(figure: Figure) -> Any:
        plane, trace = marks.panels(
            figure,
            {"xlabel": "x", "ylabel": "y", "xlim": (-8, 8), "ylim": (-9, 8)},
            {"xlabel": "step", "ylabel": "y", "xlim": (0, steps), "ylim": (-9, 8)},
        )
        y = np.linspace(-9, 8, 200)
        marks.shape(
            plane,
            np.r_[2 * np.exp(y / 2), -2 * np.exp(y / 2)[::-1]],
            np.r_[y, y[::-1]],
            MUTED,
            0.25,
        )
        trace.axhline(-4.5, color=MUTED, linestyle=":", linewidth=1)
        entries = {"draws": (ESTIMATE, "o"), "a path from here diverged": (WRONG, "x")}
        entries |= {"beyond the picture": (ESTIMATE, "^")}
        marks.key(figure, {**entries, "x within 2 s.d., given y": ("#c8c8c8", "fill")})
        return plane, trace

    def draw(axes: Any, step_size: float, form: str, seed: int) -> Readout:
        plane, trace = axes
        centred = form == "Centred"
        target = (targets.funnel, _funnel_gradient)
        f, gradient = target if centred else (targets.PLANE["Gaussian"], np.negative)
        # A path of length near π would only carry a standard Gaussian to its mirror image.
        leaps = min(5, round(2 / step_size))
        run = mcmc.hmc(
            f, gradient, [0, 0], steps, step_size=step_size, leapfrog_steps=leaps, rng=seed
        )
        (x, y), diverged = run.draws.T, run.divergent_steps
        x, y = (x, y) if centred else (x * np.exp(1.5 * y), 3 * y)
        marks.dots(plane, (x, y), ESTIMATE, 3)
        marks.path(trace, y)
        for panel, across in ((plane, x), (trace, np.arange(1, steps + 1))):
            _mark_strays(panel, across, y)
            marks.dots(
                panel, (across[diverged], y[diverged]), WRONG, 6, marker="x", markeredgewidth=1.3
            )
        return {
            "Divergences": f"{run.divergences} of {steps}",
            "Proportion with y < −4.5": versus(np.mean(y < -4.5), stats.norm.cdf(-1.5), ".2f"),
            "Lowest y": f"{y.min():.1f}",
        }

    return Explorer(
        "The funnel",
        "Left: Hamiltonian draws in a funnel-shaped density, with crosses where paths diverged, at "
        "the mouth of its neck. Right: the trace of the height, which seldom goes below the "
        "crosses.",
        {
            "step_size": slider("Step size ε", 0.1, 1.0, 0.7, 0.05),
            "form": choice("Parameters", ["Centred", "Non-centred"]),
        },
        stage,
        draw,
        asked=[{"form": ["Non-centred"], "step_size": [0.1]}],
        printed=[{}, {"step_size": 0.1}, {"form": "Non-centred"}],
    )


def tempering() -> Explorer:
    steps = 2500

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "step", "xlim": (0, steps), "ylim": (-2.6, 2.6)}
        cold, hot, swaps = marks.panels(
            figure,
            {"title": "Coldest chain", "ylabel": "x", **common},
            {"title": "Hottest chain", **common},
            {
                "title": "Swaps accepted",
                "xlabel": "temperature",
                "xscale": "log",
                "xlim": (0.8, 125),
                "ylim": (0, 1),
            },
        )
        return cold, hot, swaps

    def draw(axes: Any, hottest: float, rungs: int, seed: int) -> Readout:
        cold, hot, swaps = axes
        heats = np.geomspace(1, hottest, rungs)
        run = mcmc.parallel_tempering(
            lambda x: -20 * (x * x - 1) ** 2,
            -1,
            steps,
            temperatures=heats,
            step_size=0.17,
            rng=seed,
        )
        marks.path(cold, run.draws)
        marks.path(hot, run.ladder[:, -1], SERIES[1])
        marks.segments(
            swaps, heats[:-1], run.swap_rates, heats[1:], run.swap_rates, color=ESTIMATE, lw=3
        )
        marks.dots(swaps, (heats, 0 * heats), MUTED, 7, clip_on=False)
        return {
            "Time in the right valley": versus(np.mean(run.draws > 0), 0.5, ".2f"),
            "Cold chain's changes of valley": f"{np.count_nonzero(np.diff(run.draws > 0)):,}",
            "Lowest swap rate": f"{run.swap_rates.min():.2f}",
            "Evaluations": f"{rungs * steps:,}",
        }

    return Explorer(
        "A ladder of temperatures",
        "The traces of the coldest and hottest chains in a deep double well, and the swap rate "
        "between each pair of neighbouring temperatures. The cold chain crosses only if the "
        "hot one does.",
        {
            "hottest": log_slider("Hottest temperature", 1.3, 100, 20),
            "rungs": ladder("Rungs", [2, 3, 4, 6, 8], 4),
        },
        stage,
        draw,
        asked=[{"hottest": [100], "rungs": [2, 8]}],
        printed=[{"hottest": 2}, {"hottest": 100, "rungs": 2}, {"hottest": 100, "rungs": 8}],
    )


EXPLORERS = {
    "beyond-langevin": langevin,
    "beyond-leapfrog": paths,
    "beyond-race": race,
    "beyond-tempering": tempering,
    "beyond-funnel": funnel,
}
