"""How fast the powers of a transition matrix approach the stationary law.

Levin and Peres (2017). Sections 8.3 and 8.4 of the course.
"""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from mcbook._support.running import Progress, chunks
from mcbook.typing import Floats

_MOST_SQUARINGS = 62


def _product(first: Floats, second: Floats) -> Floats:
    """Multiply and rescale the rows, whose rounding errors would double with each squaring."""
    product = first @ second
    product /= product.sum(axis=1, keepdims=True)
    return product


def power(matrix: Floats, k: int) -> Floats:
    """The k-step transition matrix, by repeated squaring."""
    if k == 0:
        return np.eye(len(matrix))
    result = matrix.copy()
    digits = f"{k:b}"[1:]
    with Progress(len(digits), "squarings") as progress:
        for digit in digits:
            result = _product(result, result)
            if digit == "1":
                result = _product(result, matrix)
            progress.advance(1)
    return result


def _to_the_law(rows: Floats, law: Floats) -> float:
    return float(np.abs(rows - law).sum(axis=1).max() / 2)


def _between_rows(rows: Floats, law: Floats) -> float:
    pieces = chunks(len(rows), "rows")
    return max(float(cdist(rows[k], rows[k.start :], "cityblock").max()) / 2 for k in pieces)


def _separation(rows: Floats, law: Floats) -> float:
    return float(1 - (rows[:, law > 0] / law[law > 0]).min())


KINDS = {"total_variation": _to_the_law, "pairwise": _between_rows, "separation": _separation}


def worst_distance(rows: Floats, law: Floats, kind: str) -> float:
    """d, d̄ or s, for the rows of a power of the matrix."""
    return min(1.0, max(0.0, KINDS[kind](rows, law)))


def mixing_time(matrix: Floats, law: Floats, eps: float, kind: str) -> int:
    """The first k at which the worst distance is at most eps.

    The distance never increases, so square until it is small enough, then bisect.
    """

    def mixed(rows: Floats) -> bool:
        # The margin lets a distance that equals eps count, whichever way it was rounded.
        return worst_distance(rows, law, kind) <= eps * (1 + 1e-12)

    steps, rows, squares = 0, np.eye(len(matrix)), [matrix]
    if mixed(rows):
        return 0
    with Progress(None, "products") as progress:
        while not mixed(squares[-1]):
            if len(squares) > _MOST_SQUARINGS:
                raise RuntimeError(
                    f"the distance is still above eps={eps:g} after 2**{_MOST_SQUARINGS} steps; "
                    "the chain is all but reducible, or eps is below rounding error (about 1e-15)"
                )
            squares.append(_product(squares[-1], squares[-1]))
            progress.advance(1)
        for exponent in reversed(range(len(squares) - 1)):
            further = _product(rows, squares[exponent])
            if not mixed(further):
                steps, rows = steps + 2**exponent, further
            progress.advance(1)
    return steps + 1


def spectral_gap(matrix: Floats, is_reversible: bool) -> tuple[float, str]:
    """The gap, and any reason to doubt it."""
    if is_reversible:
        # This symmetric matrix is similar to P, and its eigenvalues are well conditioned.
        gap = shaken = _gap(np.linalg.eigvalsh(np.sqrt(matrix) * np.sqrt(matrix.T)))
    else:
        tremor = 1 + 1e-13 * np.random.default_rng(0).uniform(-1, 1, matrix.shape)
        gap, shaken = (_gap(np.linalg.eigvals(each)) for each in (matrix, matrix * tremor))
    if gap < 1e-11:
        return gap, "the spectral gap is below 1e-11, and is lost in the eigenvalues' rounding"
    if abs(shaken - gap) > max(1e-4 * gap, 1e-12):
        return gap, f"the spectral gap moves to {shaken:.6g} if the matrix's 13th digits change"
    return gap, ""


def _gap(eigenvalues: Any) -> float:
    return max(0.0, 1 - float(np.sort(np.abs(eigenvalues))[:-1].max(initial=0.0)))
