"""One picture of several chains: traces, ranks and pairs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from mcbook._support import checks
from mcbook._support.names import coordinate_names
from mcbook._support.warning import ignoring
from mcbook.diagnostics import ess
from mcbook.diagnostics.draws import as_chains
from mcbook.plots import marks
from mcbook.plots.picture import Picture, finish
from mcbook.plots.style import ESTIMATE, EXACT, SERIES, WRONG, new_figure, styled
from mcbook.typing import Floats

_MOST, _BINS, _POINTS = 4, 10, 2000


def _chosen(draws: Floats, names: Sequence[str], only: Sequence[str] | None) -> list[int]:
    if only is not None:
        wanted = [only] if isinstance(only, str) else list(only)
        if not 1 <= len(wanted) <= _MOST:
            raise ValueError(f"only must name from 1 to {_MOST} coordinates, not {len(wanted)}")
        return [names.index(checks.choice("name", name, names)) for name in wanted]
    with ignoring():
        sizes = np.nan_to_num(ess(draws)) if len(names) > _MOST else np.zeros(len(names))
    return sorted(np.argsort(sizes, kind="stable")[:_MOST].tolist())


def _row(trace: Any, ranks: Any, draws: Floats) -> None:
    levels = (stats.rankdata(draws).reshape(draws.shape) - 0.5) / draws.size
    for k, (chain, own) in enumerate(zip(draws, levels, strict=True)):
        colour, stride = SERIES[k % len(SERIES)], 1 + len(chain) // _POINTS
        trace.plot(np.arange(len(chain))[::stride], chain[::stride], color=colour, linewidth=0.4)
        shares = marks.bin_heights(own, 0, 1, _BINS)
        ranks.stairs(shares, np.linspace(0, 1, _BINS + 1), color=colour, baseline=None)
    ranks.axhline(1, color=EXACT, linewidth=0.8)
    ranks.set(xticks=[0, 1], yticks=[0, 1], ylim=(0, max(2, ranks.get_ylim()[1])))


def chains(
    draws: ArrayLike, names: Sequence[str] | None = None, *, only: Sequence[str] | None = None
) -> Picture:
    """Traces, ranks and pairs of what ``mcmc.sample`` returns, or of ``(chains, n, dim)`` draws.

    Divergences are crosses. It shows up to four coordinates: those named in ``only``, or else those
    with the smallest effective sizes.

    >>> chains(np.random.default_rng(1).normal(size=(4, 500, 2)), ["a", "b"])
    Traces, ranks and pairs of a, b in 4 chains
    """
    values = checks.finite("draws", as_chains(draws))
    named = coordinate_names(
        values.shape[2:], getattr(draws, "names", None) if names is None else names
    )
    if not values.size:
        raise ValueError("draws is empty, so there is nothing to draw")
    values = values.reshape(*values.shape[:2], -1)
    shown, diverged = _chosen(values, named, only), np.zeros(values.shape[:2], bool)
    diverged |= getattr(draws, "diverged", False)
    diverged[0, getattr(draws, "divergent_steps", [])] = True
    pooled, count = values.reshape(-1, len(named)), len(shown)
    thinned, crosses = pooled[:: 1 + len(pooled) // _POINTS], values[diverged]
    labels = [name.replace("$", r"\$") for name in named]
    cross = {"marker": "x", "markeredgewidth": 1.2, "zorder": 3}
    with styled():
        figure, canvas = new_figure(1.3 + 1.25 * count)
        widths = [2.2, 1.1] + [1.3] * (count - 1)
        grid = figure.subplots(count, count + 1, squeeze=False, width_ratios=widths, sharex="col")
        for i, (row, y) in enumerate(zip(grid, shown, strict=True)):
            _row(row[0], row[1], values[..., y])
            marks.dots(row[0], (np.nonzero(diverged)[1], crosses[:, y]), WRONG, 5, **cross)
            row[0].set_ylabel(labels[y])
            for j, (panel, x) in enumerate(zip(row[2:], shown, strict=False)):
                panel.set_visible(j < i)
                panel.set(xlabel=labels[x] if i == count - 1 else "", ylim=row[0].get_ylim())
                panel.tick_params(labelleft=False)
                marks.dots(panel, (thinned[:, x], thinned[:, y]), ESTIMATE, 2, alpha=0.5)
                marks.dots(panel, (crosses[:, x], crosses[:, y]), WRONG, 5, **cross)
        grid[-1, 0].set_xlabel("step")
        grid[-1, 1].set_xlabel("rank")
        if count < len(named) and only is None:
            note = f"The {count} worst of {len(named)} coordinates. Name others in only=[...]"
            figure.suptitle(note, fontsize=10.5)
        key = {f"chain {k + 1}": (colour, "-") for k, colour in enumerate(SERIES[: len(values)])}
        marks.key(figure, key | ({"divergence": (WRONG, "x")} if diverged.any() else {}))
        what = (
            f"{', '.join(named[k] for k in shown)} in {len(values)} chain{'s' * (len(values) > 1)}"
        )
        crossed = f", with {diverged.sum()} divergences" if diverged.any() else ""
        return finish(canvas, f"Traces, ranks and pairs of {what}{crossed}")
