"""A run in which a process is killed, or a conversion refused, ends cleanly."""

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
# The first conversion is refused once the queue has filled up behind it.
REFUSED = """
import time
from polybasis import pipeline
from polybasis.cli.main import main
from polybasis.errors import SpecError

def build(conversion):
    time.sleep(0.5 if conversion.name == "c0" else 120)
    raise SpecError("refused")

pipeline.build = build
main()
"""


def write_spec(folder, count):
    conversions = {f"c{k}": pair("legendre", "monomial", degree=2) for k in range(count)}
    (folder / "polybasis.yaml").write_text(json.dumps({"conversions": conversions}))


@pytest.fixture
def running(tmp_path):
    """The command, and its two workers."""
    write_spec(tmp_path, 2)
    command = [sys.executable, "-c", STALLED, "generate"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as parent:
        workers = [int(parent.stdout.readline()) for _ in range(2)]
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


def test_a_refusal_with_conversions_waiting_prints_only_itself(tmp_path):
    write_spec(tmp_path, 3 * len(os.sched_getaffinity(0)) + 10)
    command = [sys.executable, "-c", REFUSED, "generate"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (2, "error: refused\n")
