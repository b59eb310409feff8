"""The first cell of a notebook for Colab, as the export writes it and the marker knows it."""

import re

#: The name never changes, so that a notebook which a student has saved outlasts every new export.
WHEEL = "mcbook-0-py3-none-any.whl"
#: The course's own files, for the lecturer's notebooks.
FILES = "files.zip"
_INSTALL = """\
# Run this cell first, whenever you open the notebook. It installs the course, and nothing else.
import importlib.util, subprocess, sys

_site = {site}
if not importlib.util.find_spec("mcbook"):
    _step = "Is the course's site online?" if _site else "Upload it in the Files pane."{unpack}
    _pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index"]
    _said = subprocess.run([*_pip, _site + "{wheel}"], capture_output=True, text=True)
    if _said.returncode:
        raise RuntimeError(_said.stderr + "{wheel} was not installed. " + _step)
    importlib.invalidate_caches()"""
_UNPACK = f"""
    import shutil, urllib.request

    try:
        _files = urllib.request.urlretrieve(_site + "{FILES}")[0] if _site else "{FILES}"
        shutil.unpack_archive(_files, "mcbook-files", "zip")
    except OSError:
        raise RuntimeError("{FILES} was not found. " + _step) from None"""
_ENTER = """

import os

if os.path.isdir("mcbook-files"):
    os.makedirs(_folder := "mcbook-files/" + {}, exist_ok=True)
    os.chdir(_folder)"""


def source(address: str, folder: str = "") -> str:
    """``address`` is that of the wheel's folder. A notebook's ``folder`` asks for its files."""
    text = _INSTALL.format(site=ascii(address), wheel=WHEEL, unpack=folder and _UNPACK)
    return text + (folder and _ENTER.format(ascii(folder)))


def is_one(text: str) -> bool:
    """Whether a cell is this one for some site, with nothing added."""
    return re.sub(r"(?m)^_site = '[^']*'$", "_site = ''", text).strip() == source("")
