"""A transition matrix from an observed path."""

import itertools
from collections import Counter
from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from mcbook.markov.chain import MarkovChain, given_states


def fitted_chain(path: Iterable[Any]) -> MarkovChain:
    """The chain under which a path is likeliest: each row is the shares of a state's successors.

    A text is a path of letters. Several paths are a list of lists, or the rows of an array. None
    and NaN are gaps, across which no step is counted. The states are sorted, if they can be.

    >>> fitted_chain("abaabab").matrix
    array([[0.25, 0.75],
           [1.  , 0.  ]])
    """
    given = path.tolist() if isinstance(path, np.ndarray) else list(path)
    has_several = bool(given) and not any(isinstance(each, Hashable) for each in given)
    steps = [
        (x, y)
        for each in (given if has_several else [given])
        for x, y in itertools.pairwise(given_states(each) or ())
        if not (_is_gap(x) or _is_gap(y))
    ]
    if not steps:
        raise ValueError("path must have at least two states in a row, with no NaN or None between")
    states: list[Any] = list(dict.fromkeys(itertools.chain(*steps)))
    with suppress(TypeError):
        states = sorted(states)
    place, counts = {state: k for k, state in enumerate(states)}, np.zeros((len(states),) * 2)
    for (x, y), count in Counter(steps).items():
        counts[place[x], place[y]] = count
    for k in np.flatnonzero(~counts.any(axis=1)):
        raise ValueError(
            f"path is at {states[k]!r} only at its end or before a gap, so nothing shows where "
            "that state leads; leave it out"
        )
    return MarkovChain(counts / counts.sum(axis=1, keepdims=True), states)


def _is_gap(state: Hashable) -> bool:
    try:
        return state is None or bool(state != state)
    except TypeError:  # pandas's own missing value will not say.
        return True
