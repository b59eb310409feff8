"""Chains in plain Python, shared among processes."""

import os
import sys
import threading
import time

import numpy as np
import psutil
import pytest

from mcbook import MonteCarloWarning, mcmc
from mcbook._support import parallel

pytestmark = pytest.mark.filterwarnings("ignore::mcbook.MonteCarloWarning")


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    monkeypatch.setattr(parallel, "_SECONDS_TO_JUDGE", 0)
    monkeypatch.setattr(parallel, "_SECONDS_WORTH_SHARING", 0)
    monkeypatch.setenv("MCBOOK_CORES", "3")


def alone(monkeypatch, *arguments, **settings):
    with monkeypatch.context() as patch:
        patch.setenv("MCBOOK_CORES", "1")
        return mcmc.sample(*arguments, **settings)


@pytest.mark.parametrize("gradient", [False, True], ids=["walk", "no-u-turn"])
def test_other_processes_give_the_same_draws_and_then_end(gradient, tmp_path, monkeypatch):
    seen = set()

    def density(x):
        if os.getpid() not in seen:
            seen.add(os.getpid())
            (tmp_path / str(os.getpid())).touch()
        return -np.sum(x**4) / 4

    settings = {"gradient": lambda x: -(x**3), "rng": 0} if gradient else {"rng": 0}
    shared = mcmc.sample(density, [1, 2], 300, **settings)
    others = {int(each.name) for each in tmp_path.iterdir()} - {os.getpid()}
    assert others
    assert not any(map(psutil.pid_exists, others))
    single = alone(monkeypatch, density, [1, 2], 300, **settings)
    assert np.array_equal(shared.draws, single.draws)
    assert np.array_equal(shared.diverged, single.diverged)


@pytest.mark.parametrize("trouble", ["cannot be sent", "raises there", "dies there"])
def test_a_chain_that_fails_elsewhere_is_run_here(trouble, monkeypatch):
    home, baggage = os.getpid(), threading.Lock() if trouble == "cannot be sent" else None

    def density(x):
        if os.getpid() != home or baggage is x:
            os._exit(1) if trouble == "dies there" else [][0]
        return -(x**2) / 2

    found = mcmc.sample(density, 0, 200, rng=0)
    assert np.array_equal(found.draws, alone(monkeypatch, density, 0, 200, rng=0).draws)


def test_a_density_with_its_own_random_numbers_stays_here(monkeypatch):
    def noisy():
        noise = np.random.default_rng(1)
        return lambda x: -(x**2) / 2 + noise.normal() / 100

    found = mcmc.sample(noisy(), 0, 200, rng=0)
    assert np.array_equal(found.draws, alone(monkeypatch, noisy(), 0, 200, rng=0).draws)


def test_an_improper_target_is_still_named():
    with pytest.warns(MonteCarloWarning, match="improper"):
        mcmc.sample(lambda x: -(x[0] ** 2), [0, 0], 200, rng=0)


def test_no_process_of_any_kind_is_left(tmp_path):
    def density(x):
        (tmp_path / str(os.getpid())).touch() if x == 0 or x > 1.5 else None
        return -(x**2) / 2

    before = set(psutil.Process().children(recursive=True))
    mcmc.sample(density, 0, 300, rng=0)
    assert len(list(tmp_path.iterdir())) > 1
    assert set(psutil.Process().children(recursive=True)) <= before


ENDLESS = """
import os
from mcbook._support.worker import Worker
def endless():
    open(os.environ["SIGN"], "w").close()
    while True: pass
Worker().call(endless)
"""


def test_a_worker_ends_when_its_parent_is_killed(tmp_path):
    sign = tmp_path / "begun"
    parent = psutil.Popen([sys.executable, "-c", ENDLESS], env=os.environ | {"SIGN": str(sign)})
    while not sign.exists():
        assert parent.poll() is None
        time.sleep(0.05)
    workers = parent.children(recursive=True)
    parent.kill()
    parent.wait()
    for _ in range(600):
        if not (left := [each for each in workers if is_alive(each)]):
            break
        time.sleep(0.05)
    for each in left:
        each.kill()
    assert workers
    assert not left


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
