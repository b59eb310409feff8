"""The explorer of the Asian option's sensitivity."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mcbook.explorers import Explorer, Readout, ladder
from mcbook.plots import ESTIMATE, EXACT, SERIES, marks
from mcbook.typing import Floats

#: The derivative of the price. The chapter's tests find it by quadrature.
SLOPE = 0.5939
_STEPS, _RUNS, _PATHS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 40), 100, 1000
_COLOURS = {"independent": SERIES[1], "common": ESTIMATE}


@lru_cache(maxsize=2)
def _estimates(seed: int) -> Floats:
    """By method, step and run. For independent paths, a run borrows its neighbour's."""
    z = np.random.default_rng(seed).standard_normal((12, _RUNS, _PATHS), dtype=np.float32)
    growth = np.exp((0.03 / 12 + 0.2 / 12**0.5 * z).cumsum(axis=0)).mean(axis=0)
    up, down = (
        np.array([np.maximum((100 + way * h) * growth - 100, 0).mean(axis=1) for h in _STEPS])
        for way in (1, -1)
    )
    differences = np.array([up - np.roll(down, 1, axis=1), up - down])
    return np.asarray(np.exp(-0.05) * differences / (2 * np.array(_STEPS)[:, None]))


def sensitivity() -> Explorer:
    def stage(figure: Figure) -> Any:
        runs, errors = marks.panels(
            figure,
            {"xlabel": "estimate of C′(100)", "yticks": [0, 1], "yticklabels": list(_COLOURS)}
            | {"xlim": (0, 1.2), "ylim": (1.5, -0.5)},
            {"xlabel": "h", "ylabel": "typical error", "xscale": "log", "yscale": "log"}
            | {"xlim": (0.08, 50), "ylim": (0.01, 3)},
        )
        runs.axvline(SLOPE, color=EXACT)
        entries = {name: (colour, "o") for name, colour in _COLOURS.items()}
        marks.key(figure, {**entries, "exact": (EXACT, "-"), "off the scale": (SERIES[1], ">")})
        return runs, errors

    def draw(axes: Any, h: float, seed: int) -> Readout:
        (runs, errors), k, readout = axes, _STEPS.index(h), {}
        for row, (name, colour) in enumerate(_COLOURS.items()):
            values, y = _estimates(seed)[row], row + np.linspace(-0.35, 0.35, _RUNS)
            marks.dots(runs, (values[k], y), colour, 4)
            for edge, off, marker in ((0, values[k] < 0, "<"), (1.2, values[k] > 1.2, ">")):
                marks.dots(
                    runs, (edge + 0 * y[off], y[off]), colour, 6, marker=marker, clip_on=False
                )
            typical = np.sqrt(np.mean((values - SLOPE) ** 2, axis=1))
            errors.plot(_STEPS, typical, color=colour)
            marks.dots(errors, (h, typical[k]), colour, 9)
            readout[f"Error with {name} paths"] = f"{typical[k]:.3f}"
        return readout

    return Explorer(
        "A derivative by differences",
        "Left: a hundred estimates of an option's sensitivity, from independent and from common "
        "random numbers. Right: their errors against the step h. Only the first blows up as h "
        "shrinks.",
        {"h": ladder("Step h", _STEPS, 1)},
        stage,
        draw,
        printed=[{"h": 0.1}, {"h": 40}],
    )
