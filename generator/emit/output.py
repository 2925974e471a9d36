"""The output folder: which files are ours to change, and changing them all or not at all."""

import difflib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..errors import SpecError
from ..version import __version__
from .facts import MARKER

MANIFEST = "polybasis-manifest.json"
_FORMAT = 1
_OWN_PATH = re.compile(r"python/\w+\.py|c/\w+\.[ch]|docs/\w+\.md", re.ASCII)


@dataclass(frozen=True)
class Change:
    path: Path
    old: str | None
    new: str | None

    def diff(self) -> Iterator[str]:
        old, new = ((text or "").splitlines(keepends=True) for text in (self.old, self.new))
        before, after = (
            os.devnull if text is None else str(self.path) for text in (self.old, self.new)
        )
        for line in difflib.unified_diff(old, new, before, after):
            yield line if line.endswith("\n") else line + "\n\\ No newline at end of file\n"


def _read(path: Path) -> str | None:
    """Line ends do not count: Git on Windows may have changed them."""
    try:
        return path.read_text("utf-8", errors="replace")
    except FileNotFoundError:
        return None
    except OSError as error:
        raise SpecError(
            f"{path}: {error.strerror}; move it away or choose another `output`"
        ) from None


class Output:
    def __init__(self, folder: Path, spec: Path) -> None:
        self.folder = folder
        location = spec.parent.resolve() / spec.name
        self.key = Path(os.path.relpath(location, folder.resolve())).as_posix()
        self.specs = self._manifest()

    def _manifest(self) -> dict[str, list[str]]:
        path = self.folder / MANIFEST
        if (text := _read(path)) is None:
            return {}
        try:
            data = json.loads(text.lstrip("\ufeff"))
            if data["format"] != _FORMAT:
                raise SpecError(f"{path}:1: a newer polybasis wrote this; upgrade polybasis")
            specs = {str(key): list(names) for key, names in data["specs"].items()}
            if all(_OWN_PATH.fullmatch(name) for names in specs.values() for name in names):
                return specs
        except (json.JSONDecodeError, KeyError, TypeError, AttributeError, RecursionError):
            pass
        raise SpecError(
            f"{path}:1: this manifest is damaged; restore it from version control, or delete it "
            "together with the generated files"
        )

    def changes(self, files: Mapping[str, str]) -> list[Change]:
        """What it takes to make the folder hold these files for this spec."""
        owned = set(self.specs.get(self.key, ()))
        others = {
            name.lower(): key
            for key, names in self.specs.items()
            if key != self.key
            for name in names
        }
        changes = []
        for name in sorted({*files, *owned}):
            path, new = self.folder / name, files.get(name)
            old = _read(path)
            if owner := others.get(name.lower()):
                raise SpecError(
                    f"{path}: this was generated for the spec {owner}; rename the conversion or "
                    f"choose another `output`. If that spec is gone, remove it from {MANIFEST}"
                )
            ours = old is None or (name in owned and MARKER in old and not path.is_symlink())
            if old != new and ours:
                changes.append(Change(path, old, new))
            elif old != new and new is not None:
                raise SpecError(
                    f"{path}: polybasis did not write this file and will not overwrite it; move it "
                    "away, or rename the conversion"
                )
        specs = {
            key: sorted(names)
            for key, names in sorted((self.specs | {self.key: list(files)}).items())
            if names
        }
        manifest = (
            json.dumps({"format": _FORMAT, "polybasis": __version__, "specs": specs}, indent=2)
            + "\n"
        )
        if (old := _read(self.folder / MANIFEST)) != manifest:
            changes.append(Change(self.folder / MANIFEST, old, manifest))
        return changes

    def apply(self, changes: list[Change]) -> None:
        """Stage every file first, then move them into place. Any failure is rolled back."""
        created: list[Path] = []
        moves: list[tuple[Path, Path]] = []
        stage = None
        try:
            for folder in (self.folder, *(change.path.parent for change in changes)):
                for missing in [f for f in (folder, *folder.parents) if not f.exists()][::-1]:
                    missing.mkdir(exist_ok=True)
                    created.append(missing)
            stage = Path(tempfile.mkdtemp(prefix=".polybasis-", dir=self.folder))
            for number, change in enumerate(changes):
                if change.old is not None:
                    moves.append((change.path, stage / f"{number}.old"))
            for number, change in enumerate(changes):
                if change.new is not None:
                    (stage / f"{number}.new").write_text(change.new, "utf-8", newline="\n")
                    moves.append((stage / f"{number}.new", change.path))
            _move_all(moves)
            created.clear()
        except OSError as error:
            raise SpecError(
                f"{error.filename or self.folder}: cannot be written: {error.strerror}; check "
                "`output` and its permissions"
            ) from None
        finally:
            if stage:
                shutil.rmtree(stage, ignore_errors=True)
            for folder in created[::-1]:
                with suppress(OSError):
                    folder.rmdir()


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            os.replace(source, target)
    except BaseException:
        for source, target in begun[::-1]:
            if not source.exists():
                os.replace(target, source)
        raise
