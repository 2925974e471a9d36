"""C `convert` at a run-time degree, run in arrays of just the right length at each vector width."""

import random
from fractions import Fraction
from pathlib import Path

from support import Project, need, run, solved

from polybasis import catalog
from polybasis.spec.load import load_spec

DRIVER = """
#include <stdio.h>
#include <stdlib.h>
#include "NAME.c"
int main(void)
{
    int n, m, size;
    while (scanf("%d %d %d", &n, &m, &size) == 3) {
        REAL *x = (REAL *)malloc(sizeof *x * (size_t)size);
        REAL *y = (REAL *)malloc(sizeof *y * (size_t)size);
        for (int j = 0; j < size; j++) {
            double value;
            if (scanf("%lf", &value) != 1) return 1;
            x[j] = (REAL)value;
            y[j] = 42;
        }
        if (NAME_convert(WINDOW, x, y) != 0) return 1;
        for (int i = 0; i < size; i++) printf("%a ", (double)y[i]);
        puts("");
        free(x);
        free(y);
    }
    return 0;
}
"""


def widths():
    """Flags for plain code and for each register that this processor has."""
    info = Path("/proc/cpuinfo")
    has = info.read_text().split() if info.exists() else []
    wide = [f"-m{name} -mfma" for name in ("avx2", "avx512f") if name in has]
    return ["-DPOLYBASIS_PLAIN", "", *wide]


class Subject:
    """A module with a random vector for many windows, in arrays of just the right length."""

    def __init__(self, folder, name, keys, families=None):
        self.name, self.project = (
            name,
            Project(folder, families, **{name: keys | {"languages": ["c"]}}),
        )
        (conversion,) = load_spec(self.project.spec, catalog.builtin()).conversions
        problem, self.format, draw = conversion.problem, conversion.format, random.Random(name)
        degrees = [n for n in problem.degrees if n < 5 or 12 < n < 18 or n % 8 in (0, 7)] + [
            *problem.degrees[-2:]
        ]
        windows = {w for n in degrees for w in problem.windows_at(n) if w.m < 4 or w.size < 3}
        self.cases = [
            (w, [Fraction(draw.randint(-(2**23), 2**23), 2**23) for _ in range(w.size)])
            for w in sorted(windows)
        ]
        self.terms = [
            [[a * b for a, b in zip(row, x, strict=True) if a] for row in solved(problem, w)]
            for w, x in self.cases
        ]
        text = DRIVER.replace("REAL", self.format.name).replace("NAME", name)
        self.driver = self.project.output / "c" / "driver.c"
        self.driver.write_text(text.replace("WINDOW", ", ".join(problem.window_names)))

    def check(self, flags, compiler="cc", runner=()):
        need(compiler, *runner)
        program = self.project.folder / "driver"
        run(compiler, *flags.split(), self.driver, "-o", program)
        given = (str(v) for w, x in self.cases for v in (w.n, w.m, w.size, *map(float, x)))
        lines = run(*runner, program, input=" ".join(given)).splitlines()
        for (window, _), rows, line in zip(self.cases, self.terms, lines, strict=True):
            for terms, text in zip(rows, line.split(), strict=True):
                bound = (window.size + 2) * self.format.epsilon * sum(map(abs, terms))
                assert abs(Fraction(float.fromhex(text)) - sum(terms)) <= bound, (window, flags)
