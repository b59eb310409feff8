import networkx as nx
import numpy as np
import pytest
from exact_answers import hard_core_law, hard_squares
from laws import LEVEL, follows, has_frequencies
from scipy import sparse, stats

from mcbook import markov, perfect

GRAPHS = {
    "a triangle": nx.cycle_graph(3),
    "a ring of five": nx.cycle_graph(5),
    "a grid": nx.grid_2d_graph(3, 3),
    "no edges": nx.empty_graph(3),
    "one site": nx.empty_graph(1),
    "a star and a lone site": nx.disjoint_union(nx.star_graph(4), nx.empty_graph(1)),
    "Petersen's": nx.petersen_graph(),
}


@pytest.mark.parametrize("fugacity", [0.3, 2.0])
@pytest.mark.parametrize("name", GRAPHS)
def test_the_hard_core_law(name, fugacity, rng):
    matrix = nx.to_numpy_array(GRAPHS[name])
    samples = perfect.hard_core(GRAPHS[name], fugacity, 50_000, rng=rng).samples
    assert has_frequencies(samples @ 2 ** np.arange(len(matrix)), hard_core_law(matrix, fugacity))


@pytest.mark.parametrize(
    ("side", "count", "mean"),
    [(3, 63, 2.4126984), (4, 1234, 4.0648298), (8, 660_647_962_955, 15.3215673)],
)
def test_grids_against_a_transfer_matrix(side, count, mean, rng):
    assert hard_squares(side) == (count, pytest.approx(mean))
    samples = perfect.hard_core(nx.grid_2d_graph(side, side), 1, 20_000, rng=rng).samples
    assert stats.ttest_1samp(samples.sum(axis=1), mean).pvalue > LEVEL


def test_every_form_of_a_graph_and_any_number_of_cores_give_the_same_draws(monkeypatch):
    graph = GRAPHS["Petersen's"]
    matrix, frame = (
        nx.to_numpy_array(graph),
        nx.to_pandas_adjacency(graph).rename(index=str, columns=str),
    )
    forms = [graph, matrix.tolist(), matrix > 0, sparse.coo_matrix(3 * matrix), frame.iloc[:, ::-1]]
    runs = []
    for cores, form in enumerate(forms, 1):
        monkeypatch.setenv("MCBOOK_CORES", str(cores))
        runs.append(perfect.hard_core(form, 1, 50, rng=1).samples)
    assert all(np.array_equal(run, runs[0]) for run in runs)
    assert (
        perfect.hard_core(graph, 0, 3).samples.sum()
        == perfect.hard_core(graph, 1, 0).samples.size
        == 0
    )


def test_a_fugacity_too_high_is_an_error_and_a_higher_limit_changes_nothing():
    with pytest.raises(RuntimeError, match=r"keep the seed.*fugacity is then too high"):
        perfect.hard_core(nx.complete_graph(40), 5, 2, max_steps=10**5, rng=0)
    run = perfect.hard_core(GRAPHS["a grid"], 3, 50, rng=0)
    same = perfect.hard_core(GRAPHS["a grid"], 3, 50, max_steps=run.times.max(), rng=0)
    assert np.array_equal(run.samples, same.samples)
    with pytest.raises(RuntimeError):
        perfect.hard_core(GRAPHS["a grid"], 3, 50, max_steps=run.times.max() - 1, rng=0)


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        ([[0, 1], [0, 0]], "from 0 to 1, and none back"),
        (nx.DiGraph([(0, 1)]), "symmetric"),
        (np.eye(2), "own neighbour"),
        ([[0, -1], [-1, 0]], "nothing negative"),
        ([[0, 1, 0]], "square"),
        (nx.Graph(), "no sites"),
    ],
)
def test_what_is_no_graph_is_named(graph, words):
    with pytest.raises(ValueError, match=words):
        perfect.hard_core(graph, 1, 1)


@pytest.mark.parametrize(
    ("matrix", "law"),
    [
        ([[1 / 2, 1 / 2], [1, 0]], [2, 1]),
        ([[1]], [1]),
        ([[0.2, 0.8, 0], [0, 0.6, 0.4], [0.8, 0, 0.2]], [1, 2, 1]),
        (markov.holding_walk(5).matrix, [1] * 5),
    ],
)
def test_read_once_gives_independent_exact_draws(matrix, law, rng):
    first, second = (
        perfect.read_once(markov.MarkovChain(matrix), 100_000, rng=rng).samples.reshape(-1, 2).T
    )
    assert has_frequencies(first * len(law) + second, np.outer(law, law).ravel())


def test_read_once_refuses_what_cannot_coalesce():
    with pytest.raises(ValueError, match="period 2"):
        perfect.read_once(markov.MarkovChain([[0, 1], [1, 0]]), 1)
    stuck = markov.MarkovChain([[1 - 1e-14, 1e-14], [1e-14, 1 - 1e-14]])
    with pytest.raises(RuntimeError, match="max_steps"):
        perfect.read_once(stuck, 1, max_steps=10**5, rng=0)


def test_a_continuous_chain_by_its_minorisation(rng):
    """Steps of a Gaussian walk for a geometric time: a mixture of Gaussians."""
    run = perfect.minorisation(stats.norm(), 0.4, lambda x, rng: x + rng.normal(), 20_000, rng=rng)
    steps = np.arange(1, 60)
    assert follows(
        run.samples, lambda x: stats.norm.cdf(x[:, None] / steps**0.5) @ stats.geom(0.4).pmf(steps)
    )
    with pytest.raises(RuntimeError, match="max_steps"):
        perfect.minorisation(stats.norm(), 1e-12, max, 5, rng=rng)


def covers(estimate, exact):
    return abs(estimate.value - exact) < 4 * estimate.stderr


def test_unbiased_from_a_far_start_and_in_the_plane(rng):
    def gamma(x):
        return 2 * np.log(x) - x if x > 0 else -np.inf

    far = perfect.unbiased(lambda x: x, gamma, stats.uniform(20, 5), 600, step_size=3, rng=rng)
    assert covers(far, 3)
    assert far.stderr < 0.05
    start = stats.norm([4, -4], 1)
    plane = perfect.unbiased(
        lambda x: x @ x, lambda x: -x @ (x / [2, 8]), start, 300, step_size=[1.5, 3], rng=rng
    )
    assert covers(plane, 5)


def test_the_differences_remove_the_bias_even_of_the_shortest_run(monkeypatch, rng):
    monkeypatch.setattr("mcbook.perfect.coupled_chains.Pairs.waits", lambda *_: np.zeros(1))
    estimate = perfect.unbiased(
        lambda x: x, lambda x: -(x**2) / 2, stats.norm(2), 15_000, step_size=2, rng=rng
    )
    assert covers(estimate, 0)
    assert estimate.stderr < 0.1  # Without them, the mean would be near 1.


def test_chains_that_cannot_meet_are_an_error(rng):
    with pytest.raises(RuntimeError, match="had not met after max_steps=500"):
        perfect.unbiased(
            abs, lambda x: -((abs(x) - 30) ** 2), stats.norm(0, 30), 9, max_steps=500, rng=rng
        )


def test_the_bound_lies_above_the_exact_distance_and_near_it(rng):
    x = np.linspace(-8, 12, 801)
    target, law = (stats.norm(m).pdf(x) / stats.norm(m).pdf(x).sum() for m in (0, 6))
    moves = stats.norm.pdf(x[:, None] - x, 0, 2) * 0.025 * np.minimum(1, target / target[:, None])
    moves += np.diag(1 - moves.sum(axis=1))
    bounds = perfect.distance_bounds(
        lambda x: -(x**2) / 2, stats.norm(6), 2000, lag=30, step_size=2, rng=rng
    )
    for bound in bounds[:20]:
        exact, law = np.abs(law - target).sum() / 2, law @ moves
        assert exact - 0.03 < bound < exact + 0.3
