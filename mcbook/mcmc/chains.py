"""What ``sample`` returns, and the reasons that its draws can give for distrust."""

from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcbook._support.names import pick
from mcbook._support.warning import MonteCarloWarning, ignoring
from mcbook.diagnostics import Summary, summary
from mcbook.diagnostics.table import as_html
from mcbook.typing import Floats

HIGHEST_RHAT, FEWEST_EFFECTIVE = 1.01, 400


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Chains:
    """Several chains, after their warm-up. It shows itself as its summary.

    ``draws`` has the shape ``(chains, steps, *shape of start)``, which is ArviZ's, and
    ``run["name"]`` the draws of one coordinate, or of a whole vector. ``diverged`` marks each draw
    whose path blew up. ``warnings`` are the reasons, if any, not to trust the run.
    """

    draws: Floats
    diverged: NDArray[np.bool_]
    names: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    @property
    def divergences(self) -> int:
        """The number of paths that blew up."""
        return int(self.diverged.sum())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.draws, dtype, copy=copy)

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return self.draws[key]
        return pick(self.draws.reshape(*self.diverged.shape, -1), self.names, key)

    def _lines(self) -> list[str]:
        chains, steps = self.diverged.shape
        size = f"{chains} {'chains' if chains > 1 else 'chain'} of {steps:,} draws."
        return [size, *(f"Warning: {each}." for each in self.warnings)]

    def __repr__(self) -> str:
        return "\n".join([repr(_summary(self)), *self._lines()])

    def _repr_html_(self) -> str:
        return as_html(_summary(self)) + "".join(f"<p>{escape(line)}</p>" for line in self._lines())


def _summary(run: Chains) -> Summary:
    with ignoring(MonteCarloWarning):
        return summary(run)


def complaints(run: Chains) -> list[str]:
    """Divergences, the highest R-hat and the smallest effective size, where they are a worry."""
    table, found = _summary(run), []
    if run.divergences:
        found.append(
            f"{run.divergences:,} of {run.diverged.size:,} paths diverged, so the chains may be "
            "missing a narrow part of the target: change the parameters, as for a funnel or a "
            "positive quantity"
        )
    rhats, sizes = (
        list(table["r_hat"].values()),
        [list(table[f"ess_{k}"].values()) for k in ("bulk", "tail")],
    )
    smallest = np.min(sizes, axis=0)
    if np.isnan([rhats, smallest]).any():
        return [
            *found,
            "the chains are too short, or never moved, so R-hat and the effective size cannot be "
            "estimated",
        ]
    if max(rhats) > HIGHEST_RHAT:
        found.append(
            f"R-hat is {max(rhats):.3f} for {run.names[np.argmax(rhats)]}, so the chains have not "
            f"converged: run longer, and if it stays above {HIGHEST_RHAT}, look for several modes, "
            "a funnel or an improper target"
        )
    if smallest.min() < FEWEST_EFFECTIVE:
        found.append(
            f"the effective sample size of {run.names[smallest.argmin()]} is only "
            f"{smallest.min():.0f}, and {FEWEST_EFFECTIVE} are needed to trust the error bars: ask "
            "for more steps"
        )
    return found
