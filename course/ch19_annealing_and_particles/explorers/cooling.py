"""The explorers of chapter 19 in which single runs are cooled."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from mcbook.explorers import Explorer, Readout, compiled, ladder, slider, timeline, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, marks
from mcbook.typing import Floats, Integers

_FRAMES = 50
TEMPERATURES = np.geomspace(1, 0.004, _FRAMES + 1)
#: The shortest tour of the twelve towns, and log Z of the torus. The chapter computes both.
SHORTEST, LOG_Z = 3.1694777453, 14.5610930238


def towns_of(count: int) -> Any:
    return np.random.default_rng(12).random((count, 2)) @ [1, 1j]


@compiled
def _cool(
    roads: Floats, heats: Floats, steps: int, rng: np.random.Generator, tours: Integers
) -> None:
    """Row k of ``tours`` is the tour after that many steps at the k-th temperature."""
    n = len(roads)
    tour = np.arange(n)
    for frame in range(len(heats)):
        for _ in range(steps):
            one, other = 1 + int((n - 1) * rng.random()), 1 + int((n - 1) * rng.random())
            i, j = min(one, other), max(one, other)
            a, b, c, d = tour[i - 1], tour[i], tour[j], tour[(j + 1) % n]
            rise = roads[a, c] + roads[b, d] - roads[a, b] - roads[c, d]
            if rise < -heats[frame] * math.log(rng.random()):
                for k in range((j - i + 1) // 2):
                    tour[i + k], tour[j - k] = tour[j - k], tour[i + k]
        for k in range(n):
            tours[frame, k] = tour[k]


@lru_cache(maxsize=8)
def cooled(count: int, steps: int, seed: int) -> tuple[Any, Floats]:
    """The closed tours, as complex numbers, and their lengths."""
    towns, tours = towns_of(count), np.empty((_FRAMES + 1, count), np.int64)
    roads = np.abs(towns[:, None] - towns)
    _cool(roads, TEMPERATURES, steps // _FRAMES, np.random.default_rng(seed), tours)
    closed = towns[np.c_[tours, tours[:, 0]]]
    return closed, np.abs(np.diff(closed)).sum(axis=1)


def tour() -> Explorer:
    def stage(figure: Figure, count: int) -> Any:
        plane, lengths = marks.panels(
            figure,
            {"xlim": (-0.03, 1.03), "ylim": (-0.03, 1.03), "aspect": 1, "xticks": [], "yticks": []},
            {"xlabel": "temperature", "ylabel": "length of the tour", "xscale": "log"}
            | {"xlim": (1.1, 0.0036), "ylim": (0, 0.6 * count + 2)},
            widths=[1, 1.7],
        )
        if count == 12:
            lengths.axhline(SHORTEST, color=EXACT, linewidth=1)
        marks.key(
            figure,
            {"the run": (ESTIMATE, "-")} | ({"exact optimum": (EXACT, "-")} if count == 12 else {}),
        )
        return plane, lengths

    def draw(axes: Any, frame: int, count: int, steps: int, seed: int) -> Readout:
        (plane, curve), (tours, lengths) = axes, cooled(count, steps, seed)
        plane.plot(tours[frame].real, tours[frame].imag, "o-", color=ESTIMATE, ms=4, linewidth=1.2)
        curve.plot(TEMPERATURES[: frame + 1], lengths[: frame + 1], color=ESTIMATE)
        marks.dots(curve, (TEMPERATURES[frame], lengths[frame]), ESTIMATE, 8)
        known = versus(lengths[frame], SHORTEST, ".4f", "optimum")
        return {
            "Temperature": f"{TEMPERATURES[frame]:.3f}",
            "Length": known if count == 12 else f"{lengths[frame]:.4f}",
        }

    return Explorer(
        "A tour, as the temperature falls",
        "Left: a round trip through some towns, which begins as a tangle and ends without a "
        "crossing. Right: its length against the temperature, falling over a middle range.",
        {
            "frame": timeline("Stage of the cooling", _FRAMES, _FRAMES),
            "count": ladder("Towns", [12, 60], 12),
            "steps": ladder("Steps in all", [5000, 50_000, 500_000], 50_000),
        },
        stage,
        draw,
        asked=[
            {"count": [60], "steps": [5000, 500_000]},
            {"count": [60], "steps": [500_000], "seed": [1]},
        ],
        printed=[
            {"count": 60, "steps": 5000},
            {"count": 60, "steps": 500000},
            {"count": 60, "steps": 500000, "seed": 1},
        ],
    )


@compiled
def _not_at_the_minimum(c: float, chances: Floats) -> None:
    """The master equation on the four states, whose climbs are 1, 1/2 and 3/2."""
    trap, peak, ledge, least = 1.0, 0.0, 0.0, 0.0
    for n in range(len(chances)):
        half = (n + 2.0) ** (-0.5 / c)
        out, over, down = (
            (trap * half**2 - peak) / 2,
            (peak - ledge * half) / 2,
            (ledge - least * half**3) / 2,
        )
        trap, peak, ledge, least = trap - out, peak + out - over, ledge + over - down, least + down
        chances[n] = trap + peak + ledge


def failure(c: float) -> Floats:
    chances = np.empty(100_000)
    _not_at_the_minimum(c, chances)
    return chances


def trap() -> Explorer:
    n, energies = (
        np.unique(np.geomspace(1, 100_000, 150).round().astype(int)),
        np.array([1, 2, 1.5, 0]),
    )

    def stage(figure: Figure) -> Any:
        land, curves = marks.panels(
            figure,
            {
                "xlabel": "state",
                "ylabel": "energy",
                "xticks": range(4),
                "xlim": (-0.4, 3.4),
                "ylim": (-0.2, 2.3),
            },
            {
                "xlabel": "steps n",
                "ylabel": "P(not at the minimum)",
                "xscale": "log",
                "yscale": "log",
            }
            | {"xlim": (1, 100_000), "ylim": (1e-4, 1.3)},
            widths=[1, 2.2],
        )
        land.plot(energies, "o-", color=MUTED)
        land.text(-0.25, 0.65, "trap")
        marks.key(
            figure,
            {
                "the cooled chain, exactly": (EXACT, "-"),
                "the Boltzmann law at that temperature": (MUTED, "--"),
            },
        )
        return curves

    def draw(axes: Any, c: float) -> Readout:
        chances = failure(c)
        settled = special.softmax(-np.outer(np.log(n + 1) / c, energies), axis=1)[:, :3].sum(axis=1)
        axes.plot(n, settled, "--", color=MUTED)
        axes.plot(n, chances[n - 1], color=EXACT)
        return {
            "Last temperature": f"{c / math.log(100_001):.3f}",
            "Not at the minimum after 1,000 steps": f"{chances[999]:.2g}",
            "After 100,000": f"{chances[-1]:.2g}",
        }

    return Explorer(
        "A trap, and the rate of cooling",
        "Left: four energies, with a trap at one end and the minimum at the other. Right: the "
        "exact probability of not being at the minimum, which levels off if the cooling is too "
        "fast.",
        {"c": slider("The constant c", 0.3, 3.0, 0.7, 0.1)},
        stage,
        draw,
        asked=[{"c": [0.5, 1]}],
        printed=[{"c": 0.5}, {"c": 1}, {"c": 3}],
    )


@compiled
def _weigh(chances: Floats, rng: np.random.Generator, log_w: Floats) -> None:
    """``chances[k, j]`` is that of spin +1 at stage k, with j neighbours up."""
    spins, stages = np.empty(16, np.int64), len(chances)
    for run in range(len(log_w)):
        log_w[run] = 16 * math.log(2)
        for site in range(16):
            spins[site] = 1 if rng.random() < 0.5 else -1
        for stage in range(stages):
            for site in range(16):
                right, below = site & 12 | (site + 1) & 3, (site + 4) & 15
                log_w[run] += spins[site] * (spins[right] + spins[below]) / (2.5 * stages)
            for site in range(16):
                field = spins[site & 12 | (site + 1) & 3] + spins[site & 12 | (site - 1) & 3]
                field += spins[(site + 4) & 15] + spins[(site - 4) & 15]
                spins[site] = 2 * (rng.random() < chances[stage, (field + 4) // 2]) - 1


STAGES = (1, 2, 4, 8, 16, 32, 64)


@lru_cache(maxsize=2)
def log_weights(seed: int) -> Floats:
    """For each number of stages, fifty batches of twenty."""
    rng, found = np.random.default_rng(seed), np.empty((len(STAGES), 1000))
    for stages, row in zip(STAGES, found, strict=True):
        coldness = np.arange(1, stages + 1) / (2.5 * stages)
        _weigh(special.expit(2 * np.outer(coldness, [-4, -2, 0, 2, 4])), rng, row)
    return found.reshape(len(STAGES), 50, 20)


def partition() -> Explorer:
    def stage(figure: Figure) -> Any:
        single, batches = marks.panels(
            figure,
            {
                "xlabel": "one run's log-weight",
                "ylabel": "density",
                "xlim": (0, 25),
                "ylim": (0, 1),
            },
            {"xlabel": "stages K", "ylabel": "estimate of log Z", "xticks": range(len(STAGES))}
            | {"xticklabels": STAGES, "xlim": (-0.5, len(STAGES) - 0.5), "ylim": (10, 22)},
        )
        single.axvline(LOG_Z, color=EXACT, linewidth=1)
        batches.axhline(LOG_Z, color=EXACT, linewidth=1)
        marks.key(
            figure,
            {"these stages": (ESTIMATE, "o"), "others": (MUTED, "o"), "exact log Z": (EXACT, "-")},
        )
        return single, batches

    def draw(axes: Any, stages: int, seed: int) -> Readout:
        (single, batches), k, logs = axes, STAGES.index(stages), log_weights(seed)
        estimates = special.logsumexp(logs, axis=2) - math.log(20)
        marks.histogram(single, logs[k], bins=31 if stages < 4 else 62)
        for j, row in enumerate(estimates):
            marks.dots(
                batches, (j + np.linspace(-0.3, 0.3, 50), row), ESTIMATE if j == k else MUTED, 3.5
            )
        return {
            "Variance of a log-weight": f"{logs[k].var():.2f}",
            "Mean of the 50 estimates": versus(estimates[k].mean(), LOG_Z, ".2f"),
            "From all 1,000 weights": versus(
                special.logsumexp(logs[k]) - math.log(1000), LOG_Z, ".2f"
            ),
        }

    return Explorer(
        "A partition function, by stages",
        "Left: the log-weights of annealed runs on a small magnet, mostly below the exact log Z. "
        "Right: estimates of log Z, which rise to it and tighten as the stages grow in number.",
        {"stages": ladder("Stages K", STAGES, 4)},
        stage,
        draw,
        printed=[{"stages": 1}, {"stages": 16}],
    )


EXPLORERS = {"particles-tour": tour, "particles-trap": trap, "particles-partition": partition}
