"""The worked examples of chapter 20, each by another route."""

import itertools

import numpy as np
from on_paper import example, holds

RING = [x for x in itertools.product([0, 1], repeat=4) if not np.any(x * np.roll(x, 1))]


def test_a_ring_of_four():
    sizes = np.sum(RING, axis=1)
    weights = np.bincount(sizes, 3.0**sizes)
    holds(example("20.1"), *weights, weights.sum(), np.average(sizes, weights=3.0**sizes))


def test_two_sweeps_of_the_marks():
    sweeps, paths = [(0.7, 0.2, 0.9, 0.4), (0.3, 0.1, 0.4, 0.8)], np.array(RING)
    for uniforms in sweeps:
        for site, u in enumerate(uniforms):
            paths[:, site] = (u < 1 / 2) & (paths[:, site - 1] + paths[:, site - 3] == 0)
        marks = ["?" if np.ptp(column) else str(column[0]) for column in paths.T]
        assert f"$({', '.join(marks)})$" in example("20.2")
    holds(example("20.2"), given=[*np.ravel(sweeps), 1 / 2])


def test_one_sample_from_a_stream():
    blocks, text = [(0, 1, 1), (2, 2, 2), (0, 0, 1), (0, 0, 2), (1, 1, 1)], example("20.3")
    assert ", ".join(f"${block}$" for block in blocks) in text
    # Coupling from the past, with time 0 just before the last block.
    (sample,) = set(np.linalg.multi_dot([np.eye(3)[list(it)] for it in blocks[:4]]).argmax(axis=1))
    assert f"The sample is {sample}." in text
    holds(text, sample)


def test_the_estimator_by_hand():
    x, y = np.array([5, 3, 2, 1]), np.array([6, 4, 1])
    single = [x[k:].sum() - y[k:].sum() for k in range(3)]
    results = *x[1:] - y, *single, np.mean(single), x[:3].mean(), np.mean(single) - x[:3].mean()
    holds(example("20.4"), *results, given=[1 / 3, 2 / 3])


def test_a_bound_from_four_pairs():
    for t in 4, 12:
        counts = [len(range(t + 5, tau, 5)) for tau in (7, 9, 14, 22)]
        assert f"${', '.join(map(str, counts))}$" in example("20.5")
        holds(example("20.5"), np.mean(counts), given=[1 / 4])
