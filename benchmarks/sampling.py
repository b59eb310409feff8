"""mcmc.sample beside emcee and NumPyro: the time for one effective draw, warm-up counted.

The effective size is the smallest bulk size of any coordinate, by one estimator for all sides.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import posteriors

from benchmarks.timing import COMPARISON, Row, compared
from mcbook import data, diagnostics

COLUMNS = COMPARISON
PROBLEMS: dict[str, Any] = {
    "regression": lambda: posteriors.regression(correlation=0.99)[0],
    "eight schools": posteriors.eight_schools,
    "O-rings": posteriors.o_rings,
}


def _cost(run: Callable[[], Any]) -> float:
    began = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        draws = np.asarray(run())
    return (time.perf_counter() - began) / float(diagnostics.ess(draws).min())


def _emcee(problem: Any, seed: int) -> Any:
    import emcee

    dim = len(problem.start)
    sampler = emcee.EnsembleSampler(32, dim, problem.log_density)
    sampler.random_state = np.random.RandomState(seed).get_state()
    sampler.run_mcmc(problem.start + 0.1 * np.random.default_rng(seed).normal(size=(32, dim)), 5000)
    return sampler.get_chain(discard=1000).swapaxes(0, 1)


def _ours(log_density: Any, gradient: Any, start: Any, steps: int, seed: int) -> Any:
    from mcbook import mcmc

    return mcmc.sample(log_density, start, steps, gradient=gradient, rng=seed)


def _in_jax(name: str) -> Callable[[Any], Any]:
    import jax.numpy as jnp

    if name == "regression":
        _, design, y = posteriors.regression(correlation=0.99)
        return lambda x: (
            -200 * x[-1] - jnp.sum((y - design @ x[:-1]) ** 2) * jnp.exp(-2 * x[-1]) / 2
        )
    if name == "O-rings":
        flights = data.load("orings")
        t, sign = (flights["fahrenheit"] - 70) / 10, 1.0 - 2 * flights["damaged"]
        return lambda x: -jnp.logaddexp(0, sign * (x[0] + x[1] * t)).sum() - x @ x / 50

    def schools(x: Any) -> Any:
        misfit = (posteriors.EFFECTS - x[0] - jnp.exp(x[1]) * x[2:]) / posteriors.ERRORS
        squares = misfit @ misfit + x[2:] @ x[2:] + x[0] ** 2 / 25
        return x[1] - squares / 2 - jnp.log1p(jnp.exp(2 * x[1]) / 25)

    return schools


def cold_and_warm(side: str, name: str) -> None:
    """Print the costs of a process's first run, imports and compilation counted, and its second."""
    problem, made = PROBLEMS[name](), dict[str, Any]()

    def course_side() -> Any:
        import numba

        if not made:
            made["functions"] = [numba.njit(each) for each in problem[:2]]
        log_density, gradient = made["functions"]
        return _ours(log_density, gradient, problem.start, 2000, 0)

    def peer_side() -> Any:
        import jax
        import numpyro

        if not made:
            numpyro.enable_x64()
            numpyro.set_host_device_count(4)
            log_density = _in_jax(name)
            kernel = numpyro.infer.NUTS(potential_fn=lambda x: -log_density(x), dense_mass=True)
            settings = {"num_warmup": 600, "num_samples": 2000, "num_chains": 4}
            made["run"] = numpyro.infer.MCMC(kernel, **settings, progress_bar=False)
        made["run"].run(jax.random.PRNGKey(0), init_params=np.tile(problem.start, (4, 1)))
        return made["run"].get_samples(group_by_chain=True)

    print(json.dumps([_cost(course_side if side == "mcbook" else peer_side) for _ in range(2)]))


def _process(side: str, name: str, **environment: str) -> list[float]:
    code = f"from benchmarks.sampling import cold_and_warm; cold_and_warm({side!r}, {name!r})"
    output = subprocess.check_output([sys.executable, "-c", code], env=os.environ | environment)
    return list(json.loads(output))


def rows() -> Iterator[Row]:
    for name, make in PROBLEMS.items():
        problem = make()
        sides = [
            partial(_ours, problem.log_density, None, problem.start, 5000),
            partial(_emcee, problem),
        ]
        course_side, peer_side = (
            statistics.median(_cost(partial(s, k)) for k in range(3)) for s in sides
        )
        yield compared(f"{name}, plain Python, no gradient", "emcee", course_side, peer_side)
    for name in PROBLEMS:
        with tempfile.TemporaryDirectory() as empty:
            first, _ = _process("mcbook", name, NUMBA_CACHE_DIR=empty)
            cold, warm = _process("mcbook", name, NUMBA_CACHE_DIR=empty)
        their_cold, their_warm = _process("numpyro", name)
        yield compared(f"{name}, compiled, first run ever", "NumPyro, cold", first, their_cold)
        yield compared(f"{name}, compiled, new process", "NumPyro, cold", cold, their_cold)
        yield compared(f"{name}, compiled, second run", "NumPyro, second run", warm, their_warm)
