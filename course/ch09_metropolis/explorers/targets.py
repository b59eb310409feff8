"""The explorers of chapter 9 that are about other proposals and harder targets."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import stats

from mcbook import diagnostics, mcmc
from mcbook.explorers import Explorer, Readout, compiled, log_slider, sample_count, slider, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, SERIES, WRONG, marks

from . import tall


# For u = log x the proposal is a plain walk, and the factor y / x, if any, joins the target.
@compiled
def _with_the_factor(u: float) -> float:
    return 3 * u - math.exp(u)


@compiled
def _without_it(u: float) -> float:
    return 2 * u - math.exp(u)


@compiled
def _with_its_inverse(u: float) -> float:
    return u - math.exp(u)


_CORRECTIONS = {
    "With the factor y/x": (1, _with_the_factor),
    "Factor left out": (0, _without_it),
    "Factor inverted": (-1, _with_its_inverse),
}


def hastings() -> Explorer:
    def stage(figure: Figure) -> Any:
        common = {"xlabel": "x", "xlim": (0, 9), "ylim": (0, 1)}
        axes = marks.panels(figure, *({"title": title, **common} for title in _CORRECTIONS))
        axes[0].set_ylabel("density")
        x = np.linspace(0, 9, 200)
        for panel in axes:
            panel.plot(x, stats.gamma.pdf(x, 3), color=EXACT)
        marks.key(
            figure, marks.RIGHT_AND_WRONG | {"target Gamma(3)": (EXACT, "-")} | tall.OFF_SCALE
        )
        return axes

    def draw(axes: Any, samples: int, step_size: float, seed: int) -> Readout:
        readout = {}
        for panel, (title, (power, log_density)) in zip(axes, _CORRECTIONS.items(), strict=True):
            run = mcmc.metropolis(log_density, 0.0, samples, step_size=step_size, rng=seed)
            draws = np.exp(run.draws)
            tall.histogram(panel, draws, 45, ESTIMATE if power == 1 else WRONG)
            readout[title] = (
                f"mean {draws.mean():.2f} (target 3), accepts {run.acceptance_rate:.0%}"
            )
        return readout

    return Explorer(
        "The Hastings correction: right, left out, inverted",
        "Three histograms from a multiplicative walk, each under the Gamma(3) density. Only the "
        "first matches; the other two are pushed towards zero.",
        {
            "samples": sample_count(100, 100_000, 20_000),
            "step_size": log_slider("Step size σ", 0.1, 10, 1.0),
        },
        stage,
        draw,
        printed=[{}, {"step_size": 0.2}],
    )


def independence() -> Explorer:
    steps, x = 5000, np.linspace(-4.5, 4.5, 300)

    def stage(figure: Figure) -> Any:
        weight, trace, law = marks.panels(
            figure,
            {"title": "Target / proposal", "xlabel": "x", "ylabel": "weight w", "yscale": "log"}
            | {"xlim": (-4.5, 4.5), "ylim": (1e-2, 1e4)},
            {"title": "Trace", "xlabel": "step", "ylabel": "x"}
            | {"xlim": (0, steps), "ylim": (-4.5, 4.5)},
            {"title": "All draws", "xlabel": "x", "ylabel": "density"}
            | {"xlim": (-4.5, 4.5), "ylim": (0, 1)},
            widths=[1, 1.4, 1],
        )
        law.plot(x, stats.norm.pdf(x), color=EXACT)
        entries = {"chain": (ESTIMATE, "fill"), "target N(0, 1)": (EXACT, "-")}
        entries |= {"proposal": (PROPOSAL, "--"), "weight": (SERIES[4], "-")}
        marks.key(figure, entries | tall.OFF_SCALE)
        return weight, trace, law

    def draw(axes: Any, spread: float, start: float, seed: int) -> Readout:
        weight, trace, law = axes

        def proposal(point: float, rng: np.random.Generator) -> tuple[float, float]:
            y = spread * rng.standard_normal()
            return y, (y * y - point * point) / (2 * spread**2)

        run = mcmc.metropolis(lambda y: -y * y / 2, start, steps, proposal=proposal, rng=seed)
        weight.plot(x, spread * np.exp(x**2 / 2 * (spread**-2 - 1)), color=SERIES[4])
        marks.path(trace, run.draws)
        tall.histogram(law, run.draws, 45)
        law.plot(x, stats.norm.pdf(x, 0, spread), "--", color=PROPOSAL)
        moves = np.flatnonzero(np.r_[True, np.diff(run.draws) != 0, True])
        return {
            "Largest weight M": f"{spread:g}" if spread >= 1 else "unbounded",
            "Acceptance rate": f"{run.acceptance_rate:.3f}",
            "Longest stay": f"{np.diff(moves).max():,} of {steps:,} steps",
            "Variance": versus(run.draws.var(), 1, ".2f"),
        }

    return Explorer(
        "An independence sampler's tails",
        "The weight function, trace and histogram of an independence sampler for the standard "
        "Gaussian. With a narrow proposal the weight is unbounded and the trace has long flats.",
        {
            "spread": log_slider("Proposal's spread s", 0.25, 10, 0.5),
            "start": slider("Start", 0.0, 4.0, 0.0, 0.1),
        },
        stage,
        draw,
        asked=[{"spread": [2], "start": [3]}, {"spread": [2], "seed": [1, 2]}],
        printed=[{}, {"start": 3}, {"start": 3, "spread": 2}],
    )


def _energy(x: Any) -> Any:
    return 5 * (x * x - 1) ** 2


def temperature() -> Explorer:
    steps, x = 20_000, np.linspace(-2.2, 2.2, 441)

    def stage(figure: Figure) -> Any:
        marks.key(figure, {"chain": (ESTIMATE, "fill"), "target": (EXACT, "-")})
        return marks.panels(
            figure,
            {"title": "Trace", "xlabel": "step", "ylabel": "x", "xticks": range(0, 20_001, 5000)}
            | {"xlim": (0, steps), "ylim": (-2.2, 2.2)},
            {"title": "All draws", "xlabel": "x", "ylabel": "density"}
            | {"xlim": (-2.2, 2.2), "ylim": (0, 5)},
            widths=[1.6, 1],
        )

    def draw(axes: Any, temperature: float, step_size: float, seed: int) -> Readout:
        trace, law = axes
        run = mcmc.metropolis(
            lambda y: -_energy(y) / temperature, -1.0, steps, step_size=step_size, rng=seed
        )
        marks.path(trace, run.draws)
        marks.histogram(law, run.draws, bins=88)
        density = np.exp(-_energy(x) / temperature)
        law.plot(x, density / np.trapezoid(density, x), color=EXACT)
        # Dithering on top of the barrier is no crossing: the chain must get well into the valley.
        sides = np.sign(run.draws[np.abs(run.draws) > 0.7])
        return {
            "Time in the right valley": versus(np.mean(run.draws > 0), 0.5),
            "Crossings": f"{np.count_nonzero(np.diff(sides)):,}",
            "Acceptance rate": f"{run.acceptance_rate:.3f}",
            "Barrier factor exp(−5/T)": f"{math.exp(-5 / temperature):.2g}",
        }

    return Explorer(
        "Two valleys and a temperature",
        "The trace and histogram of a chain in a double well. When hot it crosses freely; when "
        "cold it stays in one valley, and its histogram misses the other.",
        {
            "temperature": log_slider("Temperature T", 0.32, 10, 1.0),
            "step_size": log_slider("Step size σ", 0.05, 5, 0.25),
        },
        stage,
        draw,
        asked=[{"temperature": [0.32, 0.4, 0.5], "step_size": [0.5, 1, 1.6, 2, 5]}],
        printed=[{"temperature": 2}, {"temperature": 0.32}, {"temperature": 0.32, "step_size": 2}],
    )


def posterior() -> Explorer:
    theta = np.linspace(-8, 16, 1201)

    def stage(figure: Figure) -> Any:
        axes = marks.panels(
            figure, {"xlabel": "θ", "ylabel": "density", "xlim": (-4, 12), "ylim": (0, 0.72)}
        )
        axes.plot(theta, stats.cauchy.pdf(theta), ":", color=MUTED)
        entries = {"prior": (MUTED, ":"), "likelihood": (MUTED, "--")}
        marks.key(
            figure,
            {**entries, "posterior": (EXACT, "-"), "chain": (ESTIMATE, "fill")} | tall.OFF_SCALE,
        )
        return axes

    def draw(axes: Any, observation: float, samples: int, seed: int) -> Readout:
        def log_posterior(t: float) -> float:
            return -((t - observation) ** 2) / 2 - math.log1p(t * t)

        run = mcmc.metropolis(log_posterior, observation, samples, step_size=2.5, rng=seed)
        likelihood = stats.norm.pdf(theta, observation)
        density = likelihood / (1 + theta**2)
        density /= np.trapezoid(density, theta)
        tall.histogram(axes, run.draws, 96)
        axes.plot(theta, likelihood, "--", color=MUTED)
        axes.plot(theta, density, color=EXACT)
        mean = np.trapezoid(theta * density, theta)
        return {
            "Posterior mean": versus(run.draws.mean(), mean),
            "Its standard error": f"{diagnostics.mcse(run.draws):.3f}",
            "Posterior variance": versus(
                run.draws.var(), np.trapezoid((theta - mean) ** 2 * density, theta)
            ),
            "Pull of the prior": f"{observation - mean:z.2f}",
        }

    return Explorer(
        "A Cauchy prior meets one observation",
        "The prior, the likelihood and the exact posterior, with a histogram of the chain. Far "
        "from zero the posterior nearly coincides with the likelihood.",
        {
            "observation": slider("Observation", 0.0, 9.0, 3.0, 0.1),
            "samples": sample_count(100, 20_000, 10_000),
        },
        stage,
        draw,
        asked=[{"observation": [2.5]}, {"samples": [2000]}],
        printed=[{"samples": 2000}, {"observation": 9}],
    )


EXPLORERS = {
    "metropolis-hastings": hastings,
    "metropolis-independence": independence,
    "metropolis-temperature": temperature,
    "metropolis-posterior": posterior,
}
