"""Keeping a hand-in's code to its own files and the installed packages, with no network.

On Linux, Landlock guards the files and signals, and seccomp the sockets. Neither needs a privilege,
and both pass to every process that the code starts. macOS has sandbox-exec.
"""

import ctypes
import json
import os
import platform
import shutil
import struct
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from mcbook import course

# From linux/landlock.h: its calls, and its rights on files.
_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR, _REMOVE_FILE = 1, 2, 4, 8, 32
_MAKE_DEVICE, _MAKE_FILE, _TRUNCATE = 1 << 6 | 1 << 11, 1 << 8, 1 << 14
_OF_A_FILE = _EXECUTE | _WRITE_FILE | _READ_FILE | _TRUNCATE
#: How many rights on files each version of Landlock knows. Before the third, any file could be cut.
_RIGHTS = {3: 15, 5: 16, 9: 17}
#: For each processor: its code in seccomp, the number of socket(), and those of chmod and chown.
_CALLS = {
    "x86_64": (0xC000003E, 41, (90, 91, 92, 93, 94, 260, 268, 452)),
    "aarch64": (0xC00000B7, 198, (52, 53, 54, 55, 452)),
}
_SYSTEM = "/usr /lib /lib64 /bin /sbin /proc /sys /nix/store /System /Library /opt/homebrew"
_SETTINGS = "ld.so.cache localtime passwd group nsswitch.conf mime.types fonts alternatives"
CACHES = ("matplotlib", "numba")
_DEVICES = [Path("/dev", name) for name in ("null", "zero", "random", "urandom")]


def _landlock(call: int, *arguments: object) -> int:
    library = ctypes.CDLL(None, use_errno=True)
    given = (ctypes.c_long(it) if isinstance(it, int) else it for it in (call, *arguments))
    if (result := int(library.syscall(*given))) < 0:
        raise OSError(ctypes.get_errno(), "Landlock refused")
    return result


def _version() -> int:
    with suppress(OSError):
        return _landlock(_CREATE_RULESET, None, 0, 1)
    return 0


def is_available() -> bool:
    """Whether this system has a way to confine code."""
    if sys.platform == "linux":
        return _version() >= min(_RIGHTS) and platform.machine() in _CALLS
    return sys.platform == "darwin" and shutil.which("sandbox-exec") is not None


def _installed() -> tuple[list[Path], Path]:
    """What may be read; and the folder above mcbook, where a lecturer may keep other files."""
    package = Path(__file__).resolve().parents[2]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    found = [*map(Path, [*_SYSTEM.split(), sys.prefix, sys.base_prefix, *course.__path__]), package]
    found += [*(Path("/etc", it) for it in _SETTINGS.split()), *Path("/etc").glob("python*")]
    found += [package.with_name("notebooks"), *(cache / each for each in CACHES)]
    is_clone = package.with_name("pyproject.toml").exists()
    found += [Path(it) for it in sys.path if it and not (is_clone and Path(it) == package.parent)]
    return [each.resolve() for each in found if each.exists()], package.parent


def confine(writable: Sequence[Path]) -> None:
    """On Linux, confine this thread, and all that it starts from now on."""
    if sys.platform != "linux":
        return
    version, (readable, above) = _version(), _installed()
    everything = (1 << max(count for least, count in _RIGHTS.items() if version >= least)) - 1
    # From version 6, no signal and no abstract socket leads out.
    handled = struct.pack("QQQ", everything, 0, 3)[: 24 if version >= 6 else 8]
    ruleset = _landlock(_CREATE_RULESET, handled, len(handled), 0)
    rules = [(each, _EXECUTE | _READ_FILE | _READ_DIR) for each in readable]
    rules += [(each, everything & ~_MAKE_DEVICE) for each in (*writable, *_DEVICES)]
    # The locks of multiprocessing are files here. The folder cannot be listed.
    rules += [(Path("/dev/shm"), _OF_A_FILE | _MAKE_FILE | _REMOVE_FILE), (above, _READ_DIR)]
    for path, rights in (each for each in rules if each[0].exists()):
        rights &= everything if path.is_dir() else _OF_A_FILE
        _landlock(
            _ADD_RULE, ruleset, 1, struct.pack("=Qi", rights, file := os.open(path, os.O_PATH)), 0
        )
        os.close(file)
    ctypes.CDLL(None).prctl(38, 1, 0, 0, 0)  # PR_SET_NO_NEW_PRIVS, which both need.
    _landlock(_RESTRICT_SELF, ruleset, 0)
    os.close(ruleset)
    _filter_calls()


def _filter_calls() -> None:
    """Refuse every socket but a local one. A change of a file's mode or owner does nothing."""
    processor, socket, changes = _CALLS[platform.machine()]
    load, if_equal, if_at_least, end = 0x20, 0x15, 0x35, 0x06
    allow, ignore, refuse = ((end, 0, 0, it) for it in (0x7FFF0000, 0x50000, 0x50000 | 13))
    program = [(load, 0, 0, 4), (if_equal, 1, 0, processor), refuse, (load, 0, 0, 0)]
    # Calls of the x32 kind, and io_uring, are other ways to a socket.
    program += [(if_at_least, 0, 1, 0x40000000), refuse, (if_equal, 0, 1, 425), refuse]
    program += [step for call in changes for step in ((if_equal, 0, 1, call), ignore)]
    program += [(if_equal, 1, 0, socket), allow, (load, 0, 0, 16), (if_equal, 0, 1, 1), allow]
    # ZeroMQ aborts if netlink is refused, but goes on if it is "not supported".
    program += [(if_equal, 0, 1, 16), (end, 0, 0, 0x50000 | 95), refuse]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in program))
    header = struct.pack("HP", len(program), ctypes.addressof(code))
    if ctypes.CDLL(None, use_errno=True).prctl(22, 2, header, 0, 0):  # PR_SET_SECCOMP, a filter.
        raise OSError(ctypes.get_errno(), "seccomp refused")


def sandbox_exec(writable: Sequence[Path]) -> list[str]:
    """On macOS, the words to put before a command."""
    readable, above = _installed()

    def inside(paths: Sequence[Path]) -> str:
        return " ".join(f"(subpath {json.dumps(str(it), ensure_ascii=False)})" for it in paths)

    profile = f"""(version 1) (allow default) (deny file-read-data file-write*)
    (allow file-read-data (literal "/") (literal {json.dumps(str(above))}) {inside(readable)})
    (allow file-read-data file-write* {inside([*writable, *_DEVICES])})
    (deny network*) (allow network* {inside(writable)})
    (deny appleevent-send lsopen job-creation) (deny signal (target others))"""
    return ["sandbox-exec", "-p", profile]
