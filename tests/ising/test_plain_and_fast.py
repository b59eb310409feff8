"""The fast paths read the same random numbers as the plain algorithms, so they must agree."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from mcbook import ising
from mcbook.ising import Ising, exact_samples, propp_wilson

MODELS = {
    "torus": Ising.grid(8, 8, temperature=3.5, periodic=True),
    "field": Ising.grid(3, 5, temperature=2.5, field=-0.4),
    "no bonds": Ising(np.zeros((3, 3))),
    "uneven": Ising(np.add.outer(*[np.arange(6) / 20] * 2) * (1 - np.eye(6))),
}


@pytest.mark.parametrize("method", ["wolff", "swendsen_wang"])
@pytest.mark.parametrize("field", [0, 0.3])
def test_cluster_moves(method, field, monkeypatch, rng):
    couplings = np.triu(rng.normal(size=(30, 30)) * (rng.random((30, 30)) < 0.15), 1)
    model = Ising(couplings + couplings.T, field, temperature=1.5)
    fast = ising.simulate(model, 300, method=method, rng=1)
    monkeypatch.setenv("MCBOOK_PLAIN", "1")
    assert np.array_equal(ising.simulate(model, 300, method=method, rng=1).energy, fast.energy)


@pytest.mark.parametrize("method", exact_samples.METHODS)
@pytest.mark.parametrize("model", MODELS)
def test_exact_samples(method, model, monkeypatch):
    fast = ising.perfect_sample(MODELS[model], 40, method=method, rng=1)
    monkeypatch.setenv("MCBOOK_PLAIN", "1")
    plain = ising.perfect_sample(MODELS[model], 40, method=method, rng=1)
    assert np.array_equal(plain.samples, fast.samples)
    assert np.array_equal(plain.times, fast.times)


def test_the_switch_reaches_the_plain_code_at_any_size(monkeypatch):
    model, right, looks = Ising.grid(40, 40, temperature=5), propp_wilson.attempt, []
    monkeypatch.setattr(propp_wilson, "attempt", lambda *it: looks.append(it[-1]) or right(*it))
    fast = ising.perfect_sample(model, 1, rng=1)
    assert not looks
    monkeypatch.setenv("MCBOOK_PLAIN", "1")
    assert np.array_equal(ising.perfect_sample(model, 1, rng=1).samples, fast.samples)
    assert 2 * sum(looks) == fast.times[0]


EVERYTHING = """
import json
import numpy as np
from mcbook import ising, markov, mcmc, perfect, variates
found, chain = [], markov.holding_walk(4)
for field in (0, 0.2):
    model = ising.Ising.grid(4, 6, temperature=3, field=field)
    for method in ("metropolis", "heat_bath", "wolff", "swendsen_wang"):
        found.append(ising.simulate(model, 5, method=method, rng=1).spins)
    for method in ("cftp", "fill", "random_cluster"):
        found.append(ising.perfect_sample(model, 3, method=method, rng=1).samples)
found.append(ising.wolff_cluster(model, np.ones((4, 6)), 3, rng=1))
found += [each(chain, 5, rng=1).samples for each in (perfect.cftp, perfect.fill, perfect.read_once)]
found.append(perfect.hard_core(1 - np.eye(3), 0.5, 5, rng=1).samples)
found += [chain.simulate(9, 0, rng=1), variates.AliasTable([1, 2, 3]).sample(9, rng=1)]
found += [chain.stationary.round(9), chain.hitting_times([0]).round(9)]
bell, slope = lambda x: -x @ x / 2, lambda x: -x
found += [mcmc.metropolis(bell, [0, 1], 99, rng=1).draws]
found += [mcmc.mala(bell, slope, [0, 1], 9, step_size=0.5, rng=1).draws]
found += [mcmc.hmc(bell, slope, [0, 1], 9, step_size=0.5, leapfrog_steps=3, rng=1).draws]
said = json.dumps([each.tolist() for each in found])
"""


def test_the_plain_code_runs_with_numba_switched_off():
    torus = "ising.Ising.grid(8, 8, temperature=2, periodic=True)"
    more = f"\nfor m in ising.dynamics.METHODS: ising.simulate({torus}, 2, method=m)\nprint(said)"
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", EVERYTHING + more]
    said = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    exec(EVERYTHING, compiled := {})
    assert json.loads(said) == json.loads(compiled["said"])
