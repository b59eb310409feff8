"""The explorers of chapter 15."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook import ising
from mcbook.explorers import Explorer, Readout, choice, ladder, slider, timeline, versus
from mcbook.ising import CRITICAL_TEMPERATURE, Ising
from mcbook.plots import ESTIMATE, EXACT, MUTED, marks
from mcbook.typing import Floats


@lru_cache(maxsize=4)
def _graph(side: int) -> Ising:
    return Ising.grid(side, side, periodic=True)


def _torus(side: int, temperature: float, field: float = 0.0) -> Ising:
    return _graph(side).at(temperature, fields=field)


@lru_cache(maxsize=4)
def _settled(side: int, temperature: float, seed: int) -> Any:
    return ising.simulate(_torus(side, temperature), 30, method="swendsen_wang", rng=seed).spins


#: Each algorithm's name in the library, and its sweeps in one frame.
_ALGORITHMS = {
    "Metropolis": ("metropolis", 3),
    "Heat bath": ("heat_bath", 3),
    "Wolff": ("wolff", 1),
    "Swendsen–Wang": ("swendsen_wang", 1),
}


class _Magnet(Explorer):
    def settle(self) -> None:
        """Come near equilibrium by clusters, and then take a frame of the chosen algorithm."""
        frame = self.controls["frame"]
        algorithms = ["Swendsen–Wang"] * 8 + [self.controls["algorithm"].value]
        first = min(frame.value + 1, frame.max - len(algorithms))
        for k, algorithm in enumerate(algorithms, first):
            self.snapshot(algorithm=algorithm, frame=k)


def _story() -> list[tuple[str, dict[str, Any]]]:
    """Questions 2 to 4 depend on the lattice's history, so the site shows them step by step."""
    metropolis, clusters = {"algorithm": "Metropolis"}, {"algorithm": "Swendsen–Wang"}
    stages: list[tuple[dict[str, Any], int, str]] = [
        ({"temperature": 4.0}, 5, "Question 2. The lattice is hot, at T = 4."),
        ({"temperature": 1.5}, 2, "It is cooled suddenly to 1.5. This is two frames later."),
        ({}, 30, "After thirty more frames, it is still far from the exact curve."),
        (clusters | {"field": -0.05}, 8, "Question 3. Swendsen–Wang magnetises it, downwards."),
        (
            metropolis | {"field": 0.1},
            15,
            "Metropolis again: 15 frames in an upward field of 0.1.",
        ),
        ({"field": 0.3}, 15, "The field is raised to 0.3. This is 15 frames later."),
        ({}, 25, "And this is after 25 more."),
        (clusters | {"field": 0.0, "temperature": 2.26}, 12, "Question 4. No field, and T = 2.26."),
        (metropolis, 3, "Three frames of Metropolis later."),
        (clusters, 3, "And then three frames of Swendsen–Wang."),
    ]
    steps = [
        (caption if k == frames - 1 else "", changes)
        for changes, frames, caption in stages
        for k in range(frames)
    ]
    return [(words, {**it, "frame": k}) for k, (words, it) in enumerate(steps, start=1)]


def lattice() -> Explorer:
    side, last = 256, 3000
    # For each frame reached so far: the lattice that it starts from, and the one that it showed.
    history: dict[tuple[int, int], tuple[Any, Any]] = {}

    def stage(figure: Figure) -> Any:
        board, curve = marks.panels(
            figure,
            marks.BOARD,
            {
                "xlabel": "temperature T",
                "ylabel": "magnetisation m",
                "xlim": (1, 4),
                "ylim": (-1.05, 1.05),
            },
            widths=[1.15, 1],
        )
        heats = np.r_[np.linspace(1, CRITICAL_TEMPERATURE, 400), 4]
        curve.plot(
            heats, np.outer([ising.yang(t) for t in heats], [1, -1]), color=EXACT, linewidth=1.2
        )
        marks.key(
            figure,
            {
                **marks.SPINS,
                "this lattice": (ESTIMATE, "o"),
                "infinite lattice, no field": (EXACT, "-"),
            },
        )
        return board, curve

    def starting_point(frame: int, seed: int) -> Any:
        """Only the passing of time commits a change, so a slider moved back undoes its effect."""
        for key in [key for key in history if key[0] != seed or key[1] > frame]:
            del history[key]
        if (seed, frame) in history:
            return history[seed, frame][0]
        return history[max(history)][1] if history else np.packbits(_settled(side, 2.3, seed) > 0)

    def draw(
        axes: Any, temperature: float, frame: int, field: float, algorithm: str, seed: int
    ) -> Readout:
        (board, curve), (method, sweeps) = axes, _ALGORITHMS[algorithm]
        # In a field, each of Wolff's frames would take up to half a second.
        before, has_field = starting_point(frame, seed), method != "wolff"
        start = 2.0 * np.unpackbits(before).reshape(side, side) - 1
        model = _torus(side, temperature, field if has_field else 0.0)
        rng = np.random.default_rng([seed, frame])
        run = ising.simulate(model, sweeps, method=method, start=start, rng=rng)
        spins, magnetization, energy = run.spins, run.magnetization[-1], run.energy[-1]
        history[seed, frame] = before, np.packbits(spins > 0)
        marks.paint(board, spins > 0)
        marks.dots(curve, (temperature, magnetization), ESTIMATE, 11, clip_on=False)
        if field and has_field:
            return {
                "Magnetisation": f"{magnetization:+.3f}",
                "Energy per site": f"{energy:.3f}",
            }
        return {
            "Magnetisation |m|": versus(abs(magnetization), ising.yang(temperature), word="Yang"),
            "Energy per site": versus(energy, ising.onsager(temperature).energy, word="Onsager"),
            **({"Field": "left out of Wolff's frames"} if field else {}),
        }

    return _Magnet(
        "A magnet of 256 × 256 spins",
        "Left: a lattice of dark and light spins, speckled when hot and in large domains when "
        "cold. Right: its magnetisation, as a dot beside the infinite lattice's two branches.",
        {
            "temperature": slider("Temperature T", 1.0, 4.0, 2.3, 0.02),
            "field": slider("Field", -0.3, 0.3, 0.0, 0.01),
            "frame": timeline("Frame", last, per_second=20),
            "algorithm": choice("Algorithm", list(_ALGORITHMS)),
        },
        stage,
        draw,
        printed=[{"temperature": 4}, {}, {"temperature": 1.5}],
        height=3.55,
        sequence=_story(),
        asked=[
            {"temperature": [1.5], "field": [-0.05, 0.05]},
            {"temperature": [2.26], "algorithm": ["Swendsen–Wang"]},
        ],
    )


_HEATS = (1.6, 1.8, 2.0, 2.1, 2.2, 2.27, 2.35, 2.45, 2.6, 2.8, 3.0, 3.3)


_SIDES = (4, 8, 16, 32)


@lru_cache(maxsize=len(_SIDES))
def _measured(side: int, seed: int) -> tuple[Floats, Floats]:
    """For each temperature: |m|, the specific heat and the susceptibility, and their errors."""
    values, errors, rng = [], [], np.random.default_rng(seed)
    method = "swendsen_wang" if side > 4 else "heat_bath"  # Sixteen spins need no clusters.
    for heat in _HEATS:
        run = ising.simulate(_torus(side, heat), 1700, method=method, rng=rng)
        e, m = run.energy[100:].reshape(16, -1), np.abs(run.magnetization[100:]).reshape(16, -1)
        # Squared deviations from the whole run's mean, so that short batches bias nothing.
        terms = np.array(
            [m, side**2 * (e - e.mean()) ** 2 / heat**2, side**2 * (m - m.mean()) ** 2 / heat]
        )
        values.append(terms.mean(axis=(1, 2)))
        errors.append(terms.mean(axis=2).std(axis=1, ddof=1) / 4)
    return np.array(values), np.array(errors)


def observables() -> Explorer:
    fine = np.sort(np.r_[np.linspace(1.5, 3.4, 150), CRITICAL_TEMPERATURE])

    def stage(figure: Figure, side: int) -> Any:
        common = {"xlabel": "temperature T", "xlim": (1.5, 3.4)}
        axes = marks.panels(
            figure,
            {"title": "Mean |m|", "ylim": (0, 1.03), **common},
            {"title": "Specific heat", "ylim": (0, 2.4), **common},
            {"title": "Susceptibility", "ylim": (0, 28), **common},
        )
        axes[0].plot(fine, [ising.yang(t) for t in fine], "--", color=MUTED)
        axes[1].plot(
            fine, [min(9, ising.onsager(t).specific_heat) for t in fine], "--", color=MUTED
        )
        axes[1].plot(
            fine, [ising.kaufman(side, t).specific_heat for t in fine], color=EXACT, lw=1.2
        )
        entries = {
            "measured, ± 2 standard errors": (ESTIMATE, "o"),
            "exact, this torus": (EXACT, "-"),
        }
        marks.key(figure, {**entries, "infinite lattice": (MUTED, "--")})
        return axes

    def draw(axes: Any, temperature: float, side: int, seed: int) -> Readout:
        (values, errors), k = _measured(side, seed), _HEATS.index(temperature)
        for panel, value, error in zip(axes, values.T, errors.T, strict=True):
            marks.segments(
                panel, _HEATS, value - 2 * error, _HEATS, value + 2 * error, color=ESTIMATE
            )
            marks.dots(panel, (_HEATS, value), ESTIMATE, 5, zorder=3)
            panel.axvline(temperature, color=ESTIMATE, linewidth=7, alpha=0.15)
        m, heat, chi = (
            f"{value:.2f} ± {error:.2f}" for value, error in zip(values[k], errors[k], strict=True)
        )
        return {
            "Mean |m|": f"{m} (infinite lattice {ising.yang(temperature):.2f})",
            "Specific heat": f"{heat} (exact {ising.kaufman(side, temperature).specific_heat:.2f})",
            "Susceptibility": chi,
        }

    return Explorer(
        "Through the transition",
        "Magnetisation, specific heat and susceptibility against temperature, as points with error "
        "bars on the exact curves. The first drops near 2.27, where the other two have peaks.",
        {
            "temperature": ladder("Temperature T", _HEATS, 2.27),
            "side": ladder("Side n", _SIDES, 16),
        },
        stage,
        draw,
        asked=[{"side": [8, 32], "temperature": [3.3]}],
        printed=[{"side": 8, "temperature": 3.3}, {"side": 16, "temperature": 3.3}, {"side": 32}],
    )


def growth() -> Explorer:
    side = 64

    def stage(figure: Figure) -> Any:
        marks.key(figure, {**marks.SPINS, "the cluster": (marks.MARKED, "s")})
        return marks.panels(
            figure,
            {"title": "The cluster grows", **marks.BOARD},
            {"title": "After its flip", **marks.BOARD},
        )

    def draw(axes: Any, percent: int, temperature: float, seed: int) -> Readout:
        spins, rng = _settled(side, temperature, seed).flatten(), np.random.default_rng(seed)
        sites = (side + 1) * side // 2 + np.array([0, 5, -5, 5 * side, -5 * side])
        model = _torus(side, temperature)
        cluster = max((ising.wolff_cluster(model, spins, site, rng=rng) for site in sites), key=len)
        size = len(cluster)
        grown, colours = cluster[: max(1, size * percent // 100)], (spins > 0).astype(int)
        colours[grown] = 2
        spins[cluster] *= -1
        for panel, picture in zip(axes, (colours, spins > 0), strict=True):
            marks.paint(panel, picture.reshape(side, side))
        return {
            "Probability that a like neighbour joins": f"{1 - math.exp(-2 / temperature):.3f}",
            "Spins so far": f"{len(grown):,} of {size:,}",
            "The whole cluster's share of the lattice": f"{size / side**2:.1%}",
        }

    return Explorer(
        "One of Wolff's clusters",
        "Left: a ragged cluster spreads from the centre of a lattice, through spins of one sign. "
        "Right: the same lattice after the whole cluster has been flipped.",
        {
            "percent": timeline("Percent grown", 100, 60, per_second=12),
            "temperature": ladder("Temperature T", _HEATS, 2.27),
        },
        stage,
        draw,
        height=4.0,
        asked=[{"temperature": [1.6, 3.3], "percent": [100]}],
        printed=[
            {"percent": 100, "temperature": 1.6},
            {"percent": 100, "temperature": 2.27},
            {"percent": 100, "temperature": 3.3},
        ],
    )


def cleaning() -> Explorer:
    y, x = np.mgrid[1:-1:96j, -1:1:96j]
    ring = np.abs(np.hypot(x + 0.35, y - 0.35) - 0.35) < 0.14
    stripes = (np.abs(y + 0.5) < 0.3) & (np.abs(x) < 0.85) & (np.sin(6 * (x + 1) ** 3.2) > 0)
    truth = ring | stripes | ((np.abs(x - 0.55) < (0.8 - y) / 2.5) & (y > 0))

    def stage(figure: Figure) -> Any:
        titles = "The true picture", "What we observe", "Cleaned, in 48 sweeps"
        axes = marks.panels(figure, *({"title": title, **marks.BOARD} for title in titles))
        marks.paint(axes[0], truth)
        return axes

    def draw(axes: Any, coupling: float, noise: float, seed: int) -> Readout:
        rng = np.random.default_rng(seed)
        seen = np.where(truth ^ (rng.random(truth.shape) < noise), 1, -1)
        votes = ising.restore(seen, noise, coupling=coupling, sweeps=48, rng=rng)
        marks.paint(axes[1], seen > 0)
        marks.paint(axes[2], votes > 0)
        return {
            "Wrong pixels, as observed": f"{np.mean((seen > 0) != truth):.1%}",
            "After cleaning": f"{np.mean((votes > 0) != truth):.1%}",
            "In a blank picture": f"{truth.mean():.1%}",
        }

    return Explorer(
        "Cleaning a noisy picture",
        "A picture of a ring, a triangle and ever finer stripes; the same with many pixels "
        "flipped; and its restoration, which loses the speckle and the finest stripes.",
        {
            "coupling": slider("Coupling J", 0.0, 2.0, 0.8, 0.05),
            "noise": slider("Noise", 0.05, 0.4, 0.2, 0.05),
        },
        stage,
        draw,
        asked=[{"noise": [0.4], "coupling": [0, 0.4, 2]}],
        printed=[{"coupling": 0}, {}, {"coupling": 2}, {"noise": 0.4}],
    )


EXPLORERS = {
    "ising-lattice": lattice,
    "ising-observables": observables,
    "ising-cluster": growth,
    "ising-cleaning": cleaning,
}
