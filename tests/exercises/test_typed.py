import pytest
from written_numbers import WRITTEN

from mcbook.exercises.typed import readings


@pytest.mark.parametrize("text", WRITTEN, ids=lambda text: ascii(text[:20]))
def test_a_number_is_read_as_it_is_meant(text):
    assert readings(text) == pytest.approx(WRITTEN[text], rel=1e-12)
