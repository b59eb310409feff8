"""Other right answers to chapter 19's exercises, and the claims of its text."""

import re

import numerics
import numpy as np
import pytest
from chapter_code import definitions, figures, printed, readings, says
from laws import LEVEL
from mcbook.course.ch19_annealing_and_particles.explorers import cooling, populations
from scipy import special, stats

from mcbook import MonteCarloWarning, markov


def particles_two_opt(towns, i, j):
    new = np.r_[towns[:i], towns[i:j][::-1], towns[j:]]
    return np.abs(new - np.roll(new, 1)).sum() - np.abs(towns - np.roll(towns, 1)).sum()


def particles_schedule():
    n = 1e7
    last = {"a": 1e-300, "b": 100 / n**0.5, "c": 2 / np.log(n), "d": 4 / np.log(n)}
    (slowest,) = [key for key in last if n * np.exp(-3 / last[key]) > 1]
    return slowest


def particles_log_weight(powers, log_likelihoods):
    return sum((powers[k] - powers[k - 1]) * log_likelihoods[k - 1] for k in range(1, len(powers)))


def particles_too_low(variance=4):
    weight = stats.lognorm(np.sqrt(variance))
    return weight.cdf(weight.mean())


def particles_comb(weights, u):
    return np.diff(np.ceil(len(weights) * np.r_[0, np.cumsum(weights)] - u))


def particles_next_power(slope=2, share=0.5):
    def moment(power):
        return numerics.gaussian_mean(lambda x: np.exp(power * slope * x))

    return numerics.root(lambda rise: moment(rise) ** 2 / moment(2 * rise) - share, 0, 2 / slope)


def particles_correct(x, weights, y):
    likelihoods = stats.norm.pdf(y, x)
    return np.average(x, weights=weights * likelihoods), weights @ likelihoods


def test_the_exact_values():
    for line in [
        f"exact optimum {cooling.SHORTEST:.4f}",
        "(exact 14.5610930)",
        "log-likelihood -639.3007, last level 798.3703",
    ]:
        assert line in printed("19")
    means, _, log_likelihood = populations.kalman()
    assert (means[-1], log_likelihood) == pytest.approx((798.3703, -639.300724), abs=1e-4)


def test_the_tours():
    assert says(
        "19", "by nearly every slow run", "about a quarter too long", "within three per cent of it"
    )
    dozen, quick, slow = (
        np.array([cooling.cooled(count, steps, seed)[1][-1] for seed in range(30)])
        for count, steps in [(12, 50_000), (60, 5000), (60, 500_000)]
    )
    assert np.isclose(dozen, cooling.SHORTEST).mean() > 0.8
    assert dozen.min() > cooling.SHORTEST - 1e-9
    assert 1.2 < quick.mean() / slow.min() < 1.3
    assert 0.002 < slow.std() / slow.mean() < 0.02
    assert says("19", "About half of the slowest runs end on one and the same tour")
    assert 0.3 < np.isclose(slow, slow.min()).mean() < 0.7
    assert np.mean(slow < 1.03 * slow.min()) > 0.8


def test_the_cooled_law_and_the_best_constant():
    assert says("19", "the best $c$ is about 1.3")
    energies, law = np.array([1, 2, 1.5, 0]), np.eye(4)[0]
    temperatures = 0.8 / np.log(np.arange(2, 200))
    for each in temperatures:
        law = (
            law
            @ markov.metropolis_chain(
                np.exp(-energies / each), markov.holding_walk(4).matrix
            ).matrix
        )
    assert definitions("19")["cooled_law"](temperatures) == pytest.approx(law)
    assert cooling.failure(0.8)[197] == pytest.approx(1 - law[3])
    assert says("19", f"it is still {cooling.failure(1.0)[-1]:.3f} at the end")
    constants = np.arange(3, 31) / 10
    assert constants[np.argmin([cooling.failure(c)[-1] for c in constants])] == 1.3
    assert cooling.failure(0.5)[-1] == pytest.approx(cooling.failure(0.5)[9999], rel=1e-3)


def test_the_weights_are_unbiased_and_their_logarithms_are_not(rng):
    for logs in (
        definitions("19")["log_weights"](16, 4000, rng),
        cooling.log_weights(0)[4].ravel(),
    ):
        assert stats.ttest_1samp(np.exp(logs - cooling.LOG_Z), 1).pvalue > LEVEL
        assert stats.ttest_1samp(logs, cooling.LOG_Z, alternative="less").pvalue < LEVEL
    *_, half, whole = cooling.log_weights(0).var(axis=(1, 2))
    assert half / whole == pytest.approx(2, abs=0.4)


def test_the_population_weighs_the_modes_only_if_it_moves():
    assert figures("particles-modes")[1][1] == 0.75
    shares = [np.mean(populations.tempered(3, seed)[-1] > 1.5) for seed in range(40)]
    assert np.mean(shares) == pytest.approx(0.75, abs=0.04)
    assert len(np.unique(populations.tempered(0, 0)[-1])) < 20


def test_the_notebooks_tempering(rng):
    def likelihood(x):
        return stats.norm.logpdf(x, 3, 0.2).sum(axis=1)

    tempering = definitions("19")["tempering"]
    logs = [tempering(likelihood, rng.normal(0, 5, (1000, 2)), 5, rng)[1] for _ in range(10)]
    exact = 2 * stats.norm.logpdf(3, 0, np.hypot(5, 0.2))
    assert special.logsumexp(logs) - np.log(10) == pytest.approx(exact, abs=0.15)


def test_five_moves_lag_in_the_funnel_and_the_library_does_not():
    assert says("19", "Our runs are all too low")
    lines = printed("19").partition("exact log Z:")[2].splitlines()[:3]
    exact, *runs = map(float, re.findall(r"-?\d+\.\d*", " ".join(lines)))
    assert max(runs[:4]) < exact - 1
    assert runs[4:] == pytest.approx([exact] * 4, abs=0.4)


def test_an_observation_takes_a_quarter_of_an_old_error():
    assert says("19", "about a quarter of an old error")
    assert populations.kalman()[1][-1] ** 2 / 15099 == pytest.approx(1 / 4, abs=0.02)


def test_the_filter_keeps_its_error_and_collapses_without_resampling():
    assert says("19", "down to a few within thirty years", "suddenly in 1899")
    errors = np.mean(
        [(populations.filtered(500, 0.5, k)[0] - populations.kalman()[0]) ** 2 for k in range(10)],
        0,
    )
    assert errors[50:].mean() < errors[:50].mean()
    with pytest.warns(MonteCarloWarning, match="collapsed"):
        assert np.median([populations.filtered(1000, 0, seed)[1][30] for seed in range(9)]) < 10
    assert populations.FLOWS[:28].mean() - populations.FLOWS[28:].mean() > 200


def particles_false_step():
    x = np.linspace(0, 1, 1001)  # One particle that never moves, with L(x) = f(x) = x.
    return 3 if np.mean(x * x) > np.mean(x) ** 2 + 0.01 else None


def test_two_particles_are_unbiased_for_the_evidence_alone():
    assert re.search(r"mean of the evidences: 0.33[2-4]\d ± 0.000[45]", printed("19"))
    assert re.search(r"0.6\d plainly, 0.75 weighted", printed("19"))


@pytest.mark.parametrize("count", [12, 60])
def test_where_the_tour_shortens(count):
    assert says("19", "about a tenth shorter than a random tour", "between $T = 0.5$ and $0.05$")
    towns = cooling.towns_of(count)
    random = np.abs(towns[:, None] - towns).sum() / (count - 1)
    lengths = np.mean([cooling.cooled(count, 50_000, seed)[1] for seed in range(30)], axis=0)
    assert lengths[0] / random == pytest.approx(0.9, abs=0.04)
    hot, cold = np.interp([-0.5, -0.05], -cooling.TEMPERATURES, lengths)
    assert hot - cold > 2 / 3 * (lengths[0] - lengths[-1])


def test_the_variance_of_a_log_weight_for_several_seeds():
    assert says(
        "19", "the variance by about two thirds", "the last two doublings come close to halving it"
    )
    variances = np.array([cooling.log_weights(seed).var(axis=(1, 2)) for seed in range(8)])
    factors = (variances[:, 1:] / variances[:, :-1]).mean(axis=0)
    assert factors[:4] == pytest.approx(2 / 3, abs=0.07)
    assert factors[4:] == pytest.approx(0.55, abs=0.04)


def test_the_filters_error_falls_as_a_root_for_several_seeds():
    assert says("19", r"with an error that falls as $1/\sqrt n$")
    few, many = (readings("particles-nile", 10, size=n)[3, 0] for n in (100, 1600))
    assert few.mean() / many.mean() == pytest.approx(4, rel=0.25)


def test_what_is_left_without_moves_for_several_seeds():
    assert says("19", "about a dozen different particles", "can be almost anything")
    _, share, different = readings("particles-modes", 30, moves=0)[:, 0]
    assert np.median(different) == pytest.approx(12, abs=2)
    assert np.ptp(share) > 0.8
