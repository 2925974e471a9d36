"""Changing many files, all or none."""

import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_ENDINGS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


def write_all(texts: Mapping[str, str | None], folder: Path) -> None:
    """Give each path in the folder its text; None removes it. Any failure is rolled back.

    The keys are strings because Windows paths that differ in case compare equal.
    """
    # Not mkdtemp: on Windows its files would keep their owner-only rights when they move.
    stage = folder / f".polybasis-{secrets.token_hex(8)}"
    # Removals come first: where case is ignored, an old name may be a new one too.
    ordered = sorted(texts.items(), key=lambda item: item[1] is not None)
    with _signals_held(), ExitStack() as cleanup, ExitStack() as rollback:
        created = cleanup.enter_context(ExitStack())
        for needed in (stage, *(Path(name).parent for name in texts)):
            for missing in [f for f in (needed, *needed.parents) if not f.exists()][::-1]:
                missing.mkdir(exist_ok=True)
                created.callback(_remove_empty, missing)
        cleanup.callback(shutil.rmtree, stage, ignore_errors=True)
        for number, (_, text) in enumerate(ordered):
            if text is not None:
                (stage / f"{number}.new").write_text(text, "utf-8", newline="\n")
        for number, (name, text) in enumerate(ordered):
            path, backup = Path(name), stage / f"{number}.old"
            # A copy, so that not even a power cut leaves a file missing.
            with suppress(FileNotFoundError):
                shutil.copy2(path, backup)
            rollback.callback(_restore, path, backup)
            if text is None:
                path.unlink()
            else:
                os.replace(stage / f"{number}.new", path)
        rollback.pop_all()


def _restore(path: Path, backup: Path) -> None:
    if backup.exists():
        os.replace(backup, path)
    else:
        path.unlink(missing_ok=True)


def _remove_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def _signals_held() -> Iterator[None]:
    """A signal that would end the process takes effect afterwards."""
    caught: list[int] = []
    handlers = {}
    try:
        if threading.current_thread() is threading.main_thread():  # no other may set handlers
            for number in (getattr(signal, name) for name in _ENDINGS if hasattr(signal, name)):
                if signal.getsignal(number) is not None:  # else it could not be put back
                    handlers[number] = signal.signal(number, lambda sent, _: caught.append(sent))
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in caught:
            signal.raise_signal(number)
