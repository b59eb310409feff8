"""The explorers of chapter 16."""

import itertools
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook import experiments, ising
from mcbook.explorers import (
    Explorer,
    Readout,
    choice,
    ladder,
    sample_count,
    slider,
    timeline,
    versus,
)
from mcbook.ising import CRITICAL_TEMPERATURE, Ising, Sandwich
from mcbook.markov import noise_floor, total_variation
from mcbook.plots import ESTIMATE, EXACT, MUTED, SERIES, marks
from mcbook.typing import Floats, Integers

_SIDE, _SWEEPS = 48, 200


@lru_cache(maxsize=4)
def _closing_in(temperature: float, seed: int) -> Any:
    """The bottom and the top lattice after each sweep."""
    pair = Sandwich(Ising.grid(_SIDE, _SIDE, temperature=temperature), rng=seed)
    pairs = [pair.states, *(pair.advance().states for _ in range(_SWEEPS))]
    return np.reshape(pairs, (-1, 2, _SIDE, _SIDE)) > 0


def sandwich() -> Explorer:
    def stage(figure: Figure) -> Any:
        marks.key(figure, {**marks.SPINS, "still undecided": (marks.MARKED, "s")})
        titles = "From all up", "From all down", "From any start"
        curve = {"title": "Undecided sites", "xlabel": "sweeps", "yscale": "log"}
        return marks.panels(
            figure,
            *({"title": title, **marks.BOARD} for title in titles),
            {**curve, "xlim": (0, _SWEEPS), "ylim": (0.7, 3000)},
        )

    def draw(axes: Any, sweeps: int, temperature: float, seed: int) -> Readout:
        pairs = _closing_in(temperature, seed)
        (low, high), apart = pairs[sweeps], (pairs[:, 0] != pairs[:, 1]).sum(axis=(1, 2))
        for panel, colours in zip(axes, (high, low, np.where(low == high, low, 2)), strict=False):
            marks.paint(panel, colours)
        axes[3].plot(np.maximum(apart[: sweeps + 1], 0.1), color=marks.MARKED)
        met = f"after {np.argmin(apart)} sweeps" if apart[sweeps] == 0 else "not yet"
        return {"Undecided sites": f"{apart[sweeps]:,} of {_SIDE**2:,}", "Coalesced": met}

    return Explorer(
        "The top and the bottom close in",
        "Two lattices that started all up and all down, the same with the sites where they differ "
        "marked in green, and the number of those sites against time.",
        {
            "sweeps": timeline("Sweeps", _SWEEPS, 12),
            "temperature": slider("Temperature T", 1.8, 5.0, 3.3, 0.1),
        },
        stage,
        draw,
        height=3.0,
        asked=[{"temperature": [2.8, 2.3, 1.8], "sweeps": [48, 200]}],
        printed=[{}, {"temperature": 2.8, "sweeps": 48}, {"temperature": 1.8, "sweeps": 200}],
    )


_HEATS = (1.0, 1.25, 1.5, 1.75, 2.0, 2.27, 2.5, 2.75, 3.0, 3.5, 4.0, 5.0)
_SIDES, _PATIENCE = (4, 8, 16), 2000


def _meeting(pair: Sandwich) -> float:
    """The sweeps until the two extreme paths meet, to within a tenth. Its law is that of T*."""
    sweeps = 0
    while pair.undecided and sweeps < _PATIENCE:
        pair.advance(more := 1 + sweeps // 10)
        sweeps += more
    return sweeps if sweeps < _PATIENCE else np.inf


@lru_cache(maxsize=3)
def _meetings(side: int, seed: int) -> Floats:
    """Five times for each temperature, on the spins and on the bonds."""
    rng, times = np.random.default_rng([seed, side]), np.empty((2, len(_HEATS), 5))
    for k, model in enumerate(map(Ising.grid(side, side).at, _HEATS)):
        times[:, k] = [
            [_meeting(Sandwich(model, method=method, rng=rng)) for _ in range(5)]
            for method in ("cftp", "random_cluster")
        ]
    return times


def waiting() -> Explorer:
    colours = {"spins": ESTIMATE, "bonds": SERIES[1]}
    for side in _SIDES:  # Now, so that no slider waits. A new seed draws only what is shown.
        _meetings(side, 0)

    def stage(figure: Figure) -> Any:
        labels = {"xlabel": "temperature T", "ylabel": "sweeps until the paths meet"}
        axes = marks.panels(
            figure, {**labels, "yscale": "log", "xlim": (0.85, 5.15), "ylim": (0.8, 3000)}
        )
        axes.axvline(CRITICAL_TEMPERATURE, color=MUTED, linestyle="--")
        entries = {f"coupling the {name}": (colour, "o") for name, colour in colours.items()}
        marks.key(figure, {**entries, "given up": (ESTIMATE, "^"), "critical": (MUTED, "--")})
        return axes

    def draw(axes: Any, temperature: float, side: int, seed: int) -> Readout:
        readout, heats = {}, np.repeat(_HEATS, 5) + np.tile(np.arange(-2, 3) / 60, len(_HEATS))
        for (name, colour), times in zip(colours.items(), _meetings(side, seed), strict=True):
            marks.dots(axes, (heats, times.ravel()), colour, 5)
            lost = heats[np.isinf(times.ravel())]
            marks.dots(axes, (lost, np.full_like(lost, _PATIENCE)), colour, 7, marker="^")
            median = np.median(times[_HEATS.index(temperature)])
            words = f"{median:,.0f}" if np.isfinite(median) else f"over {_PATIENCE:,}"
            readout[f"Median sweeps, {name}"] = words
        axes.axvline(temperature, color=MUTED, linewidth=22, alpha=0.18)
        return readout

    return Explorer(
        "How long until they meet?",
        "Coalescence times against temperature, five runs at each. For spins they soar below the "
        "critical temperature; for bonds they have only a low hump there.",
        {
            "temperature": ladder("Temperature T", _HEATS, 2.27),
            "side": ladder("Side n", _SIDES, 8),
        },
        stage,
        draw,
        asked=[{"temperature": [1.75, 4], "side": [4, 16]}],
        printed=[{"side": 8}, {"side": 16}],
    )


_MOST_SAMPLES, _BATCH = 50_000, 5000
_SMALL = {ratio: Ising.grid(3, 3, coupling=ratio) for ratio in (0.1, 0.3)}


@lru_cache(maxsize=80)
def _states(ratio: float, sampler: str, batch: int, seed: int) -> Integers:
    rng = np.random.default_rng([seed, batch, list(experiments.SAMPLERS).index(sampler)])
    return experiments.sampled_states(_SMALL[ratio], _BATCH, samplers=[sampler], rng=rng)[sampler]


def frequencies() -> Explorer:
    laws = {ratio: ising.enumerate_states(model).probabilities for ratio, model in _SMALL.items()}
    orders = {ratio: np.argsort(law.round(12), kind="stable") for ratio, law in laws.items()}
    for run in itertools.product(_SMALL, experiments.SAMPLERS, range(_MOST_SAMPLES // _BATCH)):
        _states(*run, 0)  # Now, so that no slider waits. A new seed draws only what is shown.

    def stage(figure: Figure) -> Any:
        entries = {"exact; the dots are the sampler's frequencies": (EXACT, "-")}
        marks.key(figure, {**entries, "off the scale": (MUTED, "v")})
        common = {"xlabel": "state, from the least likely", "yscale": "log", "xlim": (-10, 522)}
        axes = marks.panels(
            figure,
            {"title": "α = 0.1", "ylabel": "probability", "ylim": (2e-4, 1.5e-2), **common},
            {"title": "α = 0.3", "ylim": (1e-5, 1e-1), **common},
        )
        for panel, (ratio, law) in zip(axes, laws.items(), strict=True):
            panel.plot(law[orders[ratio]], color=EXACT, linewidth=1, zorder=3)
        return axes

    def draw(axes: Any, samples: int, sampler: str, seed: int) -> Readout:
        readout, colour = {}, experiments.SAMPLERS[sampler]
        for panel, (ratio, law) in zip(axes, laws.items(), strict=True):
            batches = range(-(-samples // _BATCH))
            states = np.concatenate([_states(ratio, sampler, k, seed) for k in batches])
            found = np.bincount(states[:samples], minlength=512) / samples
            heights, (low, high) = found[orders[ratio]], panel.get_ylim()
            marks.dots(panel, (np.arange(512), heights), colour, 3.2)
            for beyond, edge, marker in ((heights < low, low, "v"), (heights > high, high, "^")):
                if (x := np.flatnonzero(beyond)).size:
                    marks.dots(panel, (x, 0 * x + edge), colour, 4.5, marker=marker, clip_on=False)
            floor = noise_floor(law, samples)
            distance = versus(total_variation(found, law), floor, word="noise floor")
            readout[f"Total variation, α = {ratio}"] = distance
        return readout

    return Explorer(
        "All 512 states",
        "The exact probabilities of the states of the 3 × 3 grid, sorted into a staircase, with a "
        "sampler's frequencies scattered about them, for two couplings.",
        {
            "samples": sample_count(500, _MOST_SAMPLES, 10_000),
            "sampler": choice("Sampler", list(experiments.SAMPLERS)),
        },
        stage,
        draw,
        asked=[{"samples": [40_000], "sampler": ["plain chain"]}],
        printed=[{}, {"samples": 40000}, {"samples": 40000, "sampler": "plain chain"}],
    )


_FINE = (1.5, 1.8, 2.0, 2.1, 2.15, 2.2, 2.27, 2.35, 2.4, 2.5, 2.7, 3.0, 4.0)


@lru_cache(maxsize=1)
def _exact_samples(seed: int) -> dict[float, tuple[Any, float, int]]:
    found, torus = {}, Ising.grid(64, 64, periodic=True)
    for heat in _FINE:
        model = torus.at(heat)
        run = ising.perfect_sample(model, 1, method="random_cluster", rng=seed)
        found[heat] = run.samples[0], model.energy(run.samples[0]) / 64**2, run.times[0]
    return found


def exact_sample() -> Explorer:
    heats = np.linspace(1.4, 4.1, 100)

    def stage(figure: Figure) -> Any:
        labels = {"xlabel": "temperature T", "ylabel": "energy per site"}
        board, curve = marks.panels(
            figure, marks.BOARD, {**labels, "xlim": (1.4, 4.1), "ylim": (-2.02, -0.45)}
        )
        curve.plot(heats, [ising.kaufman(64, heat).energy for heat in heats], color=EXACT, lw=1.2)
        marks.key(
            figure, {**marks.SPINS, "one sample": (ESTIMATE, "o"), "exact mean": (EXACT, "-")}
        )
        return board, curve

    def draw(axes: Any, temperature: float, seed: int) -> Readout:
        (board, curve), samples = axes, _exact_samples(seed)
        spins, energy, time = samples[temperature]
        marks.paint(board, spins > 0)
        marks.dots(curve, (_FINE, [each[1] for each in samples.values()]), ESTIMATE, 4)
        marks.dots(curve, (temperature, energy), ESTIMATE, 11)
        mean = ising.kaufman(64, temperature).energy
        return {
            "Energy per site": versus(energy, mean, word="exact mean"),
            "Magnetisation": f"{spins.mean():+.3f}",
            "Look-back": f"{(time + 2) / 4 / (2 * 64**2):g} sweeps of the bonds",
        }

    return Explorer(
        "An exact sample at any temperature",
        "Left: an exact sample of a torus of 64 × 64 spins. Right: the energy of one sample at "
        "each temperature, beside the exact mean.",
        {"temperature": ladder("Temperature T", _FINE, 2.27)},
        stage,
        draw,
        height=4.2,
        asked=[{"temperature": [1.5], "seed": [1, 2]}],
        printed=[{}, {"temperature": 1.5}, {"temperature": 1.5, "seed": 1}],
    )


EXPLORERS = {
    "exact-ising-sandwich": sandwich,
    "exact-ising-frequencies": frequencies,
    "exact-ising-waiting": waiting,
    "exact-ising-sample": exact_sample,
}
