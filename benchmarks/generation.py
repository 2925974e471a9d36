"""Time and peak memory of `polybasis generate`, as the job grows."""

import math
import shutil
import sys
import tempfile
from pathlib import Path

from common import CASES, HERE, measured, print_table, write_spec

COMMAND = [sys.executable, "-m", "polybasis"]
PAIR = dict(zip(("from", "to"), CASES["shifted Legendre to Bernstein"], strict=True))


def run(*arguments):
    return measured([*COMMAND, *arguments])


def many(count):
    """Each has its own derivation, so that no cache helps."""
    return {
        f"module{k}": {
            "from": {"family": "gegenbauer", "lambda": f"{k + 1}/7"},
            "to": "legendre",
            "degree": 8,
        }
        for k in range(count)
    }


NODES = [math.cos(math.pi * (k + 0.5) / 65) for k in range(65)]
JOBS = {
    **{f"`degree: {n}`": {"one": PAIR | {"degree": n}} for n in (64, 640)},
    **{f"`max_degree: {n}`": {"one": PAIR | {"max_degree": n}} for n in (64, 640, 1024)},
    **{f"{count} conversions of degree 8": many(count) for count in (20, 200)},
    "Chebyshev to `[a, b]`, degree 7": {
        "one": {
            "from": "chebyshev_t",
            "to": {"family": "chebyshev_t", "domain": ["a", "b"]},
            "degree": 7,
            "arguments": {"a": [-1, 1], "b": [-1, 1]},
        }
    },
    "`fast`, `max_degree: 64`": {"one": PAIR | {"max_degree": 64, "c": {"arithmetic": "fast"}}},
    "`evaluate: both`, `max_degree: 32`": {"one": PAIR | {"max_degree": 32, "evaluate": "both"}},
    "65 Chebyshev nodes, as doubles": {
        "one": {"from": {"family": "lagrange", "nodes": NODES}, "to": "chebyshev_t"}
    },
    "Noll's 231 terms to Cartesian": {
        "one": {
            "from": {"family": "zernike_2d", "indexing": "noll", "terms": 231},
            "to": {"family": "monomial_2d", "degree": 20},
        }
    },
}

if __name__ == "__main__":
    rows = [["`polybasis --help`", *min(run("--help") for _ in range(5))]]
    with tempfile.TemporaryDirectory() as folder:
        rows.append(
            [
                "the shipped spec",
                *run("generate", shutil.copy(HERE.parent / "polybasis.yaml", folder)),
            ]
        )
    for name, conversions in JOBS.items():
        with tempfile.TemporaryDirectory() as folder:
            rows.append([name, *run("generate", write_spec(Path(folder), conversions))])
    print_table("Generation", ["Job", "Seconds", "Peak memory, MB"], rows)
