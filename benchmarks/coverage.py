"""How often the stated errors cover the exact answers of the textbook models, over many seeds."""

from collections.abc import Iterator

import numpy as np
from textbook_models import MODELS
from textbook_runs import outcome

from benchmarks.timing import Row

COLUMNS = (
    "method",
    "runs",
    "warned",
    "evidence within 1.96",
    "worst",
    "means within 1.96",
    "worst",
)
_SEEDS = {"tempering": 12, "annealed_importance": 1, "posterior": 3, "sample": 3}


def _covered(errors: list[float]) -> tuple[str, str]:
    sizes = np.abs(errors)
    return (f"{np.mean(sizes < 1.96):.1%}", f"{sizes.max():.1f}") if errors else ("", "")


def rows() -> Iterator[Row]:
    """The errors are in units of the stated ones, and are those of the runs that did not warn."""
    for method, seeds in _SEEDS.items():
        runs = [
            outcome(method, make(), np.random.default_rng([1, k, seed]))
            for k, make in enumerate(MODELS.values())
            for seed in range(seeds)
        ]
        silent = [run for run in runs if not run.said]
        evidences = [error for run in silent for error in run.evidence]
        means = [error for run in silent for error in run.means]
        counts = str(len(runs)), str(len(runs) - len(silent))
        yield f"`{method}`", *counts, *_covered(evidences), *_covered(means)
