"""What a sampler returns."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mcbook._support.names import pick
from mcbook.typing import Floats, Integers


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Trace:
    """One run of one chain.

    ``draws`` has the state after each step, without the start: its shape is
    ``(steps, *shape of start)``. ``acceptance_rate`` is the share of proposals that were accepted,
    and NaN for a run of no steps. ``divergences`` counts the paths or proposals that blew up,
    and ``draws[divergent_steps]`` are the points that they left from. If the coordinates had
    ``names``, ``trace["name"]`` has the draws of one, and ``diagnostics.summary`` shows them.

    A slice, such as ``trace[500:]`` or ``trace[::10]``, is a Trace that keeps the whole run's
    acceptance rate. Any other index goes to the draws, which is also what numpy makes of a Trace.
    """

    draws: Floats
    acceptance_rate: float
    divergences: int = 0
    divergent_steps: Integers = field(default_factory=lambda: np.zeros(0, np.int64))
    names: tuple[str, ...] | None = None

    def __len__(self) -> int:
        return len(self.draws)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.draws, dtype, copy=copy)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str) and self.names:
            return pick(self.draws, self.names, key)
        if not isinstance(key, slice):
            return self.draws[key]
        kept = np.flatnonzero(np.isin(np.arange(len(self))[key], self.divergent_steps))
        return replace(self, draws=self.draws[key], divergences=len(kept), divergent_steps=kept)

    def __repr__(self) -> str:
        diverged = f", {self.divergences} divergences" if self.divergences else ""
        summary = f"draws of shape {self.draws.shape}, accepted {self.acceptance_rate:.1%}"
        return f"{type(self).__name__}({summary}{diverged})"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class TemperedTrace(Trace):
    """A run of parallel tempering. ``draws`` and ``acceptance_rate`` are the coldest chain's.

    ``ladder[:, j]`` has the draws at the j-th temperature, and ``swap_rates[j]`` the share of
    accepted swaps between that one and the next.
    """

    ladder: Floats
    swap_rates: Floats

    def __getitem__(self, key: Any) -> Any:
        part = super().__getitem__(key)
        return replace(part, ladder=self.ladder[key]) if isinstance(key, slice) else part
