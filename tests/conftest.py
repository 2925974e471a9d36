import gc
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from polybasis import workers
from polybasis.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # as the command's workers do
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def in_this_process():
    """What a worker process derives dies with it, while here later tests find it in the caches.

    The tests of the workers themselves run the command in a process of its own.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workers, "each", map)
        yield


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr("sys.set_int_max_str_digits", lambda _: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["polybasis", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
