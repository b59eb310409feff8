"""Runs that would take many minutes, interrupted in a real kernel."""

import time
from contextlib import contextmanager

from jupyter_client.manager import start_new_kernel

from mcbook.book.serving import kernel_settings

SET_UP = """
import numba, numpy as np
from mcbook import ising, markov, mcmc, perfect
cold = ising.Ising.grid(64, 64, temperature=1)
torus = ising.Ising.grid(256, 256, temperature=2.27, periodic=True)
stuck = markov.MarkovChain([[1 - 1e-14, 1e-14], [1e-14, 1 - 1e-14]])
slow = numba.njit(lambda x: np.cos(x * np.arange(20_000)).sum() / 1e9 - x * x)
gradient = numba.njit(lambda x: -2 * x)
"""

#: With n = 1 each of these is short, and compiles what the long one needs.
RUNS = [
    "ising.simulate(torus, n)",
    "ising.simulate(torus, n, method='wolff')",
    "ising.perfect_sample(cold, 1, max_steps=n**2)",
    "ising.perfect_sample(cold, 1, method='fill', max_steps=n**2)",
    "ising.perfect_sample(torus, min(n, 999), method='random_cluster', max_steps=n**2)",
    "perfect.cftp(stuck, 1, max_steps=n**2)",
    "perfect.hard_core(torus.couplings, 50, 2, max_steps=n**2)",
    "perfect.fill(stuck, 1, max_steps=n * 100)",
    "mcmc.metropolis(slow, 0, n)",
    "mcmc.hmc(slow, gradient, 0, n, step_size=0.1, leapfrog_steps=5)",
    "mcmc.sample(slow, 0, n, gradient=gradient, warmup=0)",
    "mcmc.sample(lambda x: -x * x, 0, n, warmup=0)",
]


@contextmanager
def prepared_kernel():
    manager, client = start_new_kernel(**kernel_settings())
    try:
        assert client.execute_interactive(SET_UP, timeout=120)["content"]["status"] == "ok"
        yield manager, client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def briefly(kernel, run):
    """The status of the short version."""
    code = f"n = 1\ntry: {run}\nexcept RuntimeError: pass"
    return kernel[1].execute_interactive(code, output_hook=id, timeout=120)["content"]["status"]


def interrupt(kernel, run):
    """The name of the error that ends the long version, and the seconds that it took to come."""
    manager, client = kernel
    briefly(kernel, run)
    client.execute(f"n = 10**7\nprint(flush=True)\n{run}", stop_on_error=False)
    while client.get_iopub_msg(timeout=60)["msg_type"] != "stream":
        pass
    time.sleep(1)
    began = time.perf_counter()
    manager.interrupt_kernel()
    return client.get_shell_msg(timeout=60)["content"].get("ename"), time.perf_counter() - began
