"""The playground, on the target and the faulty sampler that section 9.11 lists."""

from typing import Any

import numpy as np

from mcbook.explorers import Explorer, playground


def bumps(x: float) -> float:
    return float(2 * np.log(x) - x + np.sin(2 * x)) if x > 0 else -np.inf


def thrifty(
    log_density: Any, start: float, steps: int, step_size: float, rng: np.random.Generator
) -> list[float]:
    x, log_x, draws = start, log_density(start), []
    for _ in range(steps):
        y = x + step_size * rng.normal()
        if np.log(rng.random()) < log_density(y) - log_x:
            x = y
        draws.append(x)
    return draws


def own_target() -> Explorer:
    explorer = playground(bumps, 2.0, sampler=thrifty)
    explorer.asked = [{"samples": [100_000]}, {"proposal": list(range(1, 9))}]
    explorer.printed = [{}, {"temperature": 0.5, "samples": 20_000}, {"proposal": 6}]
    return explorer


EXPLORERS = {"metropolis-playground": own_target}
