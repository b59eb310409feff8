"""The explorers of chapter 18 that are about tuning a sampler, and testing it."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from mcbook import data, mcmc
from mcbook.explorers import Explorer, Readout, choice, compiled, ladder, sample_count, timeline
from mcbook.mcmc import targets
from mcbook.plots import ESTIMATE, EXACT, MUTED, PROPOSAL, WRONG, marks
from mcbook.typing import Floats

_FLIGHTS = data.load("orings")
_HEAT, _SIGNS = 1.0 * _FLIGHTS["fahrenheit"], 1.0 - 2 * _FLIGHTS["damaged"]


def uncentred(point: Any) -> Any:
    """The O-rings' log posterior for the logit a + b t, with the chapter's prior."""
    a, b = np.asarray(point)
    misfit = np.logaddexp(0, _SIGNS * (a[..., None] + b[..., None] * _HEAT)).sum(axis=-1)
    return -misfit - ((a + 70 * b) ** 2 + (10 * b) ** 2) / 50


@cache
def exact_covariance() -> Floats:
    centred, slope = np.meshgrid(np.linspace(-8, 4, 50), np.linspace(-1.5, 0.4, 50))
    points = np.array([centred - 70 * slope, slope]).reshape(2, -1)
    return np.cov(points, aweights=special.softmax(uncentred(points)), ddof=0)


@compiled
def _window(heat: Floats, signs: Floats, jumps: Floats, log_u: Floats, draws: Floats) -> float:
    """Go on from ``draws[0]``, tuning the length of the jumps. Returns that length."""
    here, length = -math.inf, 1.0
    for k in range(len(draws)):
        last = max(k - 1, 0)
        a, b = draws[last, 0] + length * jumps[k, 0], draws[last, 1] + length * jumps[k, 1]
        there = -((a + 70 * b) ** 2 + (10 * b) ** 2) / 50
        for j in range(len(heat)):
            there -= math.log1p(math.exp(signs[j] * (a + b * heat[j])))
        length *= math.exp((math.exp(min(there - here, 0)) - 0.35) / (1 + k) ** 0.6)
        if log_u[k] >= there - here:
            a, b, there = draws[last, 0], draws[last, 1], here
        draws[k, 0], draws[k, 1], here = a, b, there
    return length


@lru_cache(maxsize=2)
def windows(seed: int) -> list[tuple[Floats, Floats]]:
    """Each window's draws, and the factor of its proposal."""
    rng, factor, x, found = np.random.default_rng(seed), 0.02 * np.eye(2), [17.5, -0.27], []
    for _ in range(8):
        draws, jumps = np.tile(x, (400, 1)), rng.normal(size=(400, 2)) @ factor.T
        jumps[0] = 0
        found.append(
            (draws, factor * _window(_HEAT, _SIGNS, jumps, np.log(rng.random(400)), draws))
        )
        factor, x = 1.7 * np.linalg.cholesky(np.cov(draws.T)), draws[-1]
    return found


def jump_size(draws: Floats) -> float:
    """The mean squared jump along the ridge, in units of the posterior's variance."""
    return float(np.mean(np.diff(draws[:, 0]) ** 2) / exact_covariance()[0, 0])


def learning() -> Explorer:
    def stage(figure: Figure) -> Any:
        plane, trace = marks.panels(
            figure,
            {"xlabel": "intercept a", "ylabel": "slope b", "xlim": (-15, 65), "ylim": (-0.95, 0.2)},
            {"xlabel": "step", "ylabel": "intercept a", "xlim": (0, 3200), "ylim": (-15, 65)},
        )
        marks.contours(plane, uncentred)
        entries = {"this window": (ESTIMATE, "o"), "earlier ones": (MUTED, "-")}
        marks.key(
            figure, {**entries, "one step away": (PROPOSAL, "-"), "target": ("#b0b0b0", "fill")}
        )
        return plane, trace

    def draw(axes: Any, window: int, seed: int) -> Readout:
        (plane, trace), (draws, factor) = axes, windows(seed)[window]
        angle = np.linspace(0, 2 * np.pi, 80)
        marks.dots(plane, draws.T, ESTIMATE, 3)
        ring = draws.mean(axis=0)[:, None] + factor @ [np.cos(angle), np.sin(angle)]
        plane.plot(*ring, color=PROPOSAL, zorder=3)
        trace.plot(
            np.ravel([each[:, 0] for each, _ in windows(seed)[:window]]), color=MUTED, lw=0.7
        )
        trace.plot(400 * window + np.arange(400), draws[:, 0], color=ESTIMATE, linewidth=0.9)
        own, exact = (
            c[0, 1] / math.sqrt(c[0, 0] * c[1, 1]) for c in (factor @ factor.T, exact_covariance())
        )
        return {
            "Correlation of the proposal": f"{own:z.3f} (target {exact:.3f})",
            "Mean squared jump in a, over its variance": f"{jump_size(draws):.2g}",
        }

    return Explorer(
        "A proposal learns its shape",
        "Left: a thin ridge, with one window's draws and the outline of its proposal, which grows "
        "from a dot to the ridge's shape. Right: the trace, which begins flat and ends lively.",
        {"window": timeline("Windows of 400 steps so far", 7, 2, per_second=1)},
        stage,
        draw,
        printed=[{"window": 1}, {"window": 3}, {"window": 7}],
    )


def _has_turned(x: Floats, p: Floats, inside: bool) -> bool:
    half, span = len(x) // 2, x[-1] - x[0]
    if not half or min(span @ p[0], span @ p[-1]) < 0:
        return bool(half)
    return inside and (
        _has_turned(x[:half], p[:half], True) or _has_turned(x[half:], p[half:], True)
    )


def doublings(step_size: float, seed: int) -> list[tuple[Floats, Floats, str]]:
    """After each doubling: the path, its new half, and why it stopped, if it did."""
    rng = np.random.default_rng(seed)
    x, p = np.array([[-1.6, -0.4]]), rng.normal([[-0.2, 1.2]], 0.5)
    found = [(x, x, "")]
    while not found[-1][2]:
        way, end = (1, -1) if rng.random() < 0.5 else (-1, 0)
        leaps = mcmc.leapfrog_path(
            targets.GRADIENTS["Gaussian"], x[end], way * p[end], len(x), step_size=step_size
        )
        new_x, new_p = leaps[0][1:][::way], way * leaps[1][1:][::way]
        if _has_turned(new_x, new_p, True):
            return [*found, (x, new_x, "the new half has a turn, and is dropped")]
        x, p = np.vstack([x, new_x][::way]), np.vstack([p, new_p][::way])
        found.append((x, new_x, "the whole path has turned" * _has_turned(x, p, False)))
    return found


def doubling() -> Explorer:
    def stage(figure: Figure) -> Any:
        plane = marks.panels(
            figure,
            {
                "xlabel": "$x_1$",
                "ylabel": "$x_2$",
                "xlim": (-6, 6),
                "ylim": (-3.2, 3.2),
                "aspect": 1,
            },
        )
        marks.contours(plane, targets.PLANE["Gaussian"])
        entries = {"start": (EXACT, "*"), "path": (ESTIMATE, "o"), "new half": (PROPOSAL, "o")}
        marks.key(figure, {**entries, "dropped": (MUTED, "x"), "from end to end": (EXACT, ":")})
        return plane

    def draw(axes: Any, count: int, step_size: float, seed: int) -> Readout:
        stages = doublings(step_size, seed)
        made = min(count, len(stages) - 1)
        path, new, stop = stages[made]
        axes.plot(*path.T, "o-", color=ESTIMATE, markersize=5, linewidth=1)
        axes.plot(*path[[0, -1]].T, ":", color=EXACT, linewidth=1)
        if "dropped" in stop:
            marks.dots(axes, new.T, MUTED, 6, marker="x", markeredgewidth=1.3)
        elif made:
            marks.dots(axes, new.T, PROPOSAL, 6)
        marks.dots(axes, stages[0][0].T, EXACT, 13, marker="*", zorder=4)
        place = 1 + np.flatnonzero((path == stages[0][0]).all(axis=1))[0]
        return {
            "Doublings made": str(made),
            "The start is point": f"{place} of {len(path)}",
            "Stopped": stop or "not yet",
        }

    return Explorer(
        "A path doubles until it turns",
        "A leapfrog path over a round Gaussian. Each doubling adds as many points again at one "
        "end, until the path has gone about half way round.",
        {
            "count": timeline("Doublings", 8, 8, per_second=1),
            "step_size": ladder("Step size ε", [0.06, 0.12, 0.24, 0.48], 0.24),
        },
        stage,
        draw,
        asked=[{"count": [0, 2, 4], "seed": [1, 2]}],
        height=3.9,
        printed=[{}, {"step_size": 0.12}],
    )


#: With one observation x, each sampler's draws have this multiple of x as mean, and this variance.
FAULTS = {
    "None": (1 / 2, 1 / 2),
    "Likelihood counted twice": (2 / 3, 1 / 3),
    "Prior forgotten": (1, 1),
    "Data ignored": (0, 1),
    "Chain not thinned": (1 / 2, 1 / 2),
}


def calibration() -> Explorer:
    names, draws = ("θ", "|θ|", "the likelihood"), 9

    def stage(figure: Figure) -> Any:
        limits = {"xlim": (-0.6, draws + 0.6), "ylim": (0, 0.4), "xticks": [0, 3, 6, 9]}
        axes = marks.panels(
            figure,
            *(
                {"xlabel": f"rank of {name}", "ylabel": "proportion" * (name == "θ"), **limits}
                for name in names
            ),
        )
        for panel in axes:
            panel.axhline(0.1, color=EXACT, linewidth=1)
        marks.key(
            figure,
            {
                **marks.RIGHT_AND_WRONG,
                "uniform": (EXACT, "-"),
                "± 2 standard errors": ("#c8c8c8", "fill"),
            },
        )
        return axes

    def draw(axes: Any, fault: str, repeats: int, seed: int) -> Readout:
        truth, noise, *z = np.random.default_rng(seed).normal(size=(repeats, 2 + draws)).T
        for k in range(1, draws) if fault == "Chain not thinned" else []:
            z[k] = 0.8 * z[k - 1] + 0.6 * z[k]
        (pull, variance), x, readout = FAULTS[fault], truth + noise, {}
        theta = np.vstack([truth, pull * x + math.sqrt(variance) * np.array(z)])
        for panel, name, values in zip(
            axes, names, [theta, np.abs(theta), -((x - theta) ** 2)], strict=True
        ):
            shares = np.bincount((values[1:] < values[0]).sum(axis=0), minlength=10) / repeats
            error = 2 * math.sqrt(0.09 / repeats)
            marks.band(panel, [-1, 10], 0.1 - error, 0.1 + error, MUTED, 0.3)
            marks.bars(panel, np.arange(10), shares, ESTIMATE if fault == "None" else WRONG)
            p = special.chdtrc(draws, repeats * ((shares - 0.1) ** 2).sum() / 0.1)
            readout[f"Is the rank of {name} uniform?"] = (
                f"p = {p:.2f}" if p >= 0.005 else "no: p < 0.005"
            )
        return readout

    return Explorer(
        "The rank of the truth",
        "Three histograms of the truth's rank among nine posterior draws. They are level for a "
        "right sampler, and each fault bends at least one of them.",
        {
            "fault": choice("Fault", list(FAULTS)),
            "repeats": sample_count(100, 20_000, 4000, "Repetitions"),
        },
        stage,
        draw,
        printed=[
            {"fault": "None"},
            {"fault": "Likelihood counted twice"},
            {"fault": "Prior forgotten"},
            {"fault": "Data ignored"},
        ],
    )


EXPLORERS = {
    "bayes-learning": learning,
    "bayes-doubling": doubling,
    "bayes-calibration": calibration,
}
