"""Every sampler takes a user's target in the same way."""

import math
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from scipy import special, stats

from mcbook import MonteCarloWarning, mcmc, perfect

SAMPLERS = {
    "metropolis": lambda f, g, x, step: mcmc.metropolis(f, x, 4000, step_size=step, rng=1),
    "mala": lambda f, g, x, step: mcmc.mala(f, g, x, 4000, step_size=step, rng=1),
    "hmc": lambda f, g, x, step: mcmc.hmc(
        f, g, x, 4000, step_size=step / 2, leapfrog_steps=3, rng=1
    ),
    "tempering": lambda f, g, x, step: mcmc.parallel_tempering(
        f, x, 4000, temperatures=[1, 2], step_size=step, rng=1
    ),
    "sample": lambda f, g, x, step: mcmc.sample(f, x, 1000, rng=1),
    "nuts": lambda f, g, x, step: mcmc.sample(f, x, 1000, gradient=g, rng=1),
}
each_sampler = pytest.mark.parametrize("name", SAMPLERS)


@each_sampler
def test_an_overflow_that_cuts_the_target_off_is_warned_of(name):
    def f(a):
        return a * math.log(165) - math.log(math.gamma(a)) if a > 0 else -math.inf

    with pytest.warns(MonteCarloWarning, match="OverflowError at .* beside the draws"):
        SAMPLERS[name](f, lambda a: math.log(165) - special.digamma(a), 160.0, 12.0)


@pytest.mark.parametrize("name", ["metropolis", "tempering"])
def test_a_wild_proposal_that_overflows_is_refused_in_silence(name):
    draws = SAMPLERS[name](lambda x: -math.exp(x * x), None, 0.0, 15.0).draws
    assert np.abs(draws).max() < 2


@each_sampler
@pytest.mark.parametrize("root", [math.sqrt, math.log, lambda x: math.acosh(1 + x)])
def test_a_domain_error_names_the_point(name, root):
    with pytest.raises(ValueError, match="log_density is nan at"):
        SAMPLERS[name](lambda x: 0 * root(x) - x * x / 2, lambda x: -x, 1.0, 1.0)


@each_sampler
def test_a_dict_start_lets_the_functions_use_its_names(name):
    by_name = SAMPLERS[name](
        lambda t: -(t["a"] ** 2 + (t["b"] - 3) ** 2) / 2,
        lambda t: {"b": 3 - t["b"], "a": -t["a"]},
        {"a": 0, "b": 1},
        1.0,
    )
    by_place = SAMPLERS[name](
        lambda t: -(t[0] ** 2 + (t[1] - 3) ** 2) / 2, lambda t: [-t[0], 3 - t[1]], [0, 1], 1.0
    )
    assert np.array_equal(by_name.draws, by_place.draws)


def test_proposals_and_conditionals_get_the_names_too():
    def proposal(t, rng):
        t["b"] += rng.normal()
        return t, 0.0

    def f(t):
        return -(t["b"] ** 2)

    start = {"a": 5, "b": 0}
    conditionals = [lambda t, rng: t["a"], mcmc.metropolis_conditional(f, 1)]
    for run in (
        mcmc.metropolis(f, start, 50, proposal=proposal, rng=1),
        mcmc.gibbs(conditionals, start, 50, rng=1),
    ):
        assert np.ptp(run.draws, axis=0).astype(bool).tolist() == [False, True]


def test_coupled_chains_that_start_outside_the_support_say_so():
    with pytest.raises(ValueError, match="never found the support"):
        perfect.unbiased(
            abs, lambda x: -x if x > 0 else -math.inf, stats.norm(-50), 9, max_steps=99, rng=1
        )


def test_a_killed_run_leaves_no_worker(tmp_path):
    code = f"""
import os
from mcbook import mcmc
parent = os.getpid()
def f(x):
    if os.getpid() != parent:
        open({str(tmp_path / "begun")!r}, "w").close()
    return -x * x
os.environ["MCBOOK_CORES"] = "2"
mcmc.sample(f, 0.0, 10**7)
"""
    with psutil.Popen([sys.executable, "-c", code], stderr=subprocess.DEVNULL) as run:
        while not (tmp_path / "begun").exists():
            assert run.poll() is None
            time.sleep(0.05)
        workers = run.children(recursive=True)
        run.kill()
    _, alive = psutil.wait_procs(workers, timeout=20)
    assert workers
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
