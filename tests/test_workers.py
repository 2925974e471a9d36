"""A run in which a process is killed ends cleanly."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import pair

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="there are no workers"
)

# Each conversion reports its worker, and then takes longer than any test waits.
STALLED = """
import os, time
from polybasis import pipeline
from polybasis.cli.main import main

def build(conversion):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(120)

pipeline.build = build
main()
"""


@pytest.fixture
def running(tmp_path):
    """The command, and its two workers."""
    conversions = {name: pair("legendre", "monomial", degree=2) for name in "ab"}
    (tmp_path / "polybasis.yaml").write_text(json.dumps({"conversions": conversions}))
    command = [sys.executable, "-c", STALLED, "generate"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as parent:
        workers = [int(parent.stdout.readline()) for _ in conversions]
        yield parent, workers
        parent.kill()
        for worker in filter(is_alive, workers):
            os.kill(worker, 9)


def is_alive(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(") ")[2][0] not in "ZX"
    except OSError:
        return False


def survivors(workers):
    deadline = time.monotonic() + 30
    while any(map(is_alive, workers)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return list(filter(is_alive, workers))


def test_a_killed_worker_is_an_error_and_not_drift(running, tmp_path):
    parent, workers = running
    os.kill(workers[0], 9)
    _, error = parent.communicate(timeout=60)
    assert (parent.returncode, error.count("\n")) == (2, 1)
    assert error.startswith("error: a worker process was killed")
    assert not (tmp_path / "generated").exists()
    assert survivors(workers) == []


def test_workers_end_with_a_killed_parent(running):
    parent, workers = running
    parent.kill()
    assert survivors(workers) == []
