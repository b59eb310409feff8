"""Run the named parts, or all of them, and print their tables in Markdown."""

import argparse
import platform
from importlib import import_module, metadata

PARTS = (
    "browser",
    "waking",
    "first_start",
    "decks",
    "redraws",
    "library",
    "sampling",
    "models",
    "populations",
    "evidence",
    "coverage",
    "alone",
    "chapters",
    "growth",
    "marking",
    "sheets",
    "printing",
)
_VERSIONS = (
    "numpy",
    "scipy",
    "numba",
    "matplotlib",
    "mcising",
    "emcee",
    "quantecon",
    "arviz",
    "numpyro",
    "pymc",
    "dynesty",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python start.py benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    try:
        versions = ", ".join(f"{name} {metadata.version(name)}" for name in _VERSIONS)
    except metadata.PackageNotFoundError as error:
        parser.error(f"{error.name} is missing; run `pip install -e '.[benchmark]'`")
    print(f"{platform.platform(terse=True)}, Python {platform.python_version()}, {versions}")
    from benchmarks.timing import table

    heading = None
    for part in parts:
        module = import_module(f"benchmarks.{part}")
        if heading != module.COLUMNS:
            heading = module.COLUMNS
            print(f"\n{table(heading)}\n{table(['---'] * len(heading))}")
        for row in module.rows():
            print(table(row), flush=True)


main()
