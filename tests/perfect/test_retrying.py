"""After a limit, the same call with a higher one gives what an unlimited call would have."""

import numpy as np
import pytest
from laws import has_frequencies
from scipy import stats

from mcbook import ising, markov, perfect

WALK, MAGNET = markov.holding_walk(6), ising.Ising.grid(3, 3, temperature=3)


def step(x, u):
    return max(x - 1, 0) if u < 0.5 else min(x + 1, 5)


def bell(x):
    return -x * x / 2


SAMPLERS = {
    "cftp": lambda **it: perfect.cftp(WALK, 30, **it).samples,
    "read_once": lambda **it: perfect.read_once(WALK, 30, **it).samples,
    "monotone_cftp": lambda **it: perfect.monotone_cftp(step, 0, 5, 30, **it).samples,
    "hard_core": lambda **it: perfect.hard_core(1 - np.eye(4), 3, 30, **it).samples,
    "minorisation": lambda **it: (
        perfect.minorisation(stats.norm(), 0.1, lambda x, rng: x, 30, **it).samples
    ),
    "unbiased": lambda **it: perfect.unbiased(abs, bell, stats.norm(3), 40, **it).value,
    "distance_bounds": lambda **it: perfect.distance_bounds(bell, stats.norm(3), 40, lag=2, **it),
    "ising": lambda **it: ising.perfect_sample(MAGNET, 30, **it).samples,
}


@pytest.mark.parametrize("name", SAMPLERS)
def test_a_generator_is_put_back(name, rng):
    with pytest.raises(RuntimeError, match="keep the seed"):
        SAMPLERS[name](max_steps=3, rng=rng)
    assert np.array_equal(SAMPLERS[name](rng=rng), SAMPLERS[name](rng=0))


def test_without_a_seed_the_next_call_goes_on_and_the_one_after_is_new():
    seen = []

    def watched(x, u):
        seen.append(u)
        return step(x, u)

    with pytest.raises(RuntimeError):
        perfect.monotone_cftp(watched, 0, 5, 1, max_steps=2)
    for is_retry in (True, False):
        count = len(seen)
        perfect.monotone_cftp(watched, 0, 5, 1)
        assert (seen[count] == seen[0]) == is_retry


def test_raising_the_limit_until_it_is_enough_is_unbiased(rng):
    """Within one step, the paths of this chain can only meet in state 0."""
    chain, samples = markov.MarkovChain([[0.5, 0.5], [1, 0]]), []
    for _ in range(1000):
        try:
            samples += list(perfect.cftp(chain, 1, max_steps=2, rng=rng).samples)
        except RuntimeError:
            samples += list(perfect.cftp(chain, 1, rng=rng).samples)
    assert has_frequencies(samples, [2, 1])


def test_the_default_limit_grows_with_a_large_lattice(monkeypatch):
    """A critical 1024 × 1024 torus takes 64 to 256 sweeps of its bonds, on each path."""

    def limit(_plain, _fast, max_steps):
        raise LookupError(max_steps)

    monkeypatch.setattr(ising.exact_samples.collecting, "plain_or_fast", limit)
    for side, expected in [(4, 10**9), (512, 4096 * 2 * 512**2)]:
        with pytest.raises(LookupError, match=str(expected)):
            ising.perfect_sample(
                ising.Ising.grid(side, side, periodic=True), 1, method="random_cluster"
            )
