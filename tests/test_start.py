"""start.py, with its subprocesses recorded instead of run. CI runs the real thing."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    for name in ("start.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("start", tmp_path / "start.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.commands, module.failing, module.settings = [], [], {}
    module.real_pip_settings, module.pip_settings = module.pip_settings, dict

    def run(command, folder=None, settings=None):
        module.commands.append([str(word) for word in command[2:]])
        module.settings |= settings or {}
        module.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        module.PYTHON.touch()
        return int(any(word in command for word in module.failing))

    module.run, module.has_pip = run, module.PYTHON.exists
    return module


def programs(start, *arguments):
    start.commands.clear()
    start.main(list(arguments))
    return [command[0] for command in start.commands]


def test_only_the_first_start_installs(start):
    assert programs(start) == ["venv", "pip", "uv", "mcbook"]
    assert programs(start) == ["mcbook"]
    assert start.commands == [["mcbook", "lab"]]


def test_the_tests_install_their_extra_once(start):
    programs(start)
    assert programs(start, "test") == ["pip", "uv", "pytest"]
    assert start.commands[1][-1] == ".[test]"
    assert programs(start, "test") == ["pytest"]
    assert programs(start) == ["mcbook"]


def test_new_constraints_install_again(start):
    programs(start)
    (start.ROOT / "constraints.txt").write_text("numpy==9\n", encoding="utf-8")
    assert programs(start) == ["pip", "uv", "mcbook"]


def test_a_failed_install_is_tried_again(start):
    start.failing = ["pip"]
    with pytest.raises(SystemExit, match=r"(?s)installation failed.*network.*no wheel"):
        programs(start)
    start.failing = []
    assert programs(start) == ["pip", "uv", "mcbook"]


@pytest.mark.parametrize(("failing", "tried"), [("uv>=0.11", ["pip"]), ("uv", ["pip", "uv"])])
def test_pip_alone_will_do(start, failing, tried):
    start.failing = [failing]
    assert programs(start) == ["venv", *tried, "pip", "mcbook"]
    assert start.commands[-2][-4:] == ["-c", "constraints.txt", "-e", "."]


def test_uv_is_sent_to_the_mirror_that_pip_uses(start, tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    (tmp_path / "pip.conf").write_text(
        "[install]\nindex-url = https://ann:secret@mirror.invalid/simple\n"
        "[global]\nindex-url = https://other.invalid\ntrusted-host =\n a.invalid\n b.invalid\n"
    )
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
    monkeypatch.setenv("PIP_CERT", "/my certificates/ca.pem")
    with monkeypatch.context() as patch:
        patch.setattr(start, "PYTHON", sys.executable)
        given = start.real_pip_settings()
    start.pip_settings = lambda: {
        name: given[name] for name in ("index-url", "trusted-host", "cert")
    }
    programs(start)
    assert start.settings["UV_DEFAULT_INDEX"] == "https://ann:secret@mirror.invalid/simple"
    assert start.settings["UV_INSECURE_HOST"] == "a.invalid b.invalid"
    assert start.settings["SSL_CERT_FILE"] == "/my certificates/ca.pem"
    assert "secret" not in str(start.commands)


@pytest.mark.parametrize("setting", ["no-index", "require-hashes", "keyring-provider"])
def test_a_setting_that_uv_would_not_honour_leaves_the_work_to_pip(start, setting):
    start.pip_settings = lambda: {setting: "true"}
    assert programs(start) == ["venv", "pip", "mcbook"]
    assert start.commands[1][-1] == "."


@pytest.mark.parametrize(
    ("given", "passed"),
    [(["init", "my folder"], ["init", "my folder"]), (["--port=9"], ["lab", "--port=9"])],
)
def test_other_arguments_go_to_mcbook(start, given, passed):
    programs(start, *given)
    assert start.commands[-1] == ["mcbook", *passed]


@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without a signal")
def test_ending_it_ends_the_program_that_it_started():
    child = "import os, time; print(os.getpid(), flush=True); time.sleep(60)"
    code = f"import start, sys; start.run([sys.executable, '-c', {child!r}])"
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE) as parent:
        started = int(parent.stdout.readline())
        parent.terminate()
    assert not psutil.pid_exists(started)
