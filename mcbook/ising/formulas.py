"""Exact answers for the square lattice with coupling 1 and no field."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from mcbook._support import checks
from mcbook.typing import Floats

CRITICAL_TEMPERATURE = 2 / math.log(1 + math.sqrt(2))
#: Below this 1 / T, the terms of the closed forms cancel, and a series is the more accurate.
_HOT = 2e-4


@dataclass(frozen=True, kw_only=True)
class Thermal:
    """The mean energy and the specific heat, both per site."""

    energy: float
    specific_heat: float


def _inverse(temperature: float) -> float:
    # Colder than this, the answers are the ground state's to every digit, and sinh overflows.
    return min(1 / checks.positive("temperature", temperature), 20.0)


def _when_hot(k: float, side: int = 5) -> Thermal:
    """From log Z / N = log 2 + k² + (2 / side) k^side + ..., whose last term goes round a torus."""
    winding = k ** (side - 1) if side < 4 else 0
    return Thermal(energy=-2 * (k + winding), specific_heat=2 * k * (k + (side - 1) * winding))


def yang(temperature: float) -> float:
    """The spontaneous magnetisation of the infinite lattice, which is 0 above the transition.

    >>> round(yang(2), 4), yang(3)
    (0.9113, 0.0)
    """
    return float((1 - max(1.0, math.sinh(2 * _inverse(temperature))) ** -4) ** (1 / 8))


def onsager(temperature: float) -> Thermal:
    """The infinite lattice. Its specific heat diverges at the transition, as a logarithm.

    >>> critical = onsager(CRITICAL_TEMPERATURE)
    >>> round(critical.energy, 6), critical.specific_heat
    (-1.414214, inf)
    """
    k = _inverse(temperature)
    if k < _HOT:
        return _when_hot(k)
    tanh = math.tanh(2 * k)
    gap = 2 * tanh**2 - 1
    first, second = special.ellipkm1(max(gap**2, 1e-300)), special.ellipe(1 - gap**2)
    bracket = first - second - (1 - tanh**2) * (math.pi / 2 + gap * first)
    heat = 4 / math.pi * (k / tanh) ** 2 * bracket
    return Thermal(
        energy=float(-(1 + 2 / math.pi * gap * first) / tanh),
        specific_heat=math.inf if abs(gap) < 1e-15 else float(max(0.0, heat)),
    )


def _gammas(side: int, k: float) -> Floats:
    """Kaufman's γ_0, ..., γ_{2n-1}, above their first and second derivatives in k = J / T."""
    sinh, cosh = math.sinh(2 * k), math.cosh(2 * k)
    # cosh γ - 1, written so that nothing cancels near the transition.
    excess = (sinh - 1) ** 2 / sinh + 2 * np.sin(np.pi * np.arange(1, 2 * side) / (2 * side)) ** 2
    root = np.sqrt(excess * (excess + 2))
    slope = 2 * cosh * (1 - sinh**-2) / root
    bend = (4 * (sinh - 1 / sinh) + 8 * cosh**2 / sinh**3 - (1 + excess) * slope**2) / root
    zeroth = [2 * k + math.log(math.tanh(k)), 2 + 2 / sinh, -4 * cosh / sinh**2]
    return np.column_stack([zeroth, [np.log1p(excess + root), slope, bend]])


def _product(gammas: Floats, side: int, of_sinh: bool) -> tuple[float, Floats]:
    """Π 2 g(Lγ / 2) and its two derivatives, as the logarithm of a scale, and three numbers."""
    log_scale, value, first, second = 0.0, 1.0, 0.0, 0.0
    for x, slope, bend in side / 2 * gammas.T:
        even, odd = 1 + math.exp(-2 * abs(x)), math.copysign(math.expm1(-2 * abs(x)), x)
        g, derivative = (odd, even) if of_sinh else (even, odd)
        g1, g2 = derivative * slope, g * slope**2 + derivative * bend
        value, first, second = (
            value * g,
            first * g + value * g1,
            second * g + 2 * first * g1 + value * g2,
        )
        log_scale += abs(x)
    return log_scale, np.array([value, first, second])


def kaufman(side: int, temperature: float) -> Thermal:
    """The torus of ``side`` × ``side`` spins, from the derivatives of its partition function.

    >>> round(kaufman(32, CRITICAL_TEMPERATURE).specific_heat, 7)
    1.8467676
    """
    side, k = checks.count("side", side, 2), _inverse(temperature)
    if k < _HOT:
        return _when_hot(k, side)
    gammas = _gammas(side, k)
    terms = [
        _product(gammas[:, parity::2], side, of_sinh)
        for parity in (0, 1)
        for of_sinh in (False, True)
    ]
    scales, products = zip(*terms, strict=True)
    total, first, second = special.softmax(scales) @ np.array(products)
    slope, bend = first / total, second / total - (first / total) ** 2
    return Thermal(
        energy=float(-1 / math.tanh(2 * k) - slope / side**2),
        specific_heat=float(max(0.0, k**2 * (bend / side**2 - 2 / math.sinh(2 * k) ** 2))),
    )
