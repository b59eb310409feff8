import itertools
import tracemalloc
from functools import reduce

import numpy as np
import pytest
from laws import LEVEL, has_frequencies
from scipy import stats

from mcbook import perfect
from mcbook.markov import MarkovChain
from mcbook.perfect import pitfalls
from mcbook.perfect._fast import collecting

N = 200_000

#: Four equally likely monotone maps, of a chain that is neither symmetric nor reversible.
MAPS = np.array([[0, 0, 1, 2], [0, 0, 0, 3], [1, 2, 3, 3], [1, 1, 2, 3]])
MATRIX = np.eye(4)[MAPS].mean(axis=0)
LAW = np.linalg.matrix_power(MATRIX, 1000)[0]
REVERSAL = MATRIX.T * LAW / LAW[:, None]
#: Inverting one shared uniform always leaves two of this chain's paths apart.
NEVER_MERGING = [[0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5], [0, 0.5, 0.5, 0], [0.5, 0, 0, 0.5]]
WALK = MarkovChain(np.eye(3)[pitfalls.WALK].mean(axis=0))


def update(x, u):
    return MAPS.item(int(4 * u), x)


def is_independent(run):
    _, groups = np.unique(np.minimum(run.times, np.quantile(run.times, 0.95)), return_inverse=True)
    return (
        stats.chi2_contingency(stats.contingency.crosstab(run.samples, groups).count).pvalue > LEVEL
    )


def test_the_sandwich_is_exact_but_depends_on_its_time():
    assert not MarkovChain(MATRIX).is_reversible
    run = perfect.monotone_cftp(update, 0, 3, N, rng=0)
    assert has_frequencies(run.samples, LAW)
    assert not is_independent(run)
    assert not has_frequencies(run.samples[run.times <= 30], LAW)
    assert set(run.times) <= {2 * (2**k - 1) for k in range(1, 20)}


@pytest.mark.parametrize("length", [None, 3, 10])
def test_fill_is_exact_and_independent_of_its_time(length):
    run = perfect.fill(MarkovChain(REVERSAL), N, length=length, rng=0)
    assert has_frequencies(run.samples, LAW)
    assert is_independent(run)
    if length:
        rate = (np.linalg.matrix_power(REVERSAL, length)[0] / LAW).min()
        assert stats.binomtest(N, int(run.times.sum()) // (2 * length), rate).pvalue > LEVEL


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        [[0.5, 0.5], [1, 0]],
        [[0, 1, 0, 0], [0, 0, 1, 0], [0.3, 0, 0, 0.7], [1, 0, 0, 0]],
        NEVER_MERGING,
        [[1]],
    ],
)
def test_following_all_states_is_exact(matrix):
    law = np.linalg.matrix_power(matrix, 5000)[0]
    assert has_frequencies(perfect.cftp(MarkovChain(matrix), N, rng=0).samples, law)


@pytest.mark.parametrize("method", ["past", "future", "fresh"])
def test_the_wrong_versions_fail_that_test(method):
    samples, _ = pitfalls.coalesce(MAPS, N, method, rng=np.random.default_rng(0))
    assert has_frequencies(samples, LAW) == (method == "past")


@pytest.mark.parametrize(
    ("maps", "method", "patience", "law"),
    [
        (pitfalls.TWO_STATES, "future", np.inf, [1, 0]),
        (pitfalls.TWO_STATES, "fresh", np.inf, [5, 1]),
        (pitfalls.TWO_STATES, "past", 2, [2, 1]),  # right by accident, which hides the bias
        (pitfalls.WALK, "past", 2, [1, 0, 1]),
        (pitfalls.WALK, "past", 4, [5, 4, 5]),
    ],
)
def test_the_laws_of_the_wrong_versions(maps, method, patience, law):
    samples, lengths = pitfalls.coalesce(maps, N, method, rng=np.random.default_rng(0))
    assert has_frequencies(samples[lengths <= patience], law)


def test_fill_with_reused_uniforms_is_biased():
    def end(coins, start):
        return reduce(lambda x, coin: pitfalls.WALK[coin, x], coins, start)

    kept = [
        end(coins, 0) for coins in itertools.product([0, 1], repeat=4) if end(coins[::-1], 2) == 0
    ]
    assert np.bincount(kept).tolist() == [3, 1, 1]
    assert not has_frequencies(np.random.default_rng(0).choice(kept, N), [1, 1, 1])
    assert has_frequencies(perfect.fill(WALK, N, length=4, rng=0).samples, [1, 1, 1])


def test_the_bounds_on_the_coalescence_time_and_on_fills_cost():
    chain, rng = MarkovChain(MATRIX), np.random.default_rng(0)
    _, forward = pitfalls.coalesce(MAPS, N, "future", rng=rng)
    _, backward = pitfalls.coalesce(MAPS, N, "past", rng=rng)
    for k in (1, 2, 4, 8):
        apart, pairwise = np.mean(forward > k), chain.distance(k, kind="pairwise")
        assert np.mean(backward > k) == pytest.approx(apart, abs=0.007)
        assert pairwise - 0.005 <= apart <= 3 * pairwise + 0.005
    reversal = MarkovChain(REVERSAL)
    forward_steps = perfect.fill(reversal, N, rng=0).times.mean() / 2
    assert forward_steps < 8 * reversal.mixing_time(1 / 2, kind="separation")


def test_the_tail_of_the_coalescence_time_is_submultiplicative():
    def apart(k):
        runs = itertools.product(MAPS, repeat=k)
        return np.mean([np.ptp(reduce(lambda x, f: f[x], maps, np.arange(4))) > 0 for maps in runs])

    exact = [apart(k) for k in range(7)]
    _, times = pitfalls.coalesce(MAPS, N, "future", rng=np.random.default_rng(0))
    assert has_frequencies(np.minimum(times, 7), -np.diff([1, *exact, 0]))
    assert all(exact[j + k] <= exact[j] * exact[k] for j in range(4) for k in range(4))


def test_vector_states_changed_in_place():
    def pair(state, u):
        site, rest = divmod(2 * u, 1)
        state[int(site)] = int(rest < (0.8 if state[1 - int(site)] else 0.4))
        return state

    bottom = [0, 0]
    samples = perfect.monotone_cftp(pair, bottom, [1, 1], 20_000, rng=0).samples
    assert has_frequencies(samples @ [2, 1], [3, 2, 2, 8])
    assert bottom == [0, 0]


def test_long_blocks_are_replayed_from_their_seeds_in_little_memory():
    seen = []

    def counting(x, u):
        seen.append(u)
        return min(x + 1, 3000)

    assert perfect.monotone_cftp(counting, 0, 3000, 1, rng=0).times.tolist() == [2 * 8191]
    uniforms = seen[::2]
    assert uniforms[-2048:] == uniforms[2047:4095]
    assert len(set(uniforms)) == 4096

    tracemalloc.start()
    perfect.monotone_cftp(lambda x, u: min(x + 1, 200_000), 0, 200_000, 1, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 300_000


SAMPLERS = [
    lambda size, **options: perfect.cftp(WALK, size, **options),
    lambda size, **options: perfect.fill(WALK, size, **options),
    lambda size, **options: perfect.monotone_cftp(update, 0, 3, size, **options),
]


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_sizes_seeds_and_the_work_limit(sampler):
    assert sampler(0).samples.shape == sampler(0).times.shape == (0,)
    run = sampler(1e3, rng=1)
    most = int(run.times.max())
    assert np.array_equal(sampler(1000, max_steps=most, rng=1).samples, run.samples)
    assert np.array_equal(sampler(10, rng=1).samples, run.samples[:10])
    with pytest.raises(RuntimeError, match="keep the seed"):
        sampler(1000, max_steps=most - 1, rng=1)
    for size in (-1, 2.5, 10**12):
        with pytest.raises(ValueError, match="size"):
            sampler(size)


def test_a_sample_that_outlasts_one_call_of_compiled_code():
    e = 2e-7
    run = perfect.cftp(MarkovChain([[1 - e, e], [e, 1 - e]], "ab"), 8, rng=0)
    assert run.times.max() > collecting.BUDGET
    assert set(run.samples) <= {"a", "b"}


@pytest.mark.parametrize("sampler", [perfect.cftp, perfect.fill])
def test_unsuitable_chains_are_refused(sampler):
    with pytest.raises(ValueError, match="period 2"):
        sampler(MarkovChain([[0, 1], [1, 0]]), 1)
    with pytest.raises(ValueError, match="reducible"):
        sampler(MarkovChain(np.eye(2)), 1)
    with pytest.raises(TypeError, match="MarkovChain"):
        sampler([[1]], 1)


def test_a_breach_of_the_order_is_an_error():
    with pytest.raises(ValueError, match="monotone in the order"):
        perfect.fill(MarkovChain([[0.5, 0.5], [1, 0]]), 1)
    with pytest.raises(ValueError, match="paths crossed"):
        perfect.monotone_cftp(lambda x, u: 1 - x if u < 0.5 else x, 0, 1, 1, rng=0)
    with pytest.raises(ValueError, match="paths crossed"):
        perfect.monotone_cftp(lambda x, u: (x[0], 1 - x[1]), (0, 0), (1, 1), 1, rng=0)
    with pytest.raises(ValueError, match="least and the greatest"):
        perfect.monotone_cftp(update, 0, 2, 100, rng=0)
    with pytest.raises(ValueError, match="at or below"):
        perfect.monotone_cftp(update, 3, 0, 1)


def test_maps_that_never_coalesce_reach_the_limit():
    with pytest.raises(RuntimeError, match="max_steps=10,000,000"):
        perfect.monotone_cftp(lambda x, u: x, 0, 1, 1)
