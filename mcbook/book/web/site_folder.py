"""The folder of an exported site. It has a record of what was written, so that all else is safe."""

import hashlib
import json
import mimetypes
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from mcbook.book import migration
from mcbook.book.chapters import CourseError
from mcbook.book.files import read_json, write_atomically, zipped

RECORD, FORMAT = ".mcbook-site", 1


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


class SiteFolder:
    """Files are gathered in memory. Nothing on disk changes until ``publish``."""

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_dir():
            raise CourseError(f"{path} is a file; name a folder for the site")
        if path.exists() and not (path / RECORD).exists() and any(path.iterdir()):
            raise CourseError(
                f"{path} has files in it, and was not made by `mcbook export`; name a new folder"
            )
        self.path, self._new = path.resolve(), dict[str, bytes]()
        self._has_no_list = (path / RECORD).exists() and not (path / RECORD).read_bytes()
        self._earlier = self._recorded()

    def _recorded(self) -> dict[str, list[str]]:
        """For each file that an earlier export wrote, the digests that it may have."""
        if self._has_no_list or not (self.path / RECORD).exists():
            ours = migration.files_of_site(self.path)
            return {name: [_digest((self.path / name).read_bytes())] for name in ours}
        with suppress(ValueError, LookupError, TypeError, AttributeError):
            if (record := read_json(self.path / RECORD))["format"] == FORMAT:
                return {str(name): list(it) for name, it in record["files"].items()}
        raise CourseError(
            f"{self.path / RECORD} is damaged, or from a later mcbook, so the site's own files "
            "cannot be told from yours; name a new folder"
        )

    def write(self, name: str, content: str | bytes) -> None:
        """Add a file."""
        self._new[name] = content.encode(errors="replace") if isinstance(content, str) else content

    def picture(self, kind: str, content: bytes) -> str:
        """Add a picture under a name that follows from its content, so no cache can be stale."""
        name = f"pictures/{_digest(content)}{mimetypes.guess_extension(kind) or ''}"
        self.write(name, content)
        return name

    def _record(self, files: dict[str, list[str]]) -> None:
        content = json.dumps({"format": FORMAT, "files": files}, indent=0, sort_keys=True)
        write_atomically(self.path / RECORD, content.encode())

    def _is_same(self, name: str) -> bool:
        return (path := self.path / name).is_file() and path.read_bytes() == self._new[name]

    def _withdraw(self, name: str) -> Iterator[str]:
        if (path := self.path / name).is_file() and self.path in path.resolve().parents:
            if _digest(path.read_bytes()) not in self._earlier[name]:
                yield f"{name} is no longer part of the site, but is left, since you changed it."
                return
            path.unlink()
            with suppress(OSError):
                for folder in path.relative_to(self.path).parents[:-1]:
                    (self.path / folder).rmdir()

    def _keep_old(self, names: Iterable[str]) -> Iterator[str]:
        """Without a list, any of these may be the lecturer's work. No web server has the copy."""
        paths = {it: self.path / it for it in names if not it.startswith("pictures/")}
        if old := {name: path.read_bytes() for name, path in paths.items() if path.is_file()}:
            content = zipped(old)
            kept = Path.home() / f"{self.path.name}-before-update-{_digest(content)[:8]}.zip"
            write_atomically(kept, content)
            yield (
                "An earlier mcbook made this site, and kept no list of its files. All that is now "
                f"replaced or removed is in {kept}, in case you had changed any of it."
            )

    def publish(self) -> Iterator[str]:
        """Remove what is withdrawn, and write the rest. Yields what to tell the lecturer."""
        ours = {name.lower() for name in self._earlier}  # Windows and macOS ignore the case.
        changed = [name for name in self._new if not self._is_same(name)]
        withdrawn = sorted(self._earlier.keys() - self._new.keys())
        yield from self._keep_old([*changed, *withdrawn]) if self._has_no_list else []
        for name in [] if self._has_no_list else changed:
            path = self.path / name
            for other in (it for it in [path, *path.parents, *path.rglob("*")] if it.is_file()):
                if other.relative_to(self.path).as_posix().lower() not in ours:
                    raise CourseError(
                        f"the site needs the place of {other}, which is yours; move it"
                    )
        present = {name: [_digest(content)] for name, content in self._new.items()}
        self.path.mkdir(parents=True, exist_ok=True)
        # If the export is interrupted, the next one must know the files of both.
        both = self._earlier | present
        self._record({it: [*self._earlier.get(it, []), *present.get(it, [])] for it in both})
        for name in withdrawn:
            yield from self._withdraw(name)
        # Where case is ignored, withdrawing Data.csv has also removed data.csv.
        for name in {*changed, *(it for it in self._new if not (self.path / it).exists())}:
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self.path / name, self._new[name])
        self._record(present)
        for path in sorted(self.path.glob("notebooks/**/*")) if self._has_no_list else []:
            if path.is_file() and (name := path.relative_to(self.path).as_posix()) not in present:
                yield f"{name} may be left from an earlier export. If so, delete it."
