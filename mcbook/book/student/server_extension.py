"""What the front end asks of a Jupyter server: updates, stills, and saving without widgets."""

import json
from pathlib import Path
from typing import Any

from jupyter_server.auth.decorator import authorized
from jupyter_server.base.handlers import APIHandler
from jupyter_server.utils import url_path_join
from tornado import web

from mcbook._support.media_types import VERDICT
from mcbook.book import chapters, history, migration
from mcbook.book.chapters import CourseError
from mcbook.book.files import read_notebook
from mcbook.book.student import stills, updating, verdicts, working_copy


class _InTheRoot(APIHandler):
    auth_resource = "contents"

    def _path(self, argument: str) -> Path:
        name = self.get_query_argument(argument, "").strip("/")
        root = getattr(self.contents_manager, "root_dir", None)
        if not root or Path(name).anchor or ".." in Path(name).parts:
            raise web.HTTPError(404)
        return Path(root, name)


class _Update(_InTheRoot):
    @web.authenticated
    @authorized
    def get(self) -> None:
        folder, shipped = self._path("folder"), chapters.shipped_notebooks()
        try:
            working_copy.require(folder, shipped)
            due = updating.due(folder, shipped)
        except CourseError:
            due = []
        self.finish({"due": due})

    @web.authenticated
    @authorized
    def post(self) -> None:
        try:
            lines = updating.update(self._path("folder"), chapters.shipped_notebooks())
        except (CourseError, OSError) as error:
            lines = [f"The update failed: {error}."]
        self.finish({"lines": [line for line in lines if line != updating.IF_OPEN]})


class _Shipped(_InTheRoot):
    """Whether a file is the course's own, byte for byte, so that saving over it loses nothing."""

    @web.authenticated
    @authorized
    def get(self) -> None:
        file = self._path("path")
        originals = [each for each in chapters.shipped_notebooks() if each.name == file.name]
        is_same = file.is_file() and any(it.read_bytes() == file.read_bytes() for it in originals)
        self.finish({"shipped": is_same})


class _Verdicts(_InTheRoot):
    @web.authenticated
    @authorized
    def get(self) -> None:
        try:
            notebook = read_notebook(self._path("path"))
        except CourseError:
            notebook = {"cells": []}
        migration.upgrade_verdicts(notebook, history.of_the_course())
        saved = (verdicts.in_cell(cell) for cell in notebook["cells"])
        self.finish(
            {"cells": [[it.output["data"][VERDICT] for it in own if it.passed] for own in saved]}
        )


class _Stills(APIHandler):
    @web.authenticated
    def get(self) -> None:
        names = set(self.get_query_arguments("name"))
        self.finish(json.dumps(stills.shipped_outputs(names, chapters.shipped_notebooks())))


def _before_saving(model: dict[str, Any], **_: Any) -> None:
    if model.get("type") == "notebook" and isinstance(model.get("content"), dict):
        stills.drop_widgets(model["content"])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    routes = {"update": _Update, "shipped": _Shipped, "stills": _Stills, "verdicts": _Verdicts}
    base = server.web_app.settings["base_url"]
    handlers = [(url_path_join(base, "mcbook", name), each) for name, each in routes.items()]
    server.web_app.add_handlers(".*$", handlers)

    def hook() -> None:
        server.contents_manager.register_pre_save_hook(_before_saving)

    # Jupytext's extension replaces the contents manager, and may be loaded after this one.
    server.io_loop.add_callback(hook)
