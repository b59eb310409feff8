"""Other right answers to chapter 18's exercises, and the claims of its text."""

import itertools
import re
from types import SimpleNamespace

import numpy as np
import pytest
from chapter_code import definitions, figures, printed, readings, says
from laws import averages_to, has_frequencies
from mcbook.course.ch18_bayesian_inference.explorers import posteriors, samplers
from scipy import integrate, special, stats

from mcbook import data, mcmc

TIMES, COAL, FLIGHTS = posteriors.TIMES, posteriors.COAL, data.load("orings")


def bayes_how_many(length=0.2):
    low, high = stats.norm.interval(0.95, scale=np.arange(1.0, 5000) ** -0.5)
    return np.argmax(high - low <= length)


def bayes_trials(count=24, mean=1):
    return (
        1
        / integrate.quad(
            lambda x: stats.norm.pdf(x) * np.exp(-count * (x - mean) ** 2 / 2),
            mean - 5,
            mean + 5,
            points=[mean],
        )[0]
    )


def bayes_change_law(counts, first, second):
    n = len(counts)
    return special.softmax(
        [stats.poisson.logpmf(counts, [first] * k + [second] * (n - k)).sum() for k in range(1, n)]
    )


def o_rings(theta):
    logits = theta[0] + theta[1] * (FLIGHTS["fahrenheit"] - 70) / 10
    return FLIGHTS["damaged"] @ logits - np.logaddexp(0, logits).sum() - theta @ theta / 50


def bayes_forecast():
    return special.expit(mcmc.sample(o_rings, [0, 0], 3000, rng=0).draws @ [1, -1.5]).mean()


def bayes_jacobian(log_density, u):
    return log_density(np.tanh(u)) - 2 * np.log(np.cosh(u))


def bayes_same_path():
    firsts = [
        2 - sum(2**k for k in range(4) if back[k]) for back in itertools.product([0, 1], repeat=4)
    ]
    return firsts.count(0) / len(firsts)


def bayes_ranks():
    return "b" if stats.norm.cdf(0, loc=0.5) < 1 / 2 else "a"


def test_the_exact_values():
    for line in [
        "mean 27.28694, standard deviation 0.56136",
        "is 1891) = 0.2450",
        "[3.0642 0.9224]",
        "(exact 0.9874)",
        "[-1.315 -2.694]",
        "log evidence: -14.0194",
    ]:
        assert line in printed("18")


def test_the_sampled_forecast_and_the_jacobian_are_as_the_text_says():
    risk, error = map(float, re.search(r"damage\) = (\S+) ± (\S+)", printed("18")).groups())
    assert risk == pytest.approx(0.987446, abs=4 * error)
    right, wrong = map(float, re.findall(r"mean rate (\S+)", printed("18")))
    assert (right, wrong) == pytest.approx((COAL[-10:].sum() + np.array([1, 0])) / 11, abs=0.015)
    assert says("18", "is $0.9999$", "a hundred times too small", "7 of 23", "22 degrees")
    assert 100 < (1 - 0.987446) / special.expit(1.314538 - 3.9 * 2.694401) < 150
    assert (FLIGHTS["damaged"].sum(), FLIGHTS["fahrenheit"].min()) == (7, 31 + 22)


def newcombs_mean(errors, times, width=100):
    def density(theta):
        return errors.logpdf(times - theta[:, None]).sum(axis=1) - theta**2 / (2 * width**2)

    theta = np.linspace(-60, 60, 4001)
    return integrate.simpson(theta * special.softmax(density(theta)))


def test_the_outliers_and_the_narrow_prior():
    gaussian, cauchy = stats.norm(0, 5), stats.cauchy(0, 3)
    for name, errors in [("Gaussian", gaussian), ("Cauchy", cauchy)]:
        means = [newcombs_mean(errors, times) for times in (TIMES, np.sort(TIMES)[2:])]
        assert says("18", f"| {name} | {means[0]:.2f} | {means[1]:.2f} |")
    near = [
        newcombs_mean(gaussian, TIMES[:2]),
        *(newcombs_mean(e, TIMES, 1) for e in (gaussian, cauchy)),
    ]
    assert says("18", f"near ${near[0]:.0f}$", f"at {near[1]:.0f}.", f"stays near {near[2]:.0f}.")
    assert figures("bayes-updating", count=66)[2] == [27.29, 0.56]


def test_the_change_point(rng):
    assert says("18", "highest at the ends", "By 1900, most of it", "only about a quarter")
    law, _ = posteriors.change_law(COAL)
    years = definitions("18")["change_point"](COAL, 6000, rng)[100::5, 0]
    assert has_frequencies(years - 1851, law)
    assert law.max() == law[40] == pytest.approx(0.2450202)
    early, _ = posteriors.change_law(COAL[:35])
    assert early.max() < 0.1
    assert min(early[0], early[-1]) > early[10:25].max()
    sampled, exact = figures("bayes-change", until=1900, sweeps=20_000)[1]
    assert 0.5 < exact == pytest.approx(sampled, abs=0.05)


def test_only_fading_adaptation_keeps_the_law(rng):
    walk, steps = definitions("18")["tuning_walk"], np.arange(1, 300_001)
    fading, constant = (
        walk(lambda x: -x if x >= 0 else -np.inf, gains, rng)[0]
        for gains in (steps**-0.6, 5 + 0 * steps)
    )
    assert averages_to(fading[1000:], 1)
    assert not averages_to(constant[1000:], 1)
    assert constant.mean() < 1


def test_the_proposal_learns_the_ridge():
    assert says("18", "$-0.997$", "nearly 70", "After three or four", "a hundred thousand times")
    (aa, ab), (_, bb) = samplers.exact_covariance()
    assert (round(ab / (aa * bb) ** 0.5, 3), 65 < (aa / bb) ** 0.5 < 70) == (-0.997, True)
    jumps = np.array([[samplers.jump_size(w) for w, _ in samplers.windows(k)] for k in range(30)])
    typical = np.median(jumps, axis=0)
    assert typical[2] < 0.5 * typical[7] < 0.8 * typical[7] < typical[3:].min()
    assert np.log10(jumps[:, 7] / jumps[:, 0]) == pytest.approx(5, abs=0.35)


def test_doubling_is_right_and_the_first_turn_is_not(rng):
    names = definitions("18")
    right, wrong = (
        names["hamiltonian_chain"](names[rule], 6000, rng) for rule in ("doubled", "until_it_turns")
    )
    assert averages_to(right**2, 1)
    assert not averages_to(wrong**2, 1)


def test_every_point_of_a_path_builds_it_equally_often(rng):
    doubled = definitions("18")["doubled"]
    path = doubled((np.array([1.0, 0]), np.array([0.2, 0.9])), 0.5, rng)

    def ways(point):
        coins = (
            SimpleNamespace(random=iter(c).__next__) for c in itertools.product([0, 1], repeat=6)
        )
        built = [doubled(point, 0.5, each) for each in coins]
        return sum(len(each) == len(path) and np.allclose(each, path) for each in built)

    (count,) = set(map(ways, path))
    assert count > 0


@pytest.mark.parametrize(
    ("fault", "passes"),
    [
        ("None", "yyy"),
        ("Likelihood counted twice", "nnn"),
        ("Prior forgotten", "yny"),
        ("Data ignored", "yyn"),
        ("Chain not thinned", "nnn"),
    ],
)
def test_which_ranks_show_which_fault(fault, passes):
    explorer = samplers.calibration()
    explorer.controls["fault"].value = fault
    assert "".join("yn"["no:" in line] for line in explorer.readout.splitlines()) == passes


def bayes_improper():
    def mass(heads, tails, edge):
        logits = np.linspace(-edge, edge, 10_001)  # The prior is flat in the logit.
        return np.trapezoid(
            special.expit(logits) ** heads * special.expit(-logits) ** tails, logits
        )

    cases = {"a": (10, 0), "b": (1, 1), "c": (1, 0)}
    return "".join(key for key, each in cases.items() if mass(*each, 80) < 1.01 * mass(*each, 40))


def bayes_laplace(top, hessian):
    return top - stats.multivariate_normal(cov=np.linalg.inv(-hessian)).logpdf(
        np.zeros(len(hessian))
    )


def bayes_bridge(at_posterior, at_q):
    shift = at_q[0]
    return shift + np.log(
        np.exp((at_q - shift) / 2).mean() / np.exp((shift - at_posterior) / 2).mean()
    )


def bayes_by_priors(counts, mu, tau, z):
    return stats.poisson.logpmf(counts, np.exp(mu + tau * z)).sum()


def test_newcombs_two_evidences(rng):
    names = definitions("18")
    names["times"] = data.load("newcomb")["deviation"]
    for model, exact, bias in [
        ("cauchy_model", -224.04996, 0.02),
        ("gaussian_model", -322.09838, 1e-5),
    ]:
        rough, _ = names["laplace"](names[model])
        assert rough == pytest.approx(exact, abs=bias)
        draws = mcmc.metropolis(names[model], 27, 10_000, rng=rng).draws
        assert names["bridge"](names[model], draws, stats.norm(27, 1), rng) == pytest.approx(
            exact, abs=0.06
        )
        assert f"{exact:.3f}\n" in printed("18")
    assert says("18", "$e^{98}$")


def test_the_three_costs_are_those_of_the_mean():
    assert re.findall(r"(?m)^(?: 4|16|66) +\d+ +(\d+) +\d+$", printed("18")) == ["15", "39", "65"]


def test_the_means_of_the_eight_schools():
    effects, errors = np.array([[28, 8, -3, 7, -1, 1, 18, 12], [15, 10, 16, 11, 9, 11, 10, 18]])
    mu, tau = np.mgrid[-20:30:0.25, 0.025:80:0.05].reshape(2, -1)
    weights = stats.norm.pdf(effects, mu[:, None], np.hypot(errors, tau[:, None])).prod(axis=1)
    means = np.average(
        [mu, tau], 1, weights * stats.norm.pdf(mu, 0, 5) * stats.cauchy.pdf(tau, 0, 5)
    )
    assert says("18", "are {:.2f} and {:.2f}.".format(*means))


def test_the_three_methods_for_several_seeds():
    assert says("18", "so the lines are parallel", "error does not depend on how narrow")
    short, long, few = (
        readings("bayes-methods", 4, evaluations=n, count=count)[:, 0].mean(axis=1)
        for n, count in [(1000, 66), (16_000, 66), (16_000, 8)]
    )
    assert short / long == pytest.approx(4, rel=0.25)
    assert (long[:2] > 1.4 * few[:2]).all()
    assert long[2] == pytest.approx(few[2], rel=0.2)


def test_the_doublings_and_the_ranks_for_several_seeds():
    assert says("18", "a little more than half an orbit", "about one more doubling")
    counts = []
    for step in (0.12, 0.24):
        runs = [samplers.doublings(step, seed) for seed in range(40)]
        lengths = step * np.array([len(run[-1][0]) - 1 for run in runs])
        assert np.mean((np.pi < lengths) & (lengths < 1.25 * np.pi)) > 0.7
        counts.append(np.mean([len(run) for run in runs]))
    assert counts[0] - counts[1] == pytest.approx(1, abs=0.2)
    assert says("18", "expose the forgotten prior, and those of the likelihood the ignored data")
    for fault, rank in [("Prior forgotten", 1), ("Data ignored", 2)]:
        p = readings("bayes-calibration", 10, fault=fault)[:, 0]
        assert p[rank].max() == 0.005 < np.median(p[0])
