import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from scipy import stats

from mcbook import plots
from mcbook.plots import marks


def share_of_blue(picture):
    red, _, blue = np.asarray(Image.open(io.BytesIO(picture.png)), dtype=int).T
    return np.mean(blue - red > 60)


@pytest.mark.parametrize("law", [stats.norm(), stats.cauchy(), stats.poisson(3), stats.gamma(0.5)])
def test_a_histogram_shows_its_sample(law):
    assert share_of_blue(plots.histogram(law.rvs(2000, random_state=0), law)) > 0.01


@pytest.mark.parametrize("draws", [np.ones(20), np.sin(np.arange(100)), np.sin(np.arange(10**5))])
def test_a_trace_shows_its_chain(draws):
    assert share_of_blue(plots.trace(draws)) > 0.001


def test_values_out_of_range_lower_the_histogram():
    assert marks.bin_heights([0.1, 0.6, 0.7, 9], 0, 1, 2).tolist() == [0.5, 1.0]


def test_several_coordinates_are_refused():
    with pytest.raises(ValueError, match=r"draws\[:, i\]"):
        plots.trace(np.zeros((10, 2)))


def test_drawing_leaves_no_global_state():
    code = """
import sys, matplotlib
from mcbook import explorers, plots
before = matplotlib.rcParams["font.size"]
plots.trace([1, 2, 3]), explorers.show("start-broken-stick")
print(before == matplotlib.rcParams["font.size"], "matplotlib.pyplot" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "True False\n"


@pytest.mark.parametrize(("suffix", "sign"), [("pdf", b"%PDF"), ("SVG", b"<svg"), ("png", b"PNG")])
def test_a_picture_can_be_saved_for_a_report(tmp_path, suffix, sign):
    for picture in (plots.trace([0, 1, 3]), plots.lattice([[1, -1], [1, 1]])):
        picture.save(tmp_path / f"figure.{suffix}")
        assert sign in (tmp_path / f"figure.{suffix}").read_bytes()[:400]
    with pytest.raises(ValueError, match=r"choose from \.png"):
        picture.save(tmp_path / "figure.docx")
    with pytest.raises(ValueError, match="only its pixels"):
        plots.Picture(picture.png, "").save(tmp_path / "other.pdf")
