"""The explorers of chapter 19 in which particles are resampled."""

import itertools
import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import special, stats

from mcbook import data, sequential
from mcbook.explorers import Explorer, Readout, choice, ladder, sample_count, timeline, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, WRONG, marks
from mcbook.typing import Floats

POWERS = np.r_[0, np.geomspace(0.0005, 1, 12)]
_NEAR, _FAR, _WIDTH, _PRIOR = -1.0, 4.0, 0.03, 2.0
#: The far mode's extra height, which makes it three quarters of the posterior.
_EXTRA = math.log(3) + (_FAR**2 - _NEAR**2) / (2 * (_PRIOR**2 + _WIDTH**2))


def two_modes(x: Floats) -> Floats:
    near, far = (-(((x - centre) / _WIDTH) ** 2) / 2 for centre in (_NEAR, _FAR))
    return np.asarray(np.logaddexp(near, far + _EXTRA))


@lru_cache(maxsize=4)
def tempered(moves: int, seed: int, size: int = 300) -> Floats:
    """The particles after each stage. Each step is as wide as a mode is at that power."""
    rng = np.random.default_rng(seed)
    stages = [x := _PRIOR * rng.normal(size=size)]
    for before, power in itertools.pairwise(POWERS):
        x = x[sequential.resample(special.softmax((power - before) * two_modes(x)), rng=rng)]
        for _ in range(moves):
            y = x + 2 * _WIDTH / math.sqrt(power) * rng.normal(size=size)
            log_r = power * (two_modes(y) - two_modes(x)) - (y**2 - x**2) / (2 * _PRIOR**2)
            x = np.where(np.log(rng.random(size)) < log_r, y, x)
        stages.append(x)
    return np.array(stages)


def modes() -> Explorer:
    grid, last = np.linspace(-8, 8, 3201), len(POWERS) - 1

    def stage(figure: Figure) -> Any:
        marks.key(
            figure,
            {"particles": (ESTIMATE, "o"), "earlier stages": (MUTED, "o"), "exact": (EXACT, "-")},
        )
        return marks.panels(
            figure,
            {"xlabel": "stage", "ylabel": "x", "xlim": (-0.6, last + 0.6), "ylim": (-8, 8)},
            {
                "xlabel": "stage",
                "ylabel": "proportion above 1.5",
                "xticks": range(0, last + 1, 4),
                "xlim": (-0.6, last + 0.6),
                "ylim": (0, 1),
            },
            widths=[1.8, 1],
        )

    laws = special.softmax(np.outer(POWERS, two_modes(grid)) - grid**2 / (2 * _PRIOR**2), axis=1)
    exact = laws[:, grid > 1.5].sum(axis=1)

    def draw(axes: Any, step: int, moves: int, seed: int) -> Readout:
        (cloud, shares), stages = axes, tempered(moves, seed)[: step + 1]
        jitter = np.arange(step + 1)[:, None] + np.random.default_rng(0).uniform(
            -0.4, 0.4, stages.shape[1]
        )
        marks.dots(cloud, (jitter[:-1].ravel(), stages[:-1].ravel()), MUTED, 2)
        marks.dots(cloud, (jitter[-1], stages[-1]), ESTIMATE, 3)
        shares.plot(exact, color=EXACT)
        marks.dots(
            shares, (np.arange(step + 1), (stages > 1.5).mean(axis=1)), ESTIMATE, 6, clip_on=False
        )
        return {
            "Power β": f"{POWERS[step]:.4f}",
            "Proportion in the far mode": versus(np.mean(stages[-1] > 1.5), exact[step], ".2f"),
            "Different particles": f"{len(np.unique(stages[-1]))} of {stages.shape[1]}",
        }

    return Explorer(
        "A population finds two modes",
        "Left: particles at each stage, which split into two narrowing streams. Right: the "
        "proportion "
        "in the upper stream, which follows the exact one up to three quarters.",
        {
            "step": timeline("Stage", last, last, per_second=2),
            "moves": ladder("Moves at each stage", [0, 1, 3, 10], 3),
        },
        stage,
        draw,
        printed=[{}, {"moves": 0}],
    )


FLOWS, YEARS = data.load("nile")["flow"], data.load("nile")["year"]


def kalman() -> tuple[Floats, Floats, float]:
    """The exact filter's means and standard deviations, and the log-likelihood."""
    mean, variance, log_likelihood, found = 1000.0, 1e5, 0.0, []
    for flow in FLOWS:
        total = variance + 15099
        log_likelihood -= ((flow - mean) ** 2 / total + math.log(2 * math.pi * total)) / 2
        mean, variance = mean + variance / total * (flow - mean), variance * 15099 / total
        found.append((mean, math.sqrt(variance)))
        variance += 1469.1
    means, spreads = np.transpose(found)
    return means, spreads, log_likelihood


def filtered(size: int, below: float, seed: int) -> tuple[Floats, Floats, float]:
    """Each year's mean and effective size, and the log-likelihood."""
    run = sequential.bootstrap_filter(
        FLOWS,
        stats.norm(1000, 1e5**0.5),
        lambda x, rng: x + 1469.1**0.5 * rng.normal(size=len(x)),
        lambda flow, x: -((flow - x) ** 2 / 15099 + math.log(2 * math.pi * 15099)) / 2,
        size,
        resample_below=below,
        history=True,
        rng=seed,
    )
    assert run.history is not None
    samples, weights, _ = run.history
    return (samples * weights).sum(axis=1), 1 / (weights**2).sum(axis=1), run.log_likelihood


def nile() -> Explorer:
    means, spreads, exact = kalman()
    rules = {"When the effective size halves": 0.5, "Never": 0.0}

    def stage(figure: Figure) -> Any:
        river, worth = marks.panels(
            figure,
            {
                "xlabel": "year",
                "ylabel": "flow, in 10⁸ m³",
                "xlim": (1869, 1972),
                "ylim": (300, 1500),
            },
            {
                "xlabel": "year",
                "ylabel": "effective size",
                "yscale": "log",
                "xlim": (1869, 1972),
                "ylim": (0.8, 12_000),
            },
            widths=[2, 1],
        )
        marks.band(river, YEARS, means - 2 * spreads, means + 2 * spreads, MUTED, 0.2)
        marks.dots(river, (YEARS, FLOWS), MUTED, 3.5)
        river.plot(YEARS, means, color=EXACT, linewidth=1)
        entries = {
            "flows": (MUTED, "o"),
            "Kalman's filter": (EXACT, "-"),
            "± 2 s.d.": ("#d8d8d8", "fill"),
        }
        marks.key(
            figure, {**entries, "particles": (ESTIMATE, "-"), "never resampled": (WRONG, "-")}
        )
        return river, worth

    def draw(axes: Any, size: int, resampling: str, seed: int) -> Readout:
        (river, worth), (levels, sizes, log_likelihood) = (
            axes,
            filtered(size, rules[resampling], seed),
        )
        colour, errors = ESTIMATE if rules[resampling] else WRONG, (levels - means) ** 2
        river.plot(YEARS, levels, color=colour, linewidth=2.2)
        worth.plot(YEARS, sizes, color=colour, linewidth=1.2)
        return {
            "Log-likelihood": versus(log_likelihood, exact, ".2f"),
            "Last level": versus(levels[-1], means[-1], ".1f"),
            "Typical error, first 50 years": f"{errors[:50].mean() ** 0.5:.1f}",
            "Last 50": f"{errors[50:].mean() ** 0.5:.1f}",
        }

    return Explorer(
        "Following the Nile",
        "Left: a century of flows, with the exact filtered level and a particle filter's on top of "
        "it. Right: the effective size, a sawtooth with resampling and a collapse without.",
        {
            "size": sample_count(10, 10_000, 100, "Particles n"),
            "resampling": choice("Resample", list(rules)),
        },
        stage,
        draw,
        printed=[{}, {"resampling": "Never"}],
    )


EXPLORERS = {"particles-modes": modes, "particles-nile": nile}
