"""What the benchmarks share: generating modules, timing, and printing tables."""

import importlib.util
import json
import os
import subprocess
import time
import warnings
from pathlib import Path

import polybasis

HERE = Path(__file__).parent
CASES = {
    "Legendre to Chebyshev": ("legendre", "chebyshev_t"),
    "shifted Legendre to Bernstein": ("shifted_legendre", "bernstein"),
    "Bernstein to monomials": ("bernstein", "monomial"),
}


def write_spec(folder, conversions):
    spec = Path(folder, "polybasis.yaml")
    spec.write_text(json.dumps({"version": 1, "conversions": conversions}))
    return spec


def generate(folder, pair, **keys):
    """Writes the module `subject`, and returns the output folder."""
    with warnings.catch_warnings(action="ignore"):
        polybasis.generate(
            write_spec(folder, {"subject": {"from": pair[0], "to": pair[1], **keys}})
        )
    return Path(folder, "generated")


def load(output):
    spec = importlib.util.spec_from_file_location("subject", output / "python" / "subject.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def mean_time(work, seconds=0.05):
    start, count = time.perf_counter(), 0
    while count == 0 or time.perf_counter() - start < seconds:
        work()
        count += 1
    return (time.perf_counter() - start) / count


def best_times(*rivals, rounds=10):
    """Seconds for one call of each. They take turns, so that a busy spell slows them alike."""
    times = [[mean_time(work) for work in rivals] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def measured(command, output=os.devnull):
    """Seconds, and the megabytes of the largest process."""
    with open(output, "wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=file, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    require(process.returncode == 0, " ".join(map(str, command)))
    return f"{time.perf_counter() - start:.2f}", f"{usage.ru_maxrss / 1024:.0f}"


def require(condition, what):
    if not condition:
        raise SystemExit(f"wrong result: {what}")


def print_table(title, header, rows):
    print(f"\n## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
