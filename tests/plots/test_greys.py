"""The colours that stand side by side can be told apart in black and white."""

from itertools import pairwise

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from mcbook.plots import ESTIMATE, EXACT, WRONG, marks


@pytest.mark.parametrize(
    "colours",
    [
        [EXACT, ESTIMATE, WRONG, "white"],
        [marks.SPINS["up"][0], marks.MARKED, marks.SPINS["down"][0]],
    ],
)
def test_their_greys_differ_by_a_fifth_of_the_range(colours):
    greys = [np.dot(to_rgb(each), [0.299, 0.587, 0.114]) for each in colours]
    assert min(lighter - darker for darker, lighter in pairwise(greys)) > 0.2
