"""Starting JupyterLab: on loopback only, behind a token."""

import os
import secrets
import sysconfig
from pathlib import Path
from urllib.parse import quote

from mcbook.book.serving import HOST, kernel_settings, use_the_packages_jupyter_folder


def serve(folder: Path, page: str, port: int, open_browser: bool) -> None:
    """Serve the folder until interrupted."""
    use_the_packages_jupyter_folder()
    # So that `!mcbook update .` works in a console, even if no environment is active.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    from jupyterlab.labapp import LabApp
    from traitlets.config import Application

    from mcbook.book.gate import guard

    token, path = secrets.token_hex(24), f"/lab/tree/{quote(page)}"
    # A user's own server settings are for other servers, and could move this one or open it up.
    # Several of Jupyter's parts read them, and some then overrule the command line.
    Application.load_config_file = lambda *_, **__: None  # type: ignore[method-assign]
    settings = {
        "ServerApp.ip": HOST,
        "ServerApp.port": port,
        "ServerApp.port_retries": 0,
        "ServerApp.root_dir": folder.resolve(),
        "ServerApp.allow_root": True,
        "ServerApp.answer_yes": True,
        "ServerApp.open_browser": open_browser,
        "ServerApp.log_level": "ERROR",
        # Voilà is for `mcbook slides`. Here it would only print a warning.
        "ServerApp.jpserver_extensions": "voila.server_extension=False",
        "IdentityProvider.token": token,
        "LabApp.open_browser": open_browser,
        "LabApp.default_url": path,
        "LabApp.log_level": "ERROR",
        # The extension manager would search the web, and a classroom may have no network.
        "LabApp.extension_manager": "readonly",
        **{f"MappingKernelManager.{name}": value for name, value in kernel_settings().items()},
    }
    print(f"The course is at http://{HOST}:{port}{path}?token={token}")
    print("Leave this window open while you work. Ctrl+C here stops JupyterLab.", flush=True)
    server = LabApp.initialize_server(
        argv=[f"--{name}={value}" for name, value in settings.items()]
    )
    guard(server.web_app, token, port)
    server.start()
