"""The Asian options of chapters 4 and 5, priced by quadrature."""

import numpy as np
from scipy import integrate, stats

STEP = stats.norm(0.03 / 12, 0.2 / 12**0.5)


def price(today=100):
    """The sum of the prices is today × R₁(1 + R₂(1 + ...)). Carry its logarithm's density."""
    x = np.linspace(-0.6, 4, 1000)
    density, move = STEP.pdf(x), STEP.pdf(x[:, None] - np.logaddexp(0, x)) * (x[1] - x[0])
    for _ in range(10):
        density = move @ density
    fine = np.linspace(np.log(1200 / today), 4, 1001)
    density = STEP.pdf(fine[:, None] - np.logaddexp(0, x)) @ density * (x[1] - x[0])
    return np.exp(-0.05) * integrate.simpson((today * np.exp(fine) / 12 - 100) * density, x=fine)


def geometric_price():
    shares = np.arange(1, 13) / 12
    law = stats.norm(np.log(100) + STEP.mean() * shares.sum(), STEP.std() * np.hypot.reduce(shares))
    return np.exp(-0.05) * law.expect(lambda x: np.exp(x) - 100, lb=np.log(100), ub=7)
