import subprocess
import sys

import pytest
from long_runs import RUNS, briefly, interrupt, prepared_kernel


@pytest.fixture(scope="module")
def kernel():
    with prepared_kernel() as started:
        yield started


@pytest.mark.parametrize("run", RUNS)
def test_a_long_run_stops_and_the_kernel_goes_on(kernel, run):
    assert interrupt(kernel, run)[0] == "KeyboardInterrupt"
    assert briefly(kernel, run) == "ok"


BOMBARDED = """
import os, signal
import numba, numpy as np
from mcbook._support.compiling import taking_functions
from mcbook.mcmc._fast import walks
loop, f = taking_functions(walks.for_numba, np.zeros(1)), numba.njit(lambda x: -x[0] ** 2)
arguments = f, np.zeros(1), 0.0, np.zeros((2, 1)), np.zeros(2), np.zeros((2, 1))
loop(*arguments)
signal.signal(signal.SIGINT, signal.default_int_handler)
sent = []
signal.signal(signal.SIGALRM, lambda *_: (sent.append(1), os.kill(os.getpid(), signal.SIGINT)))
for _ in range(300):
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.001)
        while not sent:
            loop(*arguments)
        sum(k for k in range(10**7))
        raise SystemExit("an interrupt was lost")
    except KeyboardInterrupt:
        sent.clear()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl+C")
def test_no_interrupt_is_lost_on_the_way_into_a_compiled_loop():
    assert subprocess.run([sys.executable, "-c", BOMBARDED]).returncode == 0
