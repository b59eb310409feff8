"""The model report says what its code gives."""

import math
from pathlib import Path

from on_paper import holds


def test_the_numbers_of_the_model_report():
    text, code = Path(__file__).with_name("model-report.md").read_text("utf-8").split("```python")
    exec(code.removesuffix("```\n"), names := {})
    exact, rates = names["exact"], names["RATES"]
    assert round(exact, 4) == 1.3107  # That is the last milestone's, from another linear system.
    assert names["solve"](rates**2 / rates[::-1]).min() < 0
    results = *(each for row in names["table"] for each in row), exact, exact / 100, math.log(2, 5)
    holds(text, *results, given=[*names["results"], 0.5])
