"""Whether particles have forgotten where they began: all of them, and not only on average."""

import math

import numpy as np

from mcbook.typing import Floats

#: The correlation with its start below which a particle counts as mixed.
FORGOTTEN = 0.1
#: A tail has this proportion of the particles, or else enough of them to be counted.
_TAIL, _FEWEST_IN_TAIL = 0.02, 10


class Memory:
    """Compares later states of a population with its ``start``.

    A state has a column for each particle. Its first row is the log-likelihood, which gives the
    next weights, and the others are the coordinates. A correlation over all the particles can be
    small while those in the neck of a funnel have not moved. So each row is followed in three
    ways: by its value, and by the indicators of its lowest and its highest fiftieth.
    """

    def __init__(self, start: Floats) -> None:
        self._start, self._features = start, _features(start)
        self._noise, self._gone = 1 / math.sqrt(start.shape[1]), np.zeros(1)

    def has_faded(self, state: Floats, moves: int, correlation: float) -> bool:
        """Whether nothing has more than that correlation with its start, chance aside.

        Particles in modes that no move connects keep their coordinates for ever. They have mixed
        when their log-likelihoods have, and the distance that they have gone has stopped growing.
        """
        if moves > 8 and moves % 4:  # A look costs about as much as a move.
            return False
        has_stalled = False
        if moves >= 32 and moves & (moves - 1) == 0:
            # While a particle diffuses, doubling the time takes it √2 times as far.
            before, self._gone = self._gone, np.median(np.abs(state - self._start)[1:], axis=1)
            has_stalled = bool(np.all(self._gone < (1.08 + 1.5 * self._noise) * before))
        values, *tails = self._correlations(state, slice(0, 1))
        if max(values[0], np.max(tails) - self._noise) >= correlation:
            return False
        kept = self._correlations(state, slice(1, None))
        return has_stalled or max(kept[0].mean(), kept.max() - 3 * self._noise) < correlation

    def _correlations(self, state: Floats, rows: slice) -> Floats:
        return np.asarray(np.einsum("fij,fij->fi", self._features[:, rows], _features(state[rows])))

    def has_drifted(self, state: Floats) -> bool:
        """Whether the log-likelihoods have another law than at the start, beyond chance.

        Particles that are all on their way somewhere forget their starts too. So count those
        above the start's median, and those in its upper tail.
        """
        before, now = self._start[0], state[0]
        for level in np.sort(before)[[len(before) // 2, -1 - _tail_size(len(before))]]:
            p, q = np.mean(before > level), np.mean(now > level)
            # The start has copies in it, so its proportion has about twice the usual variance.
            if abs(p - q) > 2.5 * self._noise * math.sqrt(2 * p * (1 - p) + q * (1 - q)):
                return True
        return False


def _tail_size(size: int) -> int:
    return min(max(round(_TAIL * size), _FEWEST_IN_TAIL), size // 4)


def _features(state: Floats) -> Floats:
    """Each row's values and its tails' indicators, with mean 0 and length 1, or 0 if constant."""
    count = _tail_size(state.shape[1])
    ordered = np.sort(state, axis=1)
    low, high = ordered[:, count, None], ordered[:, -1 - count, None]
    # Clipped, the values' correlation is not that of a few wild ones.
    values = (np.clip(state, low, high) - high) / np.where(high > low, high - low, 1)
    features = np.stack([values, state < low, state > high])
    features -= features.mean(axis=2, keepdims=True)
    lengths = np.sqrt(np.einsum("fij,fij->fi", features, features))
    return np.asarray(features / np.maximum(lengths, 1e-300)[..., None])
