"""What the ways to draw from a list of weights share: checks, labels and batches."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mcbook._support import checks, labels
from mcbook._support.running import fill
from mcbook.typing import Integers, Seed


class Table(ABC):
    """A table is prepared once from the weights, and then gives any number of draws."""

    def __init__(self, weights: ArrayLike) -> None:
        values, own = labels.split("weights", weights)
        self._law = checks.weights("weights", values)
        self._labels = labels.as_array(own) if own and not isinstance(weights, np.ndarray) else None
        self._prepare()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self._law)} outcomes)"

    @abstractmethod
    def _prepare(self) -> None: ...

    @abstractmethod
    def _draw(self, count: int, rng: np.random.Generator) -> Integers: ...

    def sample(self, size: int, *, rng: Seed = None) -> NDArray[Any]:
        """Independent indices, or labels of a dict or a Series. A weight of zero is never drawn."""
        generator = np.random.default_rng(rng)
        drawn = fill(size, lambda count: self._draw(count, generator), dtype=np.int64)
        return drawn if self._labels is None else self._labels[drawn]
