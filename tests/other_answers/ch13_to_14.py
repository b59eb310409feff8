import itertools
from functools import reduce

import numpy as np
from scipy import optimize

from mcbook import perfect


def past_contraction():
    return optimize.brentq(lambda p: 2**p * (1 / 8) ** (1 - p) - 1, 0, 1)


def past_fates(maps):
    return [reduce(lambda x, row: row[x], maps[::-1], start) for start in range(maps.shape[1])]


def past_doubling():
    return sum(2**k for k in range(99) if 2**k < 2 * 37)


def past_impatient():
    ends = [
        {reduce(lambda x, coin: min(max(x + coin, 0), 2), coins, start) for start in range(3)}
        for coins in itertools.product([-1, 1], repeat=6)
    ]
    return ends.count({1}) / sum(len(each) == 1 for each in ends)


def past_monotone():
    x = np.arange(10)
    maps = {"a": [(x - 1) % 10, (x + 1) % 10], "b": [x // 2, np.minimum(x + 3, 9)], "c": [9 - x, x]}
    (key,) = [k for k, pair in maps.items() if np.diff(pair).min() >= 0]
    return key


def past_sandwich(update, bottom, top, rng):
    return perfect.monotone_cftp(update, bottom, top, 1, rng=rng).samples[0]


def fill_monotone(matrix):
    tails = matrix @ np.tril(np.ones_like(matrix))
    return all((tails[y] - tails[x]).min() > -1e-9 for y in range(len(matrix)) for x in range(y))


def fill_upper_step(matrix, x, x_next, y, rng):
    while True:
        lower, upper = (matrix[[x, y]].cumsum(axis=1) <= rng.random()).sum(axis=1)
        if lower == x_next:
            return upper


def fill_acceptance(matrix, stationary, t):
    return np.linalg.matrix_power(matrix, t)[0, -1] / stationary[-1]


def fill_cost():
    return 100 / (2 * np.linalg.matrix_power([[0.99, 0.01], [0.01, 0.99]], 100)[0, 1])


def fill_stopping():
    return "A"


def fill_queue(arrival, room, t, rng):
    def step(x, coin):
        return min(max(x + coin, 0), room)

    coins = np.where(rng.random(t) < arrival, 1, -1).tolist()
    path = list(itertools.accumulate(coins, step, initial=0))
    reversed_coins = (
        next(coin for coin in (-1, 1) if step(x, coin) == x_next)
        for x, x_next in itertools.pairwise(path[::-1])
    )
    return -1 if reduce(step, reversed_coins, room) else path[-1]
