"""A second right answer to each exercise, named after it, and the claims of the text."""

import itertools
import math

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, readings, says
from laws import has_frequencies
from scipy import sparse

from mcbook import exercises, ising, markov
from mcbook.ising import state_numbers
from mcbook.markov import noise_floor


def labels(sites, bonds):
    matrix = np.zeros((sites, sites))
    for bond in bonds:
        matrix[bond] = 1
    return sparse.csgraph.connected_components(matrix, directed=False)[1]


def exact_ising_first_update(alpha=0.3):
    agrees, differs = np.exp([4 * alpha, -4 * alpha])
    return (agrees - differs) / (agrees + differs)


def exact_ising_antiferromagnet(rows, cols, strength, field, size, rng):
    law = ising.enumerate_states(ising.Ising.grid(rows, cols, coupling=-strength, field=field))
    return rng.choice(law.spins, size, p=law.probabilities)


def exact_ising_upper_spin(recorded, p_low, p_high, rng):
    while ((u := rng.random()) < p_low) != (recorded == 1):
        pass
    return np.sign(p_high - u)


def exact_ising_floor(now=0.089, wanted=0.002):
    return numerics.root(lambda millions: now * np.sqrt(0.01 / millions) - wanted, 0.01, 1e4)


def exact_ising_bond(others, a, b, p):
    closed, opened = (2.0 ** labels(9, bonds).max() for bonds in (others, [*others, (a, b)]))
    return p * opened / (p * opened + (1 - p) * closed)


def exact_ising_colouring(sites, bonds, rng):
    return np.sign(rng.normal(size=sites))[labels(sites, bonds)].tolist()


@pytest.mark.parametrize("alpha", [0.5, -1])
def test_propp_wilson_is_exact_unless_the_coupling_is_negative(alpha, rng):
    chapter = definitions("16")
    draws = [chapter["propp_wilson"](chapter["grid"](2), alpha, rng) for _ in range(8000)]
    law = ising.enumerate_states(ising.Ising.grid(2, 2, coupling=alpha)).probabilities
    assert has_frequencies(state_numbers(np.array(draws)), law) == (alpha > 0)


def test_fills_attempts_are_exact(rng):
    chapter = definitions("16")
    tries = [chapter["attempt"](chapter["grid"](2), 0.5, 12, rng) for _ in range(30_000)]
    states = state_numbers(np.array([spins for spins, _ in tries]))
    law = ising.enumerate_states(ising.Ising.grid(2, 2, coupling=0.5)).probabilities
    assert has_frequencies(states[[accepted for _, accepted in tries]], law)
    assert not has_frequencies(states, law)


@pytest.mark.parametrize("side", [0, 1])
def test_linking_a_site_and_not_its_root_is_refused(side):
    def linking(sites, bonds, rng):
        parent = list(range(sites))

        def root(k):
            return k if parent[k] == k else root(parent[k])

        for bond in bonds:
            if root(bond[0]) != root(bond[1]):
                parent[bond[side]] = root(bond[1 - side])
        return rng.choice([-1, 1], sites)[[root(k) for k in range(sites)]]

    assert "link the roots" in exercises.check("exact-ising-colouring", linking).message


def test_the_figures_worked_by_hand():
    assert says("16", "$10^{19728}$", "$0.4407$", "one update in six", r"covers $\alpha = 0.1$")
    assert int(math.log10(2**65536)) == 19728
    alpha = math.asinh(1) / 2
    assert round(alpha, 4) == 0.4407
    p = 1 - math.exp(-2 * alpha)
    assert round(1 / (p - p / (2 - p))) == 6
    assert 4 * math.tanh(0.1) < 1 < 4 * math.tanh(0.3)


def test_the_noise_floors(rng):
    assert says("16", "0.0063 and 0.0055", "0.089 with 10,000", "four times as many only halve it")
    for alpha, floor in ((0.1, 0.0063), (0.3, 0.0055)):
        law = ising.enumerate_states(ising.Ising.grid(3, 3, coupling=alpha)).probabilities
        few, more, many = (
            np.abs(rng.multinomial(size, law, 300) / size - law).sum(axis=1).mean() / 2
            for size in (10_000, 40_000, 2_000_000)
        )
        assert (round(many, 4), round(few / more, 1), round(few, 1)) == (floor, 2, 0.1)
        assert alpha == 0.3 or few == pytest.approx(0.089, abs=0.001)


def test_fills_algorithm_with_the_sites_in_a_fixed_order():
    """Two sweeps of the 2 × 2 grid: every forward path, and every upper path along it."""
    assert says("16", "sweeps in a fixed order would do as well")
    law = ising.enumerate_states(ising.Ising.grid(2, 2, coupling=0.5)).probabilities
    states, bits, accepted = np.arange(16), [8, 4, 2, 1] * 2, np.zeros(16)
    up = {bit: law[states | bit] / (law[states | bit] + law[states & ~bit]) for bit in bits}
    for spins in itertools.product([False, True], repeat=len(bits)):
        path, chance, upper = [0], 1.0, np.eye(16)[15]
        for bit, spin in zip(bits, spins, strict=True):
            chance *= up[bit][path[-1]] if spin else 1 - up[bit][path[-1]]
            path.append(path[-1] | bit if spin else path[-1] & ~bit)
        for bit, old in zip(bits[::-1], path[-2::-1], strict=True):
            rises = 1 if old & bit else (up[bit] - up[bit][old]) / (1 - up[bit][old])
            upper = np.bincount(
                np.r_[states | bit, states & ~bit], np.r_[upper * rises, upper * (1 - rises)]
            )
        accepted[path[-1]] += chance * upper[0]
    assert accepted / accepted.sum() == pytest.approx(law, abs=1e-12)


def test_exact_draws_of_a_picture_need_strong_data(rng):
    assert says("16", "at a noise of 0.2 they are", "At 0.3 a draw takes many times the work")
    disc, uniforms = np.where(np.hypot(*np.mgrid[-40:40, -40:40]) < 28, 1, -1), rng.random((80, 80))

    def draw(noise, limit):
        field = np.where(uniforms < noise, -disc, disc) * math.log(1 / noise - 1) / 2
        model = ising.Ising.grid(80, 80, coupling=0.8, field=field)
        return ising.perfect_sample(model, 1, max_steps=limit, rng=rng)

    run = draw(0.2, 10**8)
    assert np.mean(run.samples[0] != disc) < 0.03
    with pytest.raises(RuntimeError, match="max_steps"):
        draw(0.3, 5 * int(run.times[0]))


def test_the_sandwich_as_it_cools():
    assert says(
        "16", "still tend to meet within the 200 sweeps", "at 2.3 they are far from meeting"
    )
    warm, critical, cold = (
        figures("exact-ising-sandwich", sweeps=200, temperature=t)[0][0] for t in (2.8, 2.3, 1.8)
    )
    assert warm == 0 < 500 < critical < 2000 < cold


def mean_sweeps(side, temperature, stride, rng):
    """Until top and bottom meet, going forwards, over 60 runs."""
    model, total = ising.Ising.grid(side, side, temperature=temperature), 0
    for _ in range(60):
        pair = ising.Sandwich(model, rng=rng)
        while pair.undecided:
            pair.advance(stride)
            total += stride
    return total / 60 - stride / 2


def test_the_three_regimes(rng):
    assert says("16", "each doubling adds about ten", "about $n^2$")
    hot = [mean_sweeps(side, 4, 2, rng) for side in (4, 8, 16)]
    assert np.diff(hot) == pytest.approx(10, abs=3)
    small, large = (mean_sweeps(side, 2.27, 20, rng) for side in (8, 16))
    assert 3 < large / small < 6


def test_the_cold_heat_bath_mixes_slowly_but_does_mix():
    assert says("16", "exponentially long to mix", "a time exponential in $n$")

    def relaxation(side, temperature):
        law = ising.enumerate_states(ising.Ising.grid(side, side, temperature=temperature))
        chain = markov.gibbs_chain(law.probabilities.reshape([2] * side**2), scan="random")
        return 1 / (1 - np.linalg.eigvalsh(np.sqrt(chain.matrix * chain.matrix.T))[-2])

    # The cheapest wall breaks n bonds, or one more as it moves, and each costs 2 / T.
    for side in (2, 3):
        cost = 2 * math.log(relaxation(side, 0.4) / relaxation(side, 0.5))
        assert 2 * side - 0.3 < cost < 2 * (side + 1) + 0.3


def test_the_bias_of_a_plain_chain_on_the_smallest_grids(rng):
    assert says("16", "a bias of a few hundredths")
    for side in (2, 3):
        model = ising.Ising.grid(side, side, coupling=0.1)
        length = round((ising.perfect_sample(model, 5000, rng=rng).times.mean() + 2) / 4)
        law = ising.enumerate_states(model).probabilities
        chain = markov.gibbs_chain(law.reshape([2] * side**2), scan="random")
        error = np.linalg.matrix_power(chain.matrix, length)[0] - law
        ups = [state.bit_count() for state in range(len(law))]
        assert 0.015 < np.abs(np.bincount(ups, error)).sum() / 2 < 0.06


def test_the_sandwich_for_several_seeds():
    assert says(
        "16", "still tend to meet within the 200 sweeps", "at 2.3 they are far from meeting"
    )
    warm, near = (
        readings("exact-ising-sandwich", 10, sweeps=200, temperature=t)[0, 0] for t in (2.8, 2.3)
    )
    assert np.mean(warm == 0) > 0.5
    assert near.min() > 500


def test_the_numbers_give_the_plain_chain_away_for_several_seeds():
    assert says("16", "about one and a half times the *noise floor*")
    for sampler, ratio in [("Propp–Wilson", 1), ("plain chain", 1.5)]:
        found = readings("exact-ising-frequencies", 3, sampler=sampler, samples=40_000)
        assert found[1, 0] / found[1, 1] == pytest.approx(ratio, abs=0.17)


def test_the_look_back_peaks_near_the_transition_for_several_seeds():
    assert says("16", "The look-back peaks near $T_c$")
    cold, near, hot = (
        readings("exact-ising-sample", 2, temperature=t)[2, 0] for t in (1.5, 2.27, 4.0)
    )
    assert (near > np.maximum(cold, hot)).all()


def test_exact_ising_floor_by_a_library():
    law = ising.enumerate_states(ising.Ising.grid(3, 3, coupling=0.1)).probabilities
    found = min(range(1, 99), key=lambda millions: abs(noise_floor(law, millions * 10**6) - 0.002))
    assert exercises.check("exact-ising-floor", found)
