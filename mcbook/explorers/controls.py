"""The controls that an explorer can have."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets


@dataclass(frozen=True)
class Control:
    """A widget, what goes on the page for it, and how its value reaches the drawing."""

    widget: Any
    view: Any
    convert: Callable[[Any], Any] = lambda value: value

    @property
    def value(self) -> Any:
        """The value as the control displays it."""
        return self.convert(self.widget.value)

    @property
    def shown(self) -> str:
        """The value, in words."""
        if isinstance(value := self.value, int | float):
            return f"{value:,}" if isinstance(value, int) else f"{value:g}"
        return " ".join(str(value).replace("\n", "; ").split())

    @property
    def setting(self) -> str:
        """The label and value, in words."""
        return f"{self.widget.description}: {self.shown}"


def _labelled(label: str, width: str = "430px") -> dict[str, Any]:
    return {
        "description": label,
        "style": {"description_width": "initial"},
        "layout": {"width": width, "max_width": "100%"},
    }


def _two_digits(value: float) -> float:
    # Halves round up, as they do in the slider's own label.
    return float(f"{value * (1 + 1e-12):.2g}")


def slider(label: str, low: float, high: float, value: float, step: float) -> Control:
    """An evenly spaced slider. Its values are integers if ``low`` and ``step`` are."""
    settings = {"min": low, "max": high, "value": value, "step": step, **_labelled(label)}
    if isinstance(low, int) and isinstance(step, int):
        widget = widgets.IntSlider(**settings)
        return Control(widget, widget)
    decimals = len(f"{step:.10f}".rstrip("0").partition(".")[2])
    widget = widgets.FloatSlider(readout_format=f".{decimals}f", **settings)
    return Control(widget, widget, lambda value: round(value, 10) + 0.0)


def log_slider(label: str, low: float, high: float, value: float) -> Control:
    """A slider that stops at 1, 1.3, 1.6, 2, 2.5, 3.2, 4, 5, 6.3 and 7.9 times a power of ten."""
    widget = widgets.FloatLogSlider(
        min=round(math.log10(low), 1),
        max=round(math.log10(high), 1),
        value=value,
        step=0.1,
        readout_format=",.2r",
        **_labelled(label),
    )
    widget.add_class("mcbook-logarithmic")
    return Control(widget, widget, _two_digits)


def sample_count(low: int, high: int, value: int, label: str = "Sample count") -> Control:
    """A whole number on a logarithmic scale."""
    widget = log_slider(label, low, high, value).widget
    return Control(widget, widget, lambda value: round(_two_digits(value)))


def ladder(label: str, values: Sequence[Any], value: Any) -> Control:
    """A slider that stops only at the listed values."""
    widget = widgets.SelectionSlider(options=list(values), value=value, **_labelled(label))
    return Control(widget, widget)


def choice(label: str, options: Sequence[str]) -> Control:
    """A menu, which starts on its first option."""
    widget = widgets.Dropdown(options=list(options), **_labelled(label, "max-content"))
    return Control(widget, widget)


def text_box(label: str, text: str) -> Control:
    """A few lines to type in. The picture follows when the box loses the focus."""
    settings = _labelled(label)
    rows = max(4, len(text.splitlines()))
    widget = widgets.Textarea(value=text, rows=rows, continuous_update=False, **settings)
    return Control(widget, widget)


def timeline(label: str, last: int, value: int = 0, *, per_second: float = 8) -> Control:
    """A slider from 0 to ``last`` for what unfolds in time, with Play and single steps."""
    widget = slider(label, 0, last, value, 1).widget
    widget.add_class("mcbook-timeline")
    play = widgets.Play(min=0, max=last, value=value, interval=round(1000 / per_second))
    # Linked in the browser, Play skips the frames that a busy kernel has no time for.
    widgets.jslink((play, "value"), (widget, "value"))

    def stepper(words: str, change: int) -> Any:
        button = widgets.Button(description=words, layout={"width": "auto"})
        button.on_click(lambda _: setattr(widget, "value", widget.value + change))
        return button

    row = [widget, play, stepper("Step back", -1), stepper("Step on", +1)]
    return Control(widget, widgets.HBox(row, layout={"flex_flow": "row wrap", "width": "100%"}))


def is_timeline(widget: Any) -> bool:
    """Whether this is a timeline's slider."""
    return "mcbook-timeline" in widget.get_state("_dom_classes")["_dom_classes"]
