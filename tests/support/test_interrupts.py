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
