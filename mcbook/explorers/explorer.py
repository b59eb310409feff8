"""The explorer: it joins controls to a drawing, and keeps the page up to date."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from html import escape
from typing import Any, NamedTuple

import ipywidgets as widgets
import traitlets
from PIL.Image import Image

from mcbook._support import checks
from mcbook._support.media_types import WIDGET_VIEW
from mcbook._support.running import without_progress
from mcbook._support.warning import MonteCarloWarning, ignoring
from mcbook.explorers import readout
from mcbook.explorers.controls import Control
from mcbook.explorers.readout import Readout
from mcbook.explorers.scene import Scene
from mcbook.plots.picture import PAGE_WIDTH, Picture, encode
from mcbook.plots.style import WRONG, dpi, styled

_MOST_SCENES = 6
_sets_all_stages = ContextVar("sets_all_stages", default=True)
#: By its widget's id, each explorer that has been displayed, and the frame of its latest still.
displayed: dict[str, tuple["Explorer", Image]] = {}


@contextmanager
def lazy_stages() -> Iterator[None]:
    """An explorer that is built here sets each of its stages only when that is needed."""
    token = _sets_all_stages.set(False)
    try:
        yield
    finally:
        _sets_all_stages.reset(token)


class _Image(widgets.Image):  # type: ignore[misc]
    """An Image has no alt text, but screen readers take its tooltip for one.

    The browser's side of ipywidgets fails on a tooltip unless there is also a description.
    ipywidgets 7 has no tooltip, and ignores this one.
    """

    tooltip = traitlets.Unicode("").tag(sync=True)
    description = traitlets.Unicode("").tag(sync=True)


class Snapshot(NamedTuple):
    """An explorer at one moment."""

    image: Image
    settings: dict[str, str]
    numbers: Readout


class Explorer:
    """One picture, a few controls and a readout.

    ``stage(figure, ...)`` makes the axes, fixes their limits, draws whatever stays the same, and
    returns the axes. ``draw(axes, ...)`` adds the rest with ordinary matplotlib calls, and returns
    the readout as ``{label: text}``; what it added is cleared before the next frame. After its
    first parameter, each function names the controls that it needs. If ``draw`` also names
    ``seed``, it gets an integer that changes only by a button.

    ``description`` says in words what the picture shows. ``height`` is in inches.

    The site has no kernel, so it shows frames that were drawn along each control in turn. ``asked``
    adds the settings that your questions need: ``[{"slope": [0.3, 2], "seed": [1]}]`` stands for
    every combination of those values and the usual ones. ``printed`` lists the settings at which
    the book shows it, as in ``[{}, {"slope": 2}]``, where ``{}`` is the usual one. If a picture
    depends on the earlier ones, give a ``sequence`` of captions and changes, as in
    ``[("Hot", {"heat": 4}), ("Then cold", {"heat": 1})]``. The site shows those in order,
    and makes a change that has no caption without showing it.

    >>> from mcbook.explorers import slider
    >>> def stage(figure):
    ...     return figure.add_subplot(xlim=(0, 1), ylim=(0, 2), xlabel="x", ylabel="y")
    >>> def draw(axes, slope):
    ...     axes.plot([0, 1], [0, slope])
    ...     return {"area": f"{slope / 2:.2f}"}
    >>> controls = {"slope": slider("Slope", 0.0, 2.0, 1.0, 0.1)}
    >>> line = Explorer("A line", "A line through the origin.", controls, stage, draw)
    >>> line.controls["slope"].value = 1.5
    >>> line.readout
    'area: 0.75'
    """

    def __init__(
        self,
        title: str,
        description: str,
        controls: Mapping[str, Control],
        stage: Callable[..., Any],
        draw: Callable[..., Readout],
        *,
        height: float = 3.3,
        asked: Sequence[Mapping[str, Sequence[Any]]] = (),
        printed: Sequence[Mapping[str, Any]] = ({},),
        sequence: Sequence[tuple[str, Mapping[str, Any]]] = (),
    ) -> None:
        self.title, self.description = title, description
        self._controls, self._draw, self._seed = dict(controls), draw, 0
        self._stage_needs = _needs("stage", stage, [*controls])
        self._draw_needs = _needs("draw", draw, [*controls, "seed"])
        self.asked, self._is_held = [dict(each) for each in asked], False
        self.printed = [dict(each) for each in printed]
        self.sequence = [(caption, dict(changes)) for caption, changes in sequence]
        self._check_names("sequence", (name for _, each in sequence for name in each))
        self._check_names("asked", itertools.chain(*self.asked))
        self._check_names("printed", itertools.chain(*self.printed))

        @lru_cache(maxsize=_MOST_SCENES)
        def scene(_dpi: int, **values: Any) -> Scene:
            return Scene(lambda figure: stage(figure, **values), height)

        self._scene = scene
        self._image = _Image(tooltip=description, layout={"width": "100%", "margin": "4px 0"})
        self._numbers = widgets.HTML()
        self._page = self._lay_out()
        self._set_all_stages()
        self._redraw()
        for control in self._controls.values():
            # Drawing here, before the kernel reports that it is idle, is what prevents a queue:
            # until then the browser holds back a slider's further moves, and keeps only the last.
            control.widget.observe(lambda _: self._redraw(), names="value")

    @property
    def controls(self) -> dict[str, Any]:
        """The widgets by name. Setting one's ``value`` redraws before it returns."""
        return {name: control.widget for name, control in self._controls.items()}

    @property
    def png(self) -> bytes:
        """The present picture."""
        return bytes(self._image.value)

    @property
    def readout(self) -> str:
        """The present picture's numbers, one to a line."""
        return readout.as_text(self._readout)

    @property
    def is_random(self) -> bool:
        """Whether the picture depends on a seed."""
        return "seed" in self._draw_needs

    @property
    def seed(self) -> int:
        """The seed of the present picture."""
        return self._seed

    def new_seed(self) -> None:
        """Repeat the experiment with other random numbers, as the button does."""
        self._seed += 1
        self._redraw()

    def settle(self) -> None:
        """Called before each frame is taken for the site. It does nothing, unless overridden.

        An explorer whose controls act only as time passes should let some pass.
        """

    def snapshot(self, **values: Any) -> Snapshot:
        """The present ``image``, each control's value in words as ``settings``, and ``numbers``.

        Any controls that are named, and the ``seed``, are first set, with a single redraw.
        """
        if values:
            self._check_names("snapshot", values)
            self._seed, self._is_held = values.pop("seed", self._seed), True
            try:
                for name, value in values.items():
                    self.controls[name].value = value
            finally:
                self._is_held = False
            self._redraw()
        settings = {name: control.shown for name, control in self._controls.items()}
        return Snapshot(self._frame, settings, dict(self._readout))

    def _check_names(self, role: str, names: Iterable[str]) -> None:
        known = [*self._controls, "seed"] if self.is_random else list(self._controls)
        for name in names:
            checks.choice(f"a name in {role}", name, known)

    def _lay_out(self) -> Any:
        row = [control.view for control in self._controls.values()]
        heading = [widgets.HTML(f'<b style="font-size:1.15em">{escape(self.title)}</b>')]
        if self.is_random:
            button = widgets.Button(description="New seed", layout={"width": "auto"})
            button.on_click(lambda _: self.new_seed())
            heading.append(button)
        parts = [
            widgets.HBox(heading, layout={"justify_content": "space-between"}),
            widgets.HBox(row, layout={"flex_flow": "row wrap", "grid_gap": "0 20px"}),
            self._image,
            self._numbers,
        ]
        frame = {"border": "1px solid #8886", "padding": "6px 10px"}
        page = widgets.VBox(parts, layout={"max_width": f"{PAGE_WIDTH + 22}px", **frame})
        page.add_class("mcbook-explorer")
        return page

    def _render(self, **changes: Any) -> tuple[Image, Readout]:
        values = {name: control.value for name, control in self._controls.items()}
        values |= {"seed": self._seed, **changes}
        # Explorers are there to be driven into failure, and their readouts tell of it.
        with styled(), without_progress(), ignoring(MonteCarloWarning):
            scene = self._scene(dpi(), **{name: values[name] for name in self._stage_needs})
            needed = {name: values[name] for name in self._draw_needs}
            return scene.frame(lambda axes: self._draw(axes, **needed))

    def _set_all_stages(self) -> None:
        """A new stage is slow to set. If there can be only a few, set them all now."""
        options = [getattr(self.controls[name], "options", ()) for name in self._stage_needs]
        if _sets_all_stages.get() and 1 < math.prod(map(len, options)) <= _MOST_SCENES:
            for values in itertools.product(*options):
                # An error will be shown if the user comes to that setting.
                with suppress(Exception):
                    self._render(**dict(zip(self._stage_needs, values, strict=True)))

    def _redraw(self) -> None:
        if self._is_held:
            return
        try:
            self._frame, numbers = self._render()
            if not isinstance(numbers, dict):
                raise TypeError(f"draw must return its readout as {{label: text}}, not {numbers!r}")
        except Exception as error:
            self._readout = {"The picture could not be redrawn": f"{type(error).__name__}: {error}"}
            box = f'<div role="alert" style="border-left:4px solid {WRONG};padding-left:8px">'
            self._numbers.value = f"{box}{readout.as_html(self._readout)}</div>"
            raise
        self._readout = numbers
        self._image.value = encode(self._frame)
        self._numbers.value = readout.as_html(numbers)

    def __repr__(self) -> str:
        return f"{self.title}\n{self.readout}"

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        displayed[self._page.model_id] = self, self._frame
        settings = [control.setting for control in self._controls.values()]
        image = readout.still(self._frame, self.title, settings, self._readout)
        data, metadata = Picture(encode(image), self.description)._repr_mimebundle_()
        # The widgets of ipywidgets 7, which Colab has, cannot give this themselves.
        view = {"version_major": 2, "version_minor": 0, "model_id": self._page.model_id}
        return {**data, WIDGET_VIEW: view, "text/plain": repr(self)}, metadata


def _needs(role: str, function: Callable[..., Any], offered: list[str]) -> list[str]:
    """The names that a function asks for after its first parameter."""
    names = list(inspect.signature(function).parameters)[1:]
    for name in names:
        if name not in offered:
            raise ValueError(f"{role} asks for {name!r}, but can only have {', '.join(offered)}")
    return names
