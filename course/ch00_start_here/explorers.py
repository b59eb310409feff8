"""The explorer of chapter 0."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook.explorers import Explorer, Readout, sample_count, versus
from mcbook.plots import ESTIMATE, EXACT, MUTED, marks


def broken_stick() -> Explorer:
    exact, most = 1 / 4, 100_000
    spread = np.sqrt(exact * (1 - exact))

    def stage(figure: Figure) -> Any:
        unit = {"xlim": (0, 1), "ylim": (0, 1), "aspect": 1}
        square, running = marks.panels(
            figure,
            {"title": "Each dot is a stick", "xlabel": "first cut", "ylabel": "second cut", **unit},
            {
                "title": "The estimate so far",
                "xlabel": "sticks broken",
                "ylabel": "proportion that make a triangle",
                "xscale": "log",
                "xlim": (10, most),
                "ylim": (0, 0.55),
            },
            widths=[1, 2],
        )
        marks.funnel(running, exact, 2 * spread)
        running.axhline(exact, color=EXACT, linewidth=1)
        entries = {"triangle": (ESTIMATE, "o"), "no triangle": (MUTED, "o"), "exact": (EXACT, "-")}
        marks.key(figure, {**entries, "± 2 standard errors": ("#c8c8c8", "fill")})
        return square, running

    def draw(axes: Any, samples: int, seed: int) -> Readout:
        square, running = axes
        cuts = np.random.default_rng(seed).random((samples, 2))
        left, right = np.minimum(*cuts.T), np.maximum(*cuts.T)
        triangle = (left < 0.5) & (right - left < 0.5) & (right > 0.5)
        shown, hit = cuts[:10_000], triangle[:10_000]
        size = marks.dot_size(len(shown))
        marks.dots(square, shown[~hit].T, "#b5b5b5", size)
        marks.dots(square, shown[hit].T, ESTIMATE, size)
        n, means = marks.running_mean(triangle)
        running.plot(n, means, color=ESTIMATE)
        marks.dots(running, (samples, means[-1]), ESTIMATE, 7, clip_on=False)
        return {
            "Probability of a triangle": versus(means[-1], exact, ".4f"),
            "Error": f"{means[-1] - exact:+.4f}",
            "Standard error": f"{spread / samples**0.5:.4f}",
        }

    return Explorer(
        "Breaking sticks",
        "Left: the two cuts of each stick as a point in the unit square; those that give a "
        "triangle fill two of its eighths. Right: their proportion closes in on one quarter.",
        {"samples": sample_count(10, most, 500)},
        stage,
        draw,
        asked=[{"samples": [100, 10_000], "seed": [1, 2]}],
        printed=[{"samples": 100}, {"samples": 100, "seed": 1}, {"samples": 10000}],
    )


EXPLORERS = {"start-broken-stick": broken_stick}
