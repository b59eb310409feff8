"""The marker replaces a private name of numpy's, whose version pyproject.toml therefore bounds."""

import subprocess
import sys

DRAW = """
import numpy as np
from mcbook.book.marking.kernel_server import _seed
_seed()
print(np.random.default_rng().random(), np.random.default_rng().random())
"""


def test_a_generator_without_a_seed_gives_the_same_numbers_at_each_marking():
    first, again = (subprocess.check_output([sys.executable, "-c", DRAW]).split() for _ in range(2))
    assert first == again
    assert first[0] != first[1]
