import numpy as np

from mcbook import ising
from mcbook.ising import Ising


def ising_energy(spins, field):
    return Ising.grid(*spins.shape, field=field, periodic=True).energy(spins)


def ising_triangle():
    return ising.enumerate_states(Ising(1 - np.eye(3), temperature=2)).probabilities[[0, -1]].sum()


def ising_heat_bath(couplings, fields, spins, i, temperature, rng):
    return np.sign(couplings[:, i].dot(spins) + fields[i] + rng.logistic(scale=temperature / 2))


def ising_specific_heat(energies, sites, temperature):
    return np.var(sites * energies, ddof=1) / (sites * temperature**2)


def ising_joining():
    return 1 - np.exp(-2 / ising.CRITICAL_TEMPERATURE)


def ising_signs():
    model = Ising.grid(32, 32, temperature=1.5, periodic=True)
    runs = (ising.simulate(model, 1000, method=method, rng=0) for method in ("metropolis", "wolff"))
    return {(1, 1): "a", (1, 0): "b", (0, 0): "c"}[
        tuple(round(run.magnetization.mean()) for run in runs)
    ]


def ising_lone_pixel():
    couplings = np.linspace(0, 1, 2001)
    return couplings[np.argmax(0.1 * np.exp(4 * couplings) > 0.9 * np.exp(-4 * couplings))]
