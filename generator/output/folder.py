"""The output folder: which files are ours to change."""

import difflib
import json
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ..errors import SpecError
from ..languages import LANGUAGES, page_path
from ..report.header import MARKER
from ..version import __version__
from .transaction import write_all

MANIFEST = "polybasis-manifest.json"
_FORMAT = 1
_OWN_PATHS = page_path("*"), *(path for language in LANGUAGES for path in language.paths("*"))
_OWN_PATH = re.compile("|".join(map(re.escape, _OWN_PATHS)).replace(r"\*", r"\w+"), re.ASCII)
_FOREIGN = (
    "polybasis did not write this file and will not overwrite it; move it away, or rename the "
    "conversion"
)
_UNLISTED = (
    f"this was generated, but {MANIFEST} does not list it, so it may be a copy with changes of "
    "its own; restore the manifest, or delete the conversion's files to have them written anew"
)


@dataclass(frozen=True)
class FileChange:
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


def _is_same(one: Path, other: Path) -> bool:
    """Whether two paths name one file, as two spellings do on a disk that ignores case."""
    return os.path.exists(one) and os.path.exists(other) and one.samefile(other)


class Output:
    def __init__(self, folder: Path, spec: Path) -> None:
        self.folder, self._spec = folder, spec
        self._real = Path(os.path.realpath(folder))
        location = Path(os.path.realpath(spec.parent), spec.name)
        try:
            self.key = Path(os.path.relpath(location, self._real)).as_posix()
        except ValueError:  # no relative path leads to another drive on Windows
            self.key = location.as_posix()
        self.specs = self._manifest()
        self.warnings: list[str] = []

    def _manifest(self) -> dict[str, list[str]]:
        path = self.folder / MANIFEST
        if (text := _read(path)) is None:
            return {}
        try:
            data = json.loads(text.lstrip("\ufeff"))
            if data["format"] != _FORMAT:
                raise SpecError(f"{path}:1: a newer polybasis wrote this; upgrade polybasis")
            specs = {str(key): list(names) for key, names in data["specs"].items()}
            unknown = [n for names in specs.values() for n in names if not _OWN_PATH.fullmatch(n)]
            if not unknown:
                return specs
            if all(re.fullmatch(r"\w+/\w+\.\w+", name, re.ASCII) for name in unknown):
                raise SpecError(
                    f"{path}:1: this lists {unknown[0]}, a kind of file that only a newer "
                    "polybasis could have written; upgrade polybasis, or restore the manifest"
                )
        except (json.JSONDecodeError, KeyError, TypeError, AttributeError, RecursionError):
            pass
        raise SpecError(
            f"{path}:1: this manifest is damaged; restore it from version control, or delete it "
            "together with the generated files"
        )

    def _take_over(self, files: Mapping[str, str]) -> None:
        """Follow a spec that was renamed or moved."""
        wanted = {PurePosixPath(name).stem.lower() for name in files}
        for key, names in list(self.specs.items()):
            if key == self.key:
                continue
            if _is_same(self._real / key, self._spec):
                taken = names
            elif os.path.exists(self._real / key):
                continue
            else:  # its other conversions may live on in another spec
                taken = [name for name in names if PurePosixPath(name).stem.lower() in wanted]
                names = [name for name in names if os.path.exists(self.folder / name)]
            left = self.specs[key] = [name for name in names if name not in taken]
            self.specs.setdefault(self.key, []).extend(taken)
            if taken:
                rest = f". It also wrote {', '.join(left)}; delete what you no longer need"
                self.warnings.append(
                    f"{self.folder / MANIFEST}: taking {self.key} to be the new name of the spec "
                    f"{key}{rest if left else ''}"
                )

    def changes(self, files: Mapping[str, str]) -> list[FileChange]:
        """What it takes to make the folder hold these files for this spec."""
        self._take_over(files)
        owned = set(self.specs.get(self.key, ()))
        leaving = {name.lower(): self.folder / name for name in owned - files.keys()}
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
                    f'choose another `output`. If this spec replaces that one, change "{owner}" '
                    f'to "{self.key}" in {MANIFEST}'
                )
            is_generated = old is not None and MARKER in old and not path.is_symlink()
            twin = leaving.get(name.lower()) if name not in owned else None
            if is_generated and twin and _is_same(path, twin):
                old = None  # it goes under its old spelling first
            if old != new and (old is None or (is_generated and name in owned)):
                changes.append(FileChange(path, old, new))
            elif old != new and new is not None:
                raise SpecError(f"{path}: {_UNLISTED if is_generated else _FOREIGN}")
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
            changes.append(FileChange(self.folder / MANIFEST, old, manifest))
        return changes

    def apply(self, changes: list[FileChange]) -> None:
        try:
            write_all({str(change.path): change.new for change in changes}, self.folder)
        except OSError as error:
            raise SpecError(
                f"{error.filename2 or error.filename or self.folder}: cannot be written: "
                f"{error.strerror}; check `output` and its permissions"
            ) from None
