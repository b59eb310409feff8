"""Answers that are slow or never end, and machines that are busy."""

import contextlib
import os
import subprocess
import sys
import threading
import time
import warnings
from functools import partial

import numba
import numpy as np
import psutil
import pytest
from jupyter_client.manager import start_new_kernel

from mcbook import MonteCarloWarning, exercises, explorers
from mcbook.exercises import compiled_answers, pacing, time_limit

WORDS = {"right": "Right.", "slips": {}, "hints": [], "explanation": ""}
DOUBLING = exercises.computation(lambda k: 2 * k, cases={"k = 1": (1,)}, **WORDS)


@pytest.fixture
def one_second(monkeypatch):
    monkeypatch.setattr(time_limit, "SECONDS_ALLOWED", 1)


def test_a_crowded_machine_does_not_refuse_a_right_answer(one_second):
    def slow(k):
        # Each lasts until the limit has passed twice by the wall's clock, or has half been used.
        wall, own = time.monotonic() + 2, time.thread_time() + 0.5
        while time.monotonic() < wall and time.thread_time() < own:
            pass
        return 2 * k

    with contextlib.ExitStack() as stack:
        if is_pinned := hasattr(os, "sched_setaffinity"):  # Then one processor can be crowded.
            stack.callback(os.sched_setaffinity, 0, cores := os.sched_getaffinity(0))
            os.sched_setaffinity(0, {min(cores)})
        for _ in range(8 if is_pinned else 4 * os.cpu_count()):
            other = stack.enter_context(subprocess.Popen([sys.executable, "-Sc", "while True: 0"]))
            stack.callback(other.kill)
        assert DOUBLING.check(slow).passed


def sleeping(k):
    while k:
        time.sleep(0.05)


def swallowing(k):
    while k:
        with contextlib.suppress(Exception):
            k += 1


@pytest.mark.parametrize("answer", [sleeping, swallowing])
def test_an_endless_loop_is_stopped_and_shown_its_own_line(one_second, answer):
    message = DOUBLING.check(answer).message
    assert "was stopped after 1 seconds, at the line “" in message
    assert f"of {answer.__name__}." in message


@numba.njit
def spin(k):
    while k > 0:
        k = k % 7 + 1
    return k


def test_an_endless_loop_in_compiled_code_is_stopped(one_second):
    before = set(psutil.Process().children())
    # The other process would otherwise import this module in the answer's one second.
    verdict = DOUBLING.check(lambda k, _module=sys.modules[__name__]: spin(k))
    assert "in compiled code, probably at the line “while k > 0:” of spin" in verdict.message
    assert (verdict.passed, set(psutil.Process().children()) - before) == (False, set())


def test_a_compiled_answer_gets_the_verdict_of_a_plain_one(capsys):
    def answer(size, rng):
        print("called")
        u, v = rng.random(size), rng.random(size)
        return np.maximum(u, np.maximum(v - u, 1 - v))

    plain = exercises.check("start-longest-piece", answer)
    printed = capsys.readouterr().out
    assert exercises.check("start-longest-piece", numba.njit(answer)) == plain
    assert (plain.mistake, capsys.readouterr().out) == ("does not sort the cuts", printed)


def test_compiled_code_is_found_however_it_is_reached():
    def compiles(k):
        return numba.njit(lambda j: j)(k)

    def enclosing(inner):
        return lambda k: inner(k)

    table = {"f": spin}
    for answer in (
        spin,
        partial(spin),
        enclosing(spin),
        lambda k, f=spin: f(k),
        lambda k: table["f"](k),
    ):
        assert compiled_answers.compiled_in(answer) == [spin.py_func]
    assert compiled_answers.compiled_in(compiles) == [compiles]
    for exercise in exercises.catalog().values():
        assert compiled_answers.compiled_in(exercise.reference) == []


@pytest.mark.parametrize("decorator", ["", "@numba.njit"])
def test_an_interrupt_in_a_kernel_shows_the_students_line_alone(tmp_path, decorator):
    code = f"""
import numba
from mcbook import exercises
{decorator}
def loop(n):
    while n > 0: n = n % 7 + 1
    return n
def answer(size, rng):
    loop(0)
    threading.Timer(0.2, lambda: open({str(tmp_path / "begun")!r}, "w")).start()
    return loop(size)
import os, pathlib, threading
pathlib.Path({str(tmp_path / "pid")!r}).write_text(str(os.getpid()))
exercises.check("start-longest-piece", answer)
"""
    if decorator:  # No other thread can run beside compiled code.
        code = code.replace("threading.Timer(0.2, lambda: ", "").replace(").start()", "")
    manager, client = start_new_kernel()
    try:
        client.execute(code)
        while not (tmp_path / "begun").exists():
            assert manager.is_alive()
            time.sleep(0.05)
        manager.interrupt_kernel()
        # A kernel that was slow to start has answered several greetings.
        while "traceback" not in (reply := client.get_shell_msg(timeout=60)["content"]):
            assert "protocol_version" in reply
        (line,) = reply["traceback"]
        assert reply["ename"] == "KeyboardInterrupt"
        assert "at the line “while n > 0: n = n % 7 + 1” of loop" in line
        # On Windows, the process that the manager knows only launches the kernel.
        assert psutil.Process(int((tmp_path / "pid").read_text())).children() == []
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def test_a_slider_that_moves_during_a_check_silences_no_warning():
    drawing, checked = threading.Event(), threading.Event()

    def draw(axes, x):
        if x:
            drawing.set()
            checked.wait()
        return {}

    controls = {"x": explorers.slider("x", 0, 1, 0, 1)}
    explorer = explorers.Explorer("", "", controls, lambda figure: figure.add_subplot(), draw)
    hand = threading.Thread(target=explorer.snapshot, kwargs={"x": 1})

    def answer(k):
        hand.start()
        drawing.wait()
        return 2 * k

    filters = list(warnings.filters)
    assert DOUBLING.check(answer).passed
    try:
        with pytest.raises(MonteCarloWarning):  # The tests' own filter makes it an error.
            warnings.warn("heard", MonteCarloWarning, stacklevel=1)
    finally:
        checked.set()
        hand.join()
    assert warnings.filters == filters


def test_early_calls_do_not_hide_an_endless_one_when_the_first_reading_is_late():
    pace = pacing.Pace(calls=3)
    for share in (0.8, 1.1):
        pace.note(share * time_limit.SECONDS_ALLOWED)
    assert "loops never ends" in time_limit.stopped(pace, "").message
