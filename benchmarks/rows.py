"""A row by recurrence, beside the same module's sums for each of its entries."""

import tempfile
from functools import partial
from pathlib import Path

from c_speed import build, run
from common import best_times, generate, load, print_table, require

DEGREES = (16, 64, 256)
PAIRS = {
    "Bernstein to superposed Zernike": (
        "bernstein",
        {"family": "zernike", "direction": "ascending", "superpose": "plus"},
    ),
    "Chebyshev on [0, 3] to Chebyshev": (
        {"family": "chebyshev_t", "domain": [0, 3]},
        "chebyshev_t",
    ),
}


def by_entries(module, n):
    return [module.entry(n, n // 2, j) for j in range(n + 1)]


def compared(whole, apart):
    return f"{1e6 * whole:,.1f} us ({apart / whole:,.0f})"


def measure(folder, name, pair):
    module = load(generate(folder, pair, max_degree=DEGREES[-1]))
    program, python, c = build(folder, "row.c"), [f"{name}, Python"], [f"{name}, C"]
    for n in DEGREES:
        row = module.row(n, n // 2)
        whole, apart, *entries = map(float, run(program, str(n)))
        require(row == by_entries(module, n) and entries == list(map(float, row)), name)
        rivals = partial(module.row, n, n // 2), partial(by_entries, module, n)
        python.append(compared(*best_times(*rivals, rounds=3)))
        c.append(compared(whole / 1e9, apart / 1e9))
    return python, c


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        rows = [row for item in PAIRS.items() for row in measure(Path(temporary), *item)]
    title = "The middle row, exactly (times faster than summing each entry)"
    print_table(title, ["Degree", *DEGREES], rows)
