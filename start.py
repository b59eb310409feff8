"""Install the course into .venv beside this file, then start it.

    python start.py              open the course in JupyterLab
    python start.py test         run the tests; further arguments go to pytest
    python start.py test --quick run a part of them that touches every package, with no browser
    python start.py benchmark    time the library and the explorers beside their peers
    python start.py ARGUMENTS    run `mcbook ARGUMENTS`

This file needs only the standard library.
"""

from __future__ import annotations

import ast
import contextlib
import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST, NEWEST_PINNED = (3, 11), (3, 13)
FAILED = """The installation failed, as pip says above.
If pip could not connect, check the network, and start again.
If it tried to build a package, or found no version of one, then that package has no wheel for
this Python on this machine. Try a 64-bit Python 3.12, or `conda env create -f environment.yml`."""
# Windows allows a path 260 characters, and JupyterLab's own files take the rest.
LONGEST_ROOT = 97
LONG_PATH = (
    "\nThis folder's path may also be too long for Windows. Move it nearer the drive's root."
)

# uv installs in a fraction of pip's time, but does not read pip's settings. These are its names
# for them, with the separator of each list. The environment keeps a password off the command line.
FOR_UV = {
    "index-url": ("UV_DEFAULT_INDEX", " "),
    "extra-index-url": ("UV_INDEX", " "),
    "find-links": ("UV_FIND_LINKS", ","),
    "trusted-host": ("UV_INSECURE_HOST", " "),
    "constraint": ("UV_CONSTRAINT", " "),
    "timeout": ("UV_HTTP_TIMEOUT", " "),
    "default-timeout": ("UV_HTTP_TIMEOUT", " "),
    "cert": ("SSL_CERT_FILE", " "),
    "client-cert": ("SSL_CLIENT_CERT", " "),
    "proxy": ("ALL_PROXY", " "),
}
# These change nothing about what is installed. With any other setting, pip does the work itself.
HARMLESS = {
    "break-system-packages",
    "cache-dir",
    "compile",
    "disable-pip-version-check",
    "format",
    "no-cache-dir",
    "no-color",
    "no-compile",
    "no-input",
    "no-warn-script-location",
    "prefer-binary",
    "progress-bar",
    "quiet",
    "require-virtualenv",
    "retries",
    "root-user-action",
    "verbose",
}


def run(
    command: list[str | Path], folder: Path | None = None, settings: dict[str, str] | None = None
) -> int:
    """Run a program to its end. Ctrl+C and `kill` reach it too, and it decides when to stop."""
    with subprocess.Popen(command, cwd=folder, env=os.environ | (settings or {})) as process:
        before = signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        while process.returncode is None:
            with contextlib.suppress(KeyboardInterrupt):
                process.wait()
        signal.signal(signal.SIGTERM, before)
        return process.returncode


def has_pip() -> bool:
    """Whether .venv was completed, and its Python still exists."""
    try:
        probe = subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True, check=False)
    except OSError:
        return False
    return probe.returncode == 0


def pip_settings() -> dict[str, str]:
    """What `pip install` would take from its files and the environment, such as a mirror."""
    listed = subprocess.run(
        [PYTHON, "-m", "pip", "config", "list"], capture_output=True, text=True, check=False
    )
    pairs = [line.partition("=")[::2] for line in listed.stdout.splitlines()]
    return {
        name.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")
        for name, value in pairs
        if name.startswith(section)
    }


def install_with_uv(wanted: list[str]) -> bool:
    """Whether uv could be had, and installed these from wherever pip would have."""
    given = pip_settings()
    if given.keys() - FOR_UV.keys() - HARMLESS:
        return False
    if run([PYTHON, "-m", "pip", "install", "--quiet", "--only-binary", ":all:", "uv>=0.11"]):
        return False
    settings = {"UV_INDEX_STRATEGY": "unsafe-best-match", "UV_SYSTEM_CERTS": "1"}  # As pip does.
    for name in given.keys() & FOR_UV.keys():
        variable, separator = FOR_UV[name]
        settings[variable] = given[name] if "cert" in name else separator.join(given[name].split())
    command: list[str | Path] = [PYTHON, "-m", "uv", "pip", "install", "--python", PYTHON, *wanted]
    return run(command, ROOT, settings) == 0


def install(extra: str) -> None:
    """Install the course and an extra, unless that was done from these very files."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"mcbook-{extra or 'course'}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == digest:
        return
    print(f"Installing into {VENV}. This is done once.", flush=True)
    if not has_pip() and run([sys.executable, "-m", "venv", "--clear", VENV]):
        sys.exit("Could not make .venv. On Debian or Ubuntu, install the package python3-venv.")
    pins = ["-c", "constraints.txt"] if sys.version_info[:2] <= NEWEST_PINNED else []
    wanted = [*pins, "-e", f".[{extra}]" if extra else "."]
    if not install_with_uv(wanted) and run(
        [PYTHON, "-m", "pip", "install", "--no-compile", *wanted], ROOT
    ):
        sys.exit(FAILED + (LONG_PATH if os.name == "nt" and len(str(ROOT)) > LONGEST_ROOT else ""))
    # This is written in UTF-8, which Python 3.11 on Windows misreads: C:\Users\Zoé would be lost.
    for pointer in VENV.glob("Lib/site-packages/*mcbook.pth") if os.name == "nt" else []:
        pointer.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", encoding="ascii")
    if extra == "benchmark":  # It asks for an older numpy, but runs on the course's.
        run([PYTHON, "-m", "pip", "install", "--no-deps", "particles==0.4"])
    for done in (stamp, VENV / "mcbook-course.installed"):
        done.write_text(digest, encoding="utf-8")


def main(arguments: list[str]) -> int:
    """Install what the arguments need, and act on them."""
    if sys.version_info[:2] < OLDEST:
        sys.exit(f"mcbook needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    # The installation compiles nothing, so each module must be kept when it is first imported.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if arguments[:1] == ["test"]:
        install("test")
        # loadscope keeps the cells of one notebook together, in one kernel.
        sharing = ["-n", "2", "--dist", "loadscope", "--no-loadscope-reorder"]
        given = ["@tests/quick.txt" if each == "--quick" else each for each in arguments[1:]]
        return run([PYTHON, "-m", "pytest", *sharing, *given], ROOT)
    if arguments[:1] == ["benchmark"]:
        install("benchmark")
        return run([PYTHON, "-m", "benchmarks", *arguments[1:]], ROOT)
    install("")
    if not arguments or arguments[0].partition("=")[0] in ("--no-browser", "--port", "--course"):
        arguments = ["lab", *arguments]
    return run([PYTHON, "-m", "mcbook", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
