"""A digest of which answers pass an exercise. It follows values, and never the text of any code.

The build compares it with the last one, and the keys of sheets store it, so the recipe is fixed.
"""

import hashlib
import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook.exercises.exercise import Exercise
from mcbook.markov import MarkovChain


def _written(value: Any) -> str:
    if isinstance(value, MarkovChain):
        value = value.matrix
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, numbers.Real):
        return f"{float(value):z.7g}"  # The last digits differ between processors.
    if isinstance(value, list | tuple | dict):
        return f"[{' '.join(map(_written, value.items() if isinstance(value, dict) else value))}]"
    return ascii(value) if isinstance(value, str) else type(value).__name__


def rounded(values: ArrayLike, least: float) -> Any:
    """Computed numbers as ``terms``: without their rounding errors, and 0 if below ``least``."""
    return np.where(np.abs(values) < least, 0, values).astype(np.float32)


def answer_digest(exercise: Exercise) -> str:
    """Of the right answer, if that is a value, and of the ``terms``."""
    terms = exercise.terms() if callable(exercise.terms) else exercise.terms
    right = None if callable(exercise.reference) else exercise.reference
    return hashlib.sha256(_written((right, *terms)).encode()).hexdigest()[:8]
