import numpy as np
from scipy import sparse, special

from mcbook import ising
from mcbook.ising.comparisons import noise_floor


def exact_ising_first_update():
    return special.expit(8 * 0.3) - special.expit(-8 * 0.3)


def exact_ising_antiferromagnet(rows, cols, strength, field, size, rng):
    law = ising.enumerate_states(ising.Ising.grid(rows, cols, coupling=-strength, field=field))
    return rng.choice(law.spins, size, p=law.probabilities)


def exact_ising_upper_spin(recorded, p_low, p_high, rng):
    while ((u := rng.random()) < p_low) != (recorded == 1):
        pass
    return np.sign(p_high - u)


def exact_ising_floor():
    law = ising.enumerate_states(ising.Ising.grid(3, 3, coupling=0.1)).probabilities
    return min(range(1, 99), key=lambda millions: abs(noise_floor(law, millions * 10**6) - 0.002))


def labels(sites, bonds):
    matrix = np.zeros((sites, sites))
    for bond in bonds:
        matrix[bond] = 1
    return sparse.csgraph.connected_components(matrix, directed=False)[1]


def exact_ising_bond(others, a, b, p):
    closed, opened = (2.0 ** labels(9, bonds).max() for bonds in (others, [*others, (a, b)]))
    return p * opened / (p * opened + (1 - p) * closed)


def exact_ising_colouring(sites, bonds, rng):
    return np.sign(rng.normal(size=sites))[labels(sites, bonds)].tolist()
