"""The perfect samplers on drawn chains, out to ones that all but never coalesce."""

import math
from functools import partial

import numpy as np
import pytest
from hunting import ERRORS, covers, outcome, silently_wrong
from scipy import stats

from mcbook import markov, perfect


def fits(run, law):
    counts = np.bincount(run.samples, minlength=len(law))
    return all(
        stats.binomtest(k, counts.sum(), p).pvalue > 1e-6 for k, p in zip(counts, law, strict=True)
    )


def monotone(up, down, size, **settings):
    def update(x, u):
        return x - 1 if u < down[x] else x + 1 if u > 1 - up[x] else x

    return perfect.monotone_cftp(update, 0, len(up) - 1, size, **settings)


def on_matrix(sampler, up, down, size, **settings):
    matrix = np.diag(up[:-1], 1) + np.diag(down[1:], -1) + np.diag(1 - up - down)
    return sampler(markov.MarkovChain(matrix), size, **settings)


SAMPLERS = {it: partial(on_matrix, getattr(perfect, it)) for it in ("cftp", "fill", "read_once")}


@pytest.mark.parametrize("sampler", [*SAMPLERS.values(), monotone], ids=[*SAMPLERS, "monotone"])
def test_a_birth_and_death_chain(sampler, rng):
    def case(one_rate):
        up, down = rng.uniform(0.1, 0.5, (2, 4))
        up[-1], down[0], up[rng.integers(3)] = 0, 0, one_rate
        law = np.cumprod(np.r_[1, up[:-1] / down[1:]])
        return partial(sampler, up, down, 500, max_steps=10**5, rng=rng), law / law.sum()

    for call, law in map(case, rng.uniform(0.1, 0.5, 3)):
        assert fits(call(), law)
    assert silently_wrong(map(case, [1e-30, *10 ** rng.uniform(-6, -1, 4)]), fits) == []


def test_the_hard_core_model_on_a_path_of_50_sites(rng):
    for fugacity in [1e-30, *10 ** rng.uniform(-2, 0.5, 4), 1e3, 1e30]:
        sets = np.array(
            [math.log(math.comb(51 - k, k)) + k * math.log(fugacity) for k in range(26)]
        )
        law = stats.rv_discrete(values=(range(26), np.exp(sets - np.logaddexp.reduce(sets))))
        path = np.eye(50, k=1) + np.eye(50, k=-1)
        run, said = outcome(
            partial(perfect.hard_core, path, fugacity, 500, max_steps=10**6, rng=rng)
        )
        assert not said or fugacity > 10
        if run:
            gap = run.samples.sum(axis=1).mean() - law.mean()
            assert abs(gap) <= ERRORS * law.std() / math.sqrt(500)


def test_the_multigamma_coupler_with_any_share(rng):
    def is_right(run, mean):
        return abs(run.samples.mean() - mean) < ERRORS * stats.sem(run.samples)

    def case(share):
        counting = partial(perfect.minorisation, stats.norm(), share, lambda x, rng: x + 1, 300)
        return partial(counting, rng=rng), 1 / share - 1

    assert silently_wrong(map(case, [1e-30, 1, *10 ** rng.uniform(-2, 0, 4)]), is_right) == []


def unbiased(f, log_density, initial, rng, **settings):
    return partial(perfect.unbiased, f, log_density, initial, 200, rng=rng, **settings)


def test_unbiased_estimates(rng):
    def bell(x):
        return -np.sum(x * x) / 2

    def edge(x):
        return -x if x > 0 else -math.inf

    for centre in rng.uniform(-3, 3, 3):
        assert covers(unbiased(np.square, bell, stats.norm(centre), rng, step_size=2)(), 1)
    cases = [
        (unbiased(lambda x, t=t: x > t, bell, stats.norm(), rng, step_size=2), stats.norm.sf(t))
        for t in [*rng.uniform(2, 5, 6), stats.norm.isf(1e-30)]
    ]
    cases.append((unbiased(abs, edge, stats.expon(0, 1e-9), rng), 1))
    wide = stats.norm(np.zeros(50))
    cases.append((unbiased(bell, bell, wide, rng, step_size=0.3, max_steps=500), -25))
    assert silently_wrong(cases) == []


def test_coupled_chains_warn_of_a_density_that_overflows_beside_them(rng):
    def cut(x):
        return -((x - 171) ** 2) / 2 + 0 * math.gamma(x)

    start = stats.uniform(169, 1)
    bounds = partial(perfect.distance_bounds, cut, start, 100, lag=9, rng=rng)
    for call in (unbiased(float, cut, start, rng), bounds):
        assert "OverflowError" in outcome(call)[1][0]
