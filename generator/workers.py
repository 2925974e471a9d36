"""The work for each module, on as many processors as there are."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from .spec.model import Job

Outcome = TypeVar("Outcome")


def each(work: Callable[[Job], Outcome], jobs: Sequence[Job]) -> Iterator[Outcome]:
    """The outcome for each job, in order.

    They run in parallel only where processes can fork: spawning would run the caller's script
    again.
    """
    forks = sys.platform == "linux" and not multiprocessing.current_process().daemon
    workers = min(len(os.sched_getaffinity(0)), len(jobs)) if forks else 1
    if workers < 2:
        yield from map(work, jobs)
        return
    context = multiprocessing.get_context("fork")
    before = set(multiprocessing.active_children())
    with ProcessPoolExecutor(workers, context, _start_worker) as pool:
        try:
            # Not `pool.map`: it cancels the jobs that wait, and in Python 3.11 a pool that loses
            # a worker then fails on those, with a traceback.
            for future in [pool.submit(work, job) for job in jobs]:
                yield future.result()
        except BrokenProcessPool:  # the pool ends the other workers itself
            raise BrokenProcessPool(
                "a worker process was killed, perhaps for lack of memory; nothing was written. "
                "Run it again, or on one processor with `taskset -c 0`"
            ) from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - before:
                worker.kill()  # a refusal or an interrupt should not wait for the other jobs
            raise


def _start_worker() -> None:
    """Signals are left to the parent."""
    gc.freeze()  # the derivation makes many small objects and few cycles
    gc.set_threshold(50_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, which would wait for work for ever."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
