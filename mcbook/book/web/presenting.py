"""A deck with a kernel behind it. Voilà starts the kernel, and connects its widgets."""

import json
import mimetypes
import secrets
import threading
import webbrowser
from pathlib import Path
from typing import Any

import nbformat
from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.contents.largefilemanager import LargeFileManager
from jupyter_server.services.kernels.kernelmanager import ServerKernelManager
from tornado.ioloop import PeriodicCallback
from tornado.web import HTTPError, RequestHandler, StaticFileHandler, authenticated
from traitlets.config import Config
from voila.app import Voila

from mcbook.book import serving
from mcbook.book.chapters import CourseError
from mcbook.book.gate import guard
from mcbook.book.layout import new_notebook
from mcbook.book.plan import MEDIA
from mcbook.book.web import cells, deck, live_deck
from mcbook.book.web.links import Served
from mcbook.book.web.resources import assets

#: Python takes these from Windows' registry, where .js may be plain text, which will not run.
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class _Notebooks(LargeFileManager):
    """Gives Voilà an empty notebook, for this Python. It is the page that runs the cells."""

    def get(self, path: str, *_: Any, **__: Any) -> dict[str, Any]:
        return {"type": "notebook", "path": path, "content": nbformat.from_dict(new_notebook([]))}


class _Kernel(ServerKernelManager):
    def shutdown_kernel(self, now: bool = False, restart: bool = False) -> Any:
        """Kill a busy kernel. Asked politely, it closes its sockets under the cell, and says so."""
        return super().shutdown_kernel(now or self.execution_state == "busy", restart)


class _Presenter(Voila):  # type: ignore[misc]
    def load_config_file(self, *_: Any, **__: Any) -> None:
        """Read no voila.json, which would override our settings, the token included."""

    def listen(self) -> None:
        guard(self.app, self.token, self.port)
        self.kernel_manager.allowed_message_types += ["execute_request"]
        # On Windows, an idle event loop does not notice Ctrl+C.
        PeriodicCallback(lambda: None, 500).start()
        super().listen()

    def init_settings(self) -> dict[str, Any]:
        contents = _Notebooks(root_dir=self.root_dir)
        return {**super().init_settings(), "contents_manager": contents}

    def init_handlers(self) -> list[Any]:
        *others, (_, voila, settings) = super().init_handlers()
        return [
            (r"/", _Deck, {"path": Path(self.notebook_path)}),
            (r"/kernel()", voila, settings),
            (r"/outputs", _Outputs, {"folder": Path(self.root_dir)}),
            (r"/assets/(.*)", _Asset, {"path": ""}),
            *others,
            (r"/(.+)", voila, settings),  # It sends these on to the notebook's folder.
        ]

    def launch_browser(self) -> None:
        address = f"http://{self.ip}:{self.port}/?token={self.token}"
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()


class _Deck(JupyterHandler):
    def initialize(self, path: Path) -> None:
        self._path = path

    @authenticated
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        try:
            self.finish(live_deck.page(self._path))
        except CourseError as error:
            self.set_status(500)
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            self.finish(str(error))


class _Outputs(RequestHandler):
    def initialize(self, folder: Path) -> None:
        self._renderer = cells.Renderer(Served(folder), is_live=True)

    def post(self) -> None:
        outputs = nbformat.from_dict(json.loads(self.request.body))
        self.finish({"html": [self._renderer.outputs([each]) for each in outputs]})


class _Asset(StaticFileHandler):
    @classmethod
    def get_absolute_path(cls, root: str, path: str) -> str:
        if path not in (known := assets()):
            raise HTTPError(404)
        return str(known[path])

    def validate_absolute_path(self, root: str, absolute_path: str) -> str:
        return absolute_path


def _set_cookie(request: Any, **_: Any) -> None:
    """Asking for the token sets the cookie, without which a page cannot stop its kernel."""
    request.xsrf_token  # noqa: B018


def present(path: Path, port: int, open_browser: bool) -> None:
    """Serve one notebook's deck until interrupted."""
    path, notebook = path.resolve(), cells.opened(path)
    if not deck.cut(notebook.cells, cells.Renderer()):
        raise CourseError(f"{path.name} has no slides; give some cells the slide type 'Slide'")
    assets()
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)
    serving.use_the_packages_jupyter_folder()
    token, config = secrets.token_hex(24), Config()
    config.Voila.update(ip=serving.HOST, port=port, port_retries=0, token=token)
    config.Voila.update(notebook_path=str(path), root_dir=str(path.parent))
    config.Voila.update(open_browser=open_browser, log_level="ERROR")
    # On loopback there is no proxy to keep awake.
    config.Voila.tornado_settings = {"ws_ping_interval": 0}
    config.VoilaConfiguration.update(template="mcbook")
    config.VoilaConfiguration.update(allow_template_override="NO", allow_theme_override="NO")
    config.VoilaConfiguration.file_allowlist = [MEDIA]
    # These extensions of JupyterLab's fail in Voilà's page.
    config.VoilaConfiguration.extension_denylist = [
        "@jupyter-notebook/lab-extension",
        "jupyterlab-jupytext",
        "mcbook",
    ]
    config.VoilaConfiguration.prelaunch_hook = _set_cookie
    config.MappingKernelManager.kernel_manager_class = f"{__name__}._Kernel"
    config.MappingKernelManager.update(serving.kernel_settings())
    print(f"The slides are at http://{serving.HOST}:{port}/?token={token}")
    print("Leave this window open while you present. Ctrl+C here stops the slides.", flush=True)
    _Presenter.launch_instance(argv=[], config=config)
