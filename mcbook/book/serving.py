"""What is needed to start a Jupyter server or a kernel."""

import os
import socket
from pathlib import Path

from mcbook.book.chapters import CourseError

HOST = "127.0.0.1"
_USUAL_PORT = 8888


def _try_port(port: int) -> int | None:
    """The port if it is free. For port 0, whichever one the system picks."""
    try:
        with socket.create_server((HOST, port)) as probe:
            return int(probe.getsockname()[1])
    except OSError:
        return None


def choose_port(wanted: int | None) -> int:
    """The port that was asked for; otherwise the usual one, or a free one near it."""
    if wanted is not None and not 0 <= wanted <= 65535:
        raise CourseError(f"--port must be between 0 and 65535, not {wanted}")
    for candidate in [*range(_USUAL_PORT, _USUAL_PORT + 20), 0] if wanted is None else [wanted]:
        if port := _try_port(candidate):
            return port
    raise CourseError(f"port {wanted} is not free; name another, or leave --port out")


def kernel_settings() -> dict[str, str]:
    """Encrypt a kernel's sockets where Jupyter can. Otherwise every kernel prints a warning."""
    import zmq
    from jupyter_client.manager import KernelManager

    able = hasattr(KernelManager, "transport_encryption") and zmq.has("curve")
    return {"transport_encryption": "auto"} if able else {}


def use_the_packages_jupyter_folder() -> None:
    """Let Jupyter find the decks' template, our extension, and the settings against pop-ups."""
    # Otherwise a "python3" kernel of the user's own, without mcbook, could be chosen.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    folder = str(Path(__file__).with_name("jupyter"))
    for name in ("JUPYTER_CONFIG_PATH", "JUPYTER_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [os.environ.get(name), folder]))
