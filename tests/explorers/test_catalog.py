"""Every explorer, at both ends of every control and in every corner."""

import itertools

import ipywidgets
import pytest

from mcbook import explorers


def ends(widget):
    if isinstance(widget, ipywidgets.Textarea):
        return "", "0 1\n1 0"
    if isinstance(widget, ipywidgets.Dropdown):
        return widget.options
    if isinstance(widget, ipywidgets.SelectionSlider):
        return widget.options[0], widget.options[-1]
    if isinstance(widget, ipywidgets.FloatLogSlider):
        return widget.base**widget.min, widget.base**widget.max
    return widget.min, widget.max


@pytest.mark.parametrize("name", explorers.catalog())
def test_an_explorer(name):
    explorer = explorers.show(name)
    first = explorer.png, explorer.readout
    assert len(explorer.description) > 40, "too short to stand for the picture"
    for widget in explorer.controls.values():
        original, pictures = widget.value, set()
        for widget.value in ends(widget):  # noqa: B020
            pictures.add(explorer.png)
        assert len(pictures) > 1, f"{widget.description} changes nothing"
        widget.value = original
    assert (explorer.png, explorer.readout) == first

    for corner in itertools.product(*map(ends, explorer.controls.values())):
        explorer.snapshot(**dict(zip(explorer.controls, corner, strict=True)))
        assert not {"nan", "inf"} & set(explorer.readout.replace(")", " ").split()), corner

    assert 1 <= len(explorer.printed) <= 4
    for setting in explorer.printed:
        explorer.snapshot(**setting)
        for key in setting.keys() - {"seed"}:
            held = explorer.controls[key].value
            assert held == setting[key] or held == pytest.approx(setting[key], rel=0.04), (
                "a printed setting is out of range"
            )
