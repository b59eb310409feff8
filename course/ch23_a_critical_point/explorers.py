"""The explorers of chapter 23."""

from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from mcbook import ising
from mcbook.explorers import Explorer, Readout, ladder, slider, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, SERIES, marks
from mcbook.typing import Floats

SIDES, GRID = (8, 16, 32), np.linspace(2.15, 2.65, 251)
_CRITICAL, _KEY = (
    ising.CRITICAL_TEMPERATURE,
    {f"side {side}": (SERIES[k], "-") for k, side in enumerate(SIDES)},
)


def _reweighted(
    side: int, t_run: float, sweeps: int, seed: int, grid: Floats
) -> tuple[Floats, Floats]:
    """Along the grid: the means of the energy per site, |m|, m² and m⁴; and the effective size."""
    model = ising.Ising.grid(side, side, temperature=t_run, periodic=True)
    run = ising.simulate(
        model,
        sweeps + 50,
        method="wolff",
        rng=np.random.default_rng([seed, side, round(100 * t_run)]),
    )
    energy, m = run.energy[50:], np.abs(run.magnetization[50:])
    levels, places, counts = np.unique(energy, return_inverse=True, return_counts=True)
    weights = special.softmax(
        np.log(counts) - np.outer(1 / grid - 1 / t_run, levels * side**2), axis=1
    )
    means = np.array([np.bincount(places, each) / counts for each in (energy, m, m**2, m**4)])
    return means @ weights.T, 1 / (weights**2 / counts).sum(axis=1)


class Curves(NamedTuple):
    """For each side, along the GRID."""

    cumulants: Floats
    susceptibilities: Floats

    def crossing(self, k: int) -> float:
        """Where the curve of the side after the k-th last falls below the k-th."""
        gaps = np.diff(self.cumulants, axis=0)[k]
        last = min(np.flatnonzero(np.r_[True, gaps[1:] > 0])[-1], len(GRID) - 2)
        return float(np.interp(0, -gaps[last : last + 2], GRID[last : last + 2]))

    @property
    def peaks(self) -> Floats:
        return np.asarray(GRID[self.susceptibilities.argmax(axis=1)])


@lru_cache(maxsize=6)
def curves(sweeps: int, seed: int) -> Curves:
    """The sweeps are shared among four runs, each of which counts where it is worth most."""
    moments = []
    for side in SIDES:
        runs = [_reweighted(side, t, sweeps // 4, seed, GRID) for t in (2.22, 2.3, 2.42, 2.56)]
        moments.append(
            sum(means * worth**2 for means, worth in runs) / sum(worth**2 for _, worth in runs)
        )
    _, first, second, fourth = np.array(moments).swapaxes(0, 1)
    return Curves(
        1 - fourth / (3 * second**2), np.square(SIDES)[:, None] * (second - first**2) / GRID
    )


def crossings() -> Explorer:
    def stage(figure: Figure) -> Any:
        axes = marks.panels(
            figure,
            {
                "xlabel": "temperature",
                "ylabel": "susceptibility χ",
                "xlim": (2.15, 2.65),
                "ylim": (0, 25),
            },
            {
                "xlabel": "temperature",
                "ylabel": "cumulant U",
                "xlim": (2.15, 2.4),
                "ylim": (0.45, 0.67),
            },
        )
        for panel in axes:
            panel.axvline(_CRITICAL, color=EXACT, linewidth=1, linestyle="--")
        marks.key(figure, {**_KEY, "Onsager's temperature": (EXACT, "--")})
        return axes

    def draw(axes: Any, sweeps: int, seed: int) -> Readout:
        found = curves(sweeps, seed)
        for u, chi, colour in zip(found.cumulants, found.susceptibilities, SERIES, strict=False):
            axes[0].plot(GRID, chi, color=colour)
            marks.dots(axes[0], (GRID[chi.argmax()], chi.max()), colour, 7)
            axes[1].plot(GRID, u, color=colour)
        return {
            "Peaks of χ": ", ".join(f"{each:.2f}" for each in found.peaks),
            "Crossing of 8 and 16": versus(found.crossing(0), _CRITICAL),
            "Of 16 and 32": versus(found.crossing(1), _CRITICAL),
        }

    return Explorer(
        "Peaks and crossings",
        "Left: the susceptibilities of three tori, whose peaks are all too hot. Right: their "
        "Binder cumulants, which cross at the critical temperature.",
        {"sweeps": ladder("Sweeps for each side", [1000, 8000, 60_000], 8000)},
        stage,
        draw,
        printed=[{"sweeps": 1000}, {"sweeps": 60000}],
    )


WIDE = np.linspace(1.7, 3.2, 151)


@cache
def _exact_energies(side: int) -> Floats:
    return np.array([ising.kaufman(side, t).energy for t in WIDE])


@lru_cache(maxsize=8)
def one_run(side: int, sweeps: int, seed: int) -> tuple[Floats, Floats]:
    """The reweighted energy along WIDE, and the effective sample size."""
    means, worth = _reweighted(side, 2.3, sweeps, seed, WIDE)
    return means[0], worth


def reweighting() -> Explorer:
    def stage(figure: Figure, side: int) -> Any:
        frame = {"xlabel": "temperature", "xlim": (1.7, 3.2)}
        axes = marks.panels(
            figure,
            {"ylabel": "energy per site", "ylim": (-2, -0.7), **frame},
            {"ylabel": "effective draws", "yscale": "log", "ylim": (0.8, 1e5), **frame},
        )
        axes[0].plot(WIDE, _exact_energies(side), color=EXACT, linewidth=1.2)
        axes[1].axhline(50, color=MUTED, linestyle=":")
        marks.key(
            figure,
            {
                "exact": (EXACT, "-"),
                "reweighted": (ESTIMATE, "-"),
                "50 effective draws": (MUTED, ":"),
            },
        )
        return axes

    def draw(axes: Any, side: int, sweeps: int, seed: int) -> Readout:
        energies, worth = one_run(side, sweeps, seed)
        axes[0].plot(WIDE, energies, color=ESTIMATE, linewidth=3)
        axes[1].plot(WIDE, worth, color=ESTIMATE)
        good = WIDE[worth >= 50]
        return {
            "Worth 50 draws or more": f"from {good.min():.2f} to {good.max():.2f}",
            "Energy at 2.4": versus(energies[70], _exact_energies(side)[70]),
            "At 3": versus(energies[130], _exact_energies(side)[130]),
        }

    return Explorer(
        "How far one run reaches",
        "Left: the mean energy from one reweighted run follows the exact curve nearby, and goes "
        "flat further out. Right: the effective number of draws, which falls steeply on both "
        "sides.",
        {
            "side": ladder("Side L", [16, 24, 32, 48, 64], 32),
            "sweeps": ladder("Sweeps", [400, 4000, 40_000], 4000),
        },
        stage,
        draw,
        printed=[{"side": 16}, {}, {"sweeps": 40000}],
    )


def collapsed(critical: float, nu: float, ratio: float) -> tuple[Floats, Floats, list[float]]:
    """The three curves' abscissae, their two ordinates, and how far apart they are in each."""
    found, sides = curves(60_000, 0), np.array(SIDES)[:, None]
    x, both = (
        (GRID - critical) * sides ** (1 / nu),
        np.array([found.cumulants, found.susceptibilities / sides**ratio]),
    )
    shared = np.linspace(x[0, 0], x[0, -1], 60)
    stacks = [np.array([np.interp(shared, *pair) for pair in zip(x, y, strict=True)]) for y in both]
    return x, both, [float(np.ptp(each, axis=0).mean() / each.mean()) for each in stacks]


def collapse() -> Explorer:
    def stage(figure: Figure) -> Any:
        frame = {"xlabel": "$x = (T - T_c)\\,L^{1/\\nu}$", "xlim": (-4, 7)}
        marks.key(figure, _KEY)
        return marks.panels(
            figure,
            {"ylabel": "cumulant U", "ylim": (0.2, 0.68), **frame},
            {"ylabel": "$\\chi\\,/\\,L^{\\gamma/\\nu}$", "ylim": (0, 0.125), **frame},
        )

    def draw(axes: Any, critical: float, nu: float, ratio: float) -> Readout:
        x, both, gaps = collapsed(critical, nu, ratio)
        for panel, rows in zip(axes, both, strict=True):
            for across, up, colour in zip(x, rows, SERIES, strict=False):
                panel.plot(across, up, color=colour)
        return {"Mean gap on the left": f"{gaps[0]:.1%}", "On the right": f"{gaps[1]:.1%}"}

    return Explorer(
        "Three curves into one",
        "The cumulants and the scaled susceptibilities of three tori, against the scaled "
        "temperature. They fall on one curve when the three sliders are right.",
        {
            "critical": slider("Critical temperature", 2.2, 2.36, 2.32, 0.01),
            "nu": slider("Exponent ν", 0.6, 1.6, 1.3, 0.05),
            "ratio": slider("Ratio γ/ν", 1.4, 2.1, 1.55, 0.05),
        },
        stage,
        draw,
        asked=[
            {"critical": [2.25, 2.26, 2.27, 2.28, 2.3], "nu": [0.85, 1, 1.1], "ratio": [1.75]},
            {"critical": [2.27], "nu": [0.95, 1, 1.05], "ratio": [1.7, 1.75, 1.85]},
        ],
        printed=[{}, {"critical": 2.27}, {"critical": 2.27, "nu": 1, "ratio": 1.75}],
    )


EXPLORERS = {
    "critical-crossings": crossings,
    "critical-reweighting": reweighting,
    "critical-collapse": collapse,
}
