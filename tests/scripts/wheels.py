"""Check that the pinned installation needs no compiler on any platform that the README names.

    python tests/scripts/wheels.py

It resolves the requirements with uv, for wheels alone. Nothing is installed or run.
"""

import itertools
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).parents[2]
PYTHONS = ["3.11", "3.12", "3.13"]
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "aarch64-apple-darwin",
    "x86_64-apple-darwin",
    "x86_64-pc-windows-msvc",
]


def resolve(platform, python):
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--system-certs"]
    command += ["-c", "constraints.txt", "--only-binary", ":all:", "--no-annotate", "--no-header"]
    command += ["--python-platform", platform, "--python-version", python]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": "14.0"}
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def main():
    failures, targets = 0, list(itertools.product(PLATFORMS, PYTHONS))
    with ThreadPoolExecutor(len(PLATFORMS)) as pool:
        results = list(pool.map(lambda target: resolve(*target), targets))
    for (platform, python), result in zip(targets, results, strict=True):
        pins = [line for line in result.stdout.split() if line.startswith(("numpy=", "numba="))]
        print(f"{platform:<24} {python}  {result.stderr if result.returncode else ' '.join(pins)}")
        failures += bool(result.returncode)
    return failures


if __name__ == "__main__":
    sys.exit(main())
