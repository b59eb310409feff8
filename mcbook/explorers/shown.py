"""The explorers that are on a page: their stills as they are now, and a return to saved settings.

An explorer is known by the id of its widget, which the front end finds in the cell's output.
"""

import base64
from contextlib import suppress
from typing import Any

from mcbook._support.media_types import WIDGET_VIEW
from mcbook.explorers.explorer import displayed

#: The entry in a still's metadata that holds the settings at which it was drawn.
SETTINGS = "mcbook_settings"


def changed_stills() -> dict[str, dict[str, Any]]:
    """The data and metadata of a new still, for each explorer that has been redrawn."""
    found = {}
    for widget, (explorer, frame) in list(displayed.items()):
        if explorer.snapshot().image is not frame:
            data, metadata = explorer._repr_mimebundle_()
            del data[WIDGET_VIEW]
            data["image/png"] = base64.b64encode(data["image/png"]).decode()
            # A menu's options may be any objects, so it is saved by its position.
            values = {
                name: getattr(control, "index", control.value)
                for name, control in explorer.controls.items()
            }
            settings = {"title": explorer.title, "values": values, "seed": explorer.seed}
            found[widget] = {"data": data, "metadata": metadata | {SETTINGS: settings}}
    return found


def resume(widget: str, settings: dict[str, Any]) -> None:
    """Go to the settings of a still, unless the explorer has changed and cannot take them."""
    with suppress(Exception):
        explorer, values = displayed[widget][0], dict(settings["values"])
        for name, control in explorer.controls.items():
            if hasattr(control, "options"):
                values[name] = control.options[values[name]]
        if explorer.title == settings["title"]:
            explorer.snapshot(**values, **{"seed": settings["seed"]} if explorer.is_random else {})
