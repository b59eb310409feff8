"""What a perfect sampler returns, and what it says at its limit."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from mcbook.typing import Integers

KEEP_THE_SEED = (
    "Raise max_steps and keep the seed, by leaving rng as it is: the next call then reads the same "
    "random numbers. A new seed would favour the quick samples, which biases coupling from the "
    "past. If no limit is enough, the paths may never meet"
)
ANY_SEED = (
    "Raise max_steps, and keep the seed or not, as it makes no difference to Fill's algorithm"
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PerfectSample:
    """Independent exact ``samples``, and in ``times`` the updates that each took on all paths."""

    samples: NDArray[Any]
    times: Integers

    def __repr__(self) -> str:
        cost = f", {self.times.mean():,.1f} updates each" if len(self.times) else ""
        return f"PerfectSample({len(self.samples):,} samples{cost})"


def out_of_steps(max_steps: int, advice: str) -> RuntimeError:
    """The error for a sample that is not finished within its limit."""
    return RuntimeError(
        f"a sample was not finished after max_steps={max_steps:,} updates. {advice}"
    )
