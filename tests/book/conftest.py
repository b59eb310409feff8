import contextlib
from functools import cache
from types import SimpleNamespace

import pytest

from mcbook.book.marking import marker, running


@pytest.fixture(scope="module")
def kept_runner():
    with contextlib.ExitStack() as stack:

        @cache
        def with_limits(limits):
            runner = stack.enter_context(running.Runner(limits))
            return contextlib.nullcontext(SimpleNamespace(run=runner.run, stop=lambda: None))

        yield with_limits


@pytest.fixture
def one_server_of_kernels(kept_runner, one_core, monkeypatch):
    """A module's markings share it, since it takes seconds to start. Every kernel is still new."""
    monkeypatch.setattr(marker, "Runner", kept_runner)
