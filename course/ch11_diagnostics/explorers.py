"""The explorers of chapter 11."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy import signal, stats

from mcbook import diagnostics, mcmc
from mcbook.explorers import Explorer, Readout, choice, ladder, sample_count, slider, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, SERIES, WRONG, marks
from mcbook.typing import Floats

_CHAINS = {f"chain {k}": (SERIES[k], "-") for k in range(4)}


def _autoregressions(rho: float, steps: int, runs: int, seed: int) -> Floats:
    """Stationary runs, one to a row."""
    noise = np.random.default_rng(seed).standard_normal((steps, runs)).T.copy()
    noise[:, 1:] *= math.sqrt(1 - rho**2)
    return np.asarray(signal.lfilter([1], [1, -rho], noise))


def coverage() -> Explorer:
    runs = 200

    def stage(figure: Figure) -> Any:
        common = {"xlabel": "run", "xlim": (0, 101), "ylim": (-6, 6)}
        axes = marks.panels(
            figure,
            {"title": "Naive: s / √n", "ylabel": "mean / true standard error", **common},
            {"title": "Corrected: s / √ESS", **common},
        )
        for panel in axes:
            panel.axhline(0, color=EXACT, linewidth=1)
        marks.key(figure, {**marks.INTERVALS, "goes off the scale": (ESTIMATE, "^")})
        return axes

    def draw(axes: Any, rho: float, samples: int, seed: int) -> Readout:
        chains = _autoregressions(rho, samples, runs, seed)
        naive = chains.std(axis=1, ddof=1) / math.sqrt(samples)
        corrected = np.array([diagnostics.mcse(chain) for chain in chains])
        lags = np.arange(1, samples)
        unit = math.sqrt((1 + 2 * (1 - lags / samples) @ rho**lags) / samples)
        readout = {}
        for panel, name, errors in zip(
            axes, ("Naive", "Corrected"), (naive, corrected), strict=True
        ):
            means, reach = chains.mean(axis=1) / unit, 1.96 * errors / unit
            share = marks.intervals(panel, means, reach, 0.0)
            for sign, marker in ((1, "^"), (-1, "v")):
                for k in np.flatnonzero((sign * means + reach > 6)[:100]):
                    colour = ESTIMATE if abs(means[k]) <= reach[k] else WRONG
                    marks.dots(panel, (k + 1, 6 * sign), colour, 6, marker=marker, clip_on=False)
            readout[f"{name} coverage in {runs} runs"] = versus(share, 0.95, ".1%", "promised")
        time = np.median(corrected / naive) ** 2
        return readout | {"Median estimate of τ": versus(time, (1 + rho) / (1 - rho), ".3g")}

    return Explorer(
        "Naive and corrected intervals",
        "Confidence intervals for the mean of an autoregression, in true standard errors. As the "
        "correlation grows the naive ones become too short, and mostly miss. The corrected ones "
        "cover, unless the run is too short.",
        {
            "rho": ladder(
                "Correlation ρ", [-0.5, 0.0, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99], 0.9
            ),
            "samples": sample_count(100, 2000, 1000, "Draws in each run"),
        },
        stage,
        draw,
        asked=[{"rho": [0.99], "samples": [100, 2000]}],
        printed=[{}, {"samples": 2000}, {"rho": 0.99, "samples": 100}],
    )


def four_chains() -> Explorer:
    steps, warm_up, x = 3000, 200, np.linspace(-10, 10, 400)
    starts = {"Spread out": (-9, -3, 3, 9), "All on the right": (3, 5, 7, 9)}

    def stage(figure: Figure) -> Any:
        marks.key(figure, {**_CHAINS, "target": (EXACT, "--")})
        return marks.panels(
            figure,
            {
                "title": "Traces",
                "xlabel": "step",
                "ylabel": "x",
                "xlim": (0, steps),
                "ylim": (-10, 10),
            },
            {
                "title": "Each chain's draws",
                "xlabel": "x",
                "ylabel": "density",
                "xlim": (-10, 10),
                "ylim": (0, 0.5),
            },
            widths=[1.6, 1],
        )

    def draw(axes: Any, gap: float, start: str, seed: int) -> Readout:
        traces, laws = axes

        def log_density(y: float) -> float:
            return -((abs(y) - gap / 2) ** 2) / 2 + math.log1p(math.exp(-gap * abs(y)))

        streams = np.random.default_rng(seed).spawn(4)
        runs = [
            mcmc.metropolis(log_density, origin, steps, step_size=1.5, rng=rng).draws
            for origin, rng in zip(starts[start], streams, strict=True)
        ]
        kept = np.array(runs)[:, warm_up:]
        for run, colour in zip(runs, SERIES, strict=False):
            traces.plot(range(0, steps, 8), run[::8], color=colour, linewidth=0.7)
            heights = marks.bin_heights(run[warm_up:], -10, 10, 40)
            laws.plot(np.arange(-9.75, 10, 0.5), heights, color=colour, linewidth=1.3)
        density = np.exp([log_density(y) for y in x]) / math.sqrt(8 * math.pi)
        laws.plot(x, density, "--", color=EXACT, linewidth=1.3)
        return {
            "R-hat": f"{diagnostics.rhat(kept):.3f}",
            "Bulk ESS": f"{diagnostics.ess(kept):,.0f}",
            "Tail ESS": f"{diagnostics.ess(kept, 'tail'):,.0f}",
            "Mean": f"{kept.mean():z.2f} ± {diagnostics.mcse(kept):.2f} (exact 0)",
        }

    return Explorer(
        "Four chains, as two modes part",
        "The traces and histograms of four chains on a target with two modes. As the modes move "
        "apart the chains cross less often, until each stays where it began.",
        {
            "gap": slider("Distance between the modes", 0.0, 12.0, 7.0, 0.5),
            "start": choice("Starts", list(starts)),
        },
        stage,
        draw,
        asked=[{"gap": [12], "start": ["All on the right"]}],
        printed=[{}, {"gap": 12}, {"gap": 12, "start": "All on the right"}],
    )


def window() -> Explorer:
    size = 20_000
    lags = np.unique(np.geomspace(1, size - 1, 400).round().astype(int))
    lengths = np.array([k for k in range(1, size // 4 + 1) if size % k == 0])

    @lru_cache(maxsize=2)
    def estimates(rho: float, seed: int) -> tuple[Floats, Floats, int]:
        """τ from each number of lags, τ from each length of batch, and Geyer's last lag."""
        x = _autoregressions(rho, size, 1, seed)[0]
        correlation = diagnostics.autocorrelation(x)
        batched = np.array([diagnostics.batch_means(x, size // k) for k in lengths])
        stop = 2 * int(np.argmax(correlation.reshape(-1, 2).sum(axis=1) <= 0))
        return 2 * correlation.cumsum() - 1, size * batched**2 / x.var(), max(stop - 1, 1)

    def stage(figure: Figure) -> Any:
        common = {"xscale": "log", "xlim": (1, size), "ylim": (-0.6, 2.2)}
        axes = marks.panels(
            figure,
            {"title": "Summed autocorrelations", "xlabel": "lags summed", **common}
            | {"ylabel": "estimate / true τ"},
            {"title": "Batch means", "xlabel": "draws in a batch", **common},
        )
        for panel in axes:
            panel.axhline(1, color=EXACT, linewidth=1)
        entries = {"exact": (EXACT, "-"), "this run": (ESTIMATE, "-")}
        marks.key(
            figure,
            {
                **entries,
                "where Geyer's rule stops": (SERIES[1], "D"),
                "off the scale": (SERIES[1], "^"),
            },
        )
        return axes

    def draw(axes: Any, cut: int, rho: float, seed: int) -> Readout:
        (summed, batched, stop), exact = estimates(rho, seed), (1 + rho) / (1 - rho)
        nearest = np.abs(np.log(lengths / cut)).argmin()
        axes[0].plot(lags, summed[lags] / exact, color=ESTIMATE)
        axes[1].plot(lengths, batched / exact, ".-", color=ESTIMATE)
        height, top = summed[stop] / exact, axes[0].get_ylim()[1]
        style = {"marker": "D" if height <= top else "^", "zorder": 3, "clip_on": False}
        marks.dots(axes[0], (stop, min(height, top)), SERIES[1], 8, **style)
        for panel, at in zip(axes, (cut, lengths[nearest]), strict=True):
            panel.axvline(at, color=ESTIMATE, linewidth=7, alpha=0.15)
        return {
            f"τ, summed to lag {cut:,}": versus(summed[cut], exact, ".1f"),
            f"From batches of {lengths[nearest]:,}": f"{batched[nearest]:.1f}",
            "By Geyer's rule": f"{summed[stop]:.1f}, from {stop:,} lags",
        }

    return Explorer(
        "Where to stop summing",
        "Two estimates of the autocorrelation time, against the lags summed and the length of a "
        "batch. Each climbs to a plateau at the truth, and is then lost in noise.",
        {
            "cut": sample_count(1, 5000, 10, "Lags, or draws in a batch"),
            "rho": ladder("Correlation ρ", [0.5, 0.8, 0.9, 0.95, 0.99, 0.999], 0.9),
        },
        stage,
        draw,
        asked=[{"rho": [0.999], "cut": [1000, 5000]}],
        printed=[{"cut": 100}, {"rho": 0.999, "cut": 1000}],
    )


def blind_spots() -> Explorer:
    steps, last = 1000, np.array([[0], [0], [0], [1]])
    faults: dict[str, Callable[[Floats, float], Floats]] = {
        "All drifting": lambda z, size: z + size * np.linspace(-1, 1, steps),
        "One too wide": lambda z, size: z * (1 + size * last),
        "Cauchy, one shifted": lambda z, size: stats.cauchy.ppf(stats.norm.cdf(z)) + size * last,
        "One shifted": lambda z, size: z + size * last,
    }

    def stage(figure: Figure) -> Any:
        traces, ranks = marks.panels(
            figure,
            {"title": "Traces", "xlabel": "step", "ylabel": "x"}
            | {"xlim": (0, steps), "ylim": (-10, 10)},
            {"title": "Ranks among all the draws", "xlabel": "rank, as a proportion"}
            | {"ylabel": "density", "xlim": (0, 1), "ylim": (0, 4.1)},
            widths=[1.5, 1],
        )
        ranks.axhline(1, color=EXACT, linestyle="--", linewidth=1)
        marks.key(
            figure, {**_CHAINS, "if they agree": (EXACT, "--"), "off the scale": (MUTED, "^")}
        )
        return traces, ranks

    def draw(axes: Any, size: float, fault: str, seed: int) -> Readout:
        traces, ranks = axes
        chains = faults[fault](np.random.default_rng(seed).standard_normal((4, steps)), size)
        shares = (stats.rankdata(chains).reshape(chains.shape) - 0.5) / chains.size
        for chain, share, colour in zip(chains, shares, SERIES, strict=False):
            marks.dots(traces, (range(0, steps, 2), chain[::2]), colour, 2.6)
            for side, marker in ((10, "^"), (-10, "v")):
                if (far := 2 * np.flatnonzero(chain[::2] / side > 1)).size:
                    marks.dots(
                        traces, (far, 0 * far + side), colour, 4, marker=marker, clip_on=False
                    )
            heights = marks.bin_heights(share, 0, 1, 10)
            ranks.plot(np.arange(0.05, 1, 0.1), heights, ".-", color=colour)
        values = {
            "Plain R-hat": diagnostics.rhat(chains, method="plain"),
            "Split": diagnostics.rhat(chains, method="split"),
            "Split, on ranks": diagnostics.rhat(chains, method="ranks"),
            "With the folded draws too": diagnostics.rhat(chains),
        }
        return {
            name: f"{value:.3f}, {'passes' if round(value, 3) < 1.01 else 'alarm'}"
            for name, value in values.items()
        }

    return Explorer(
        "What each repair of R-hat sees",
        "Left: the traces of four chains that drift, or of which one is wider or shifted. Right: "
        "how each chain's ranks are spread, which is evenly if the chains agree.",
        {
            "size": slider("Size of the fault", 0.0, 3.0, 1.5, 0.1),
            "fault": choice("Fault", list(faults)),
        },
        stage,
        draw,
        asked=[
            {
                "fault": ["One too wide", "Cauchy, one shifted", "One shifted"],
                "size": [0.2, 0.4, 0.8],
            }
        ],
        printed=[
            {},
            {"fault": "One too wide"},
            {"fault": "Cauchy, one shifted"},
            {"fault": "One shifted", "size": 0.4},
        ],
    )


EXPLORERS = {
    "diagnostics-coverage": coverage,
    "diagnostics-four-chains": four_chains,
    "diagnostics-window": window,
    "diagnostics-blind-spots": blind_spots,
}
