"""What goes to standard error: notes, and progress where someone is watching."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_TICK = 0.2

_drawing = threading.Lock()
if hasattr(os, "register_at_fork"):  # a worker must not inherit a stream in the middle of a write
    os.register_at_fork(
        before=_drawing.acquire, after_in_parent=_drawing.release, after_in_child=_drawing.release
    )


def note(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def progress(
    title: str, total: int | None = None, shown: bool = True
) -> Iterator[Callable[[], None]]:
    """Shows a bar and a clock, and gives a function that counts a step.

    The clock runs between the steps too, since one of them may take most of the time.
    """
    if not shown or not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    bar = Progress(
        *("{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn()),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,  # its own thread would not wait for a fork
        redirect_stdout=sys.stdout.isatty(),  # or results would miss their file
    )
    done = threading.Event()

    def tick() -> None:
        while not done.wait(_TICK):
            with _drawing:
                bar.refresh()

    with bar:
        task = bar.add_task(title, total=total if total != 1 else None)
        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            yield lambda: bar.update(task, advance=1, refresh=True)
        finally:
            done.set()
            ticker.join()
