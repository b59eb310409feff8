"""Generated chains, against exact rational arithmetic and the inequalities of chapter 8."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from mcbook import markov

patient = settings(deadline=None, max_examples=200)

# These tests hold the gap to 1e-12 or so, whatever its size.
pytestmark = pytest.mark.filterwarnings("ignore:the spectral gap")


@st.composite
def matrices(draw, symmetric=False):
    """Sparse rows, whose weights differ by up to 1e14, on up to four cyclic layers."""
    size, layers = (
        draw(st.integers(1, 7)),
        draw(st.sampled_from([1, 1, 2] if symmetric else [1, 1, 2, 3, 4])),
    )
    weight = st.sampled_from([0, 0, 1, 2, 5, Fraction(1, 10**14)])
    rows = np.array(
        [[draw(weight) * ((y - x - 1) % layers == 0) for y in range(size)] for x in range(size)]
    )
    rows = rows + rows.T if symmetric else rows
    return [
        [Fraction(w) / sum(row) for w in row]
        if any(row)
        else [Fraction(x == y) for y in range(size)]
        for x, row in enumerate(rows.tolist())
    ]


def exact_law(matrix, members):
    """Gauss-Jordan on the balance equations, the last replaced by the total."""
    size = len(members)
    rows = [[matrix[x][y] - (x == y) for x in members] + [0] for y in members[:-1]]
    rows.append([Fraction(1)] * (size + 1))
    for k in range(size):
        rows[k:] = sorted(rows[k:], key=lambda row: row[k] == 0)
        pivot = [value / rows[k][k] for value in rows[k]]
        rows = [[a - row[k] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    law = dict(zip(members, (row[-1] for row in rows), strict=True))
    return [float(law.get(x, 0)) for x in range(len(matrix))]


@patient
@given(matrices())
def test_classes_period_and_laws(matrix):
    chain, size = markov.MarkovChain(matrix), len(matrix)
    powers = [np.eye(size, dtype=bool)]
    for _ in range(3 * size):
        powers.append(powers[-1] @ (np.array(matrix) > 0))
    reach = np.any(powers, axis=0)
    classes = sorted({tuple(np.flatnonzero(row).tolist()) for row in reach & reach.T})
    closed = [members for members in classes if reach[members[0]].sum() == len(members)]
    assert chain.classes == [list(members) for members in classes]
    assert chain.closed_classes == [list(members) for members in closed]
    laws = np.array([exact_law(matrix, members) for members in closed])
    assert chain.stationary_distributions == pytest.approx(laws, rel=1e-10, abs=0)
    if len(classes) == 1:
        assert chain.period == math.gcd(*(k for k, power in enumerate(powers) if power[0, 0]))


def distances(chain, k):
    return [chain.distance(k, kind=kind) for kind in ("total_variation", "pairwise", "separation")]


@patient
@given(matrices(), st.integers(0, 9), st.integers(0, 9))
def test_the_inequalities_between_distances(matrix, j, k):
    chain = markov.MarkovChain(matrix)
    assume(len(chain.closed_classes) == 1)
    (d, pairwise, s), earlier, later = (distances(chain, t) for t in (k, j, j + k))
    assert d - 1e-12 <= pairwise <= min(2 * d, s) + 1e-12
    assert later[0] <= min(d, 2 * d * earlier[0]) + 1e-12
    assert later[1] <= pairwise * earlier[1] + 1e-12
    assert later[2] <= s * earlier[2] + 1e-12


@patient
@given(matrices(symmetric=True), st.integers(1, 9))
def test_the_bounds_for_a_reversible_chain(matrix, k):
    chain = markov.MarkovChain(matrix)
    assume(chain.is_irreducible)
    assert chain.is_reversible
    assert chain.reversed().matrix == pytest.approx(chain.matrix)
    (d, pairwise, _), decay = distances(chain, k), (1 - chain.spectral_gap) ** k
    assert chain.distance(2 * k, kind="separation") <= 1 - (1 - pairwise) ** 2 + 1e-12
    assert decay / 2 - 1e-12 <= d <= decay / (2 * math.sqrt(chain.stationary.min())) + 1e-7


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1))
def test_total_variation_hellinger_and_the_maximal_coupling(pairs):
    p, q = np.transpose(pairs)
    assume(p.any() and q.any())
    distance, h, joint = (
        markov.total_variation(p, q),
        markov.hellinger(p, q),
        markov.maximal_coupling(p, q),
    )
    p, q = p / p.sum(), q / q.sum()
    assert distance == pytest.approx((p - q)[p > q].sum(), abs=1e-14)
    assert h**2 / 2 - 1e-14 <= distance <= h + 1e-14
    assert np.r_[joint.sum(1), joint.sum(0), joint.trace()] == pytest.approx(
        np.r_[p, q, 1 - distance]
    )


def test_two_thousand_states():
    size = 2000
    weights = np.random.default_rng(0).random((size, size))
    chain = markov.graph_walk(weights + weights.T)
    degrees = weights.sum(0) + weights.sum(1)
    assert chain.stationary == pytest.approx(degrees / degrees.sum(), rel=1e-10)
    assert (chain.period, chain.is_reversible, chain.mixing_time()) == (1, True, 1)
    assert chain.spectral_gap > 0.9
    assert len(chain._repr_html_()) < 10_000
