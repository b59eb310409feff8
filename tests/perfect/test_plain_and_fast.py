"""The compiled loops read the same random numbers as the plain algorithms, so they must agree."""

from functools import partial

import numpy as np
import pytest

from mcbook import markov, perfect

WALK = markov.holding_walk(5)
SAMPLERS = {
    "cftp": partial(perfect.cftp, WALK),
    "fill": partial(perfect.fill, WALK),
    "fill of one length": partial(perfect.fill, WALK, length=12),
    "read_once": partial(perfect.read_once, WALK),
    "hard_core": partial(perfect.hard_core, np.eye(6, k=1) + np.eye(6, k=-1), 2.0),
}


def both(run):
    return run.samples.tolist(), run.times.tolist()


@pytest.mark.parametrize("name", SAMPLERS)
def test_they_give_the_same_samples_and_times(name, monkeypatch):
    fast = SAMPLERS[name](200, rng=1)
    monkeypatch.setenv("MCBOOK_PLAIN", "1")
    assert both(SAMPLERS[name](200, rng=1)) == both(fast)


@pytest.mark.parametrize("name", SAMPLERS)
def test_the_plain_code_stops_at_the_limit(name, monkeypatch):
    monkeypatch.setenv("MCBOOK_PLAIN", "1")
    with pytest.raises(RuntimeError, match="max_steps=4 "):
        SAMPLERS[name](8, max_steps=4, rng=1)
