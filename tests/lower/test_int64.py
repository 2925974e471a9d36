"""Walks in 64-bit integers: where they are taken, and that they give the bits of exact entries."""

import random
import re
from fractions import Fraction

import pytest
from support import (
    SANITIZED,
    SANITIZED_O1,
    Project,
    basis,
    jacobi,
    need,
    pair,
    reference,
    run,
    slow,
)

from polybasis.numeric import FORMATS
from polybasis.rendering import render_block

LINES = {"functions": ["row", "column"], "languages": ["c"], "acknowledge": ["conditioning"]}


def is_narrow(project, name="it"):
    narrow = "computed in 64-bit integers" in project.header(name)
    assert narrow == ("words[" not in project.text(f"c/{name}.c"))
    return narrow


@pytest.mark.parametrize("source", ["shifted_legendre", "shifted_chebyshev_t", "chebyshev_t"])
def test_rows_and_columns_are_short_and_read_as_their_recurrence(tmp_path, source):
    project = Project(tmp_path, it=pair(source, "bernstein", max_degree=10, **LINES))
    text = project.text("c/it.c")
    assert is_narrow(project)
    assert text.count("\n") < 220
    assert len(re.findall(r"value = \([^;]* \* back1[^;]* \* back2[^;]*\)\s+/ ", text)) == 2


@pytest.mark.parametrize(
    ("source", "target", "functions", "degree"),
    [
        ("shifted_legendre", "bernstein", ["row", "column"], 24),
        slow("shifted_legendre", "bernstein", ["entry", "row", "column"], 15),
        slow("shifted_chebyshev_t", "bernstein", ["row", "column"], 23),
        slow("shifted_chebyshev_t", "bernstein", ["entry", "row", "column"], 15),
        slow("chebyshev_t", "bernstein", ["row", "column"], 16),
        slow("chebyshev_t", "bernstein", ["entry", "row", "column"], 16),
        slow("legendre", "bernstein", ["row", "column"], 15),
        slow("legendre", "bernstein", ["entry", "row", "column"], 15),
        slow("bernstein", "shifted_legendre", ["row", "column"], 11),
        ("bernstein", "shifted_legendre", ["entry", "row", "column"], 10),
        slow("monomial", "bernstein", ["row", "column"], 37),
        slow("monomial", "bernstein", ["entry", "row", "column"], 28),
        slow("legendre", "chebyshev_t", ["row", "column"], 12),
        slow("legendre", "chebyshev_t", ["entry", "row", "column"], 12),
    ],
)
def test_at_the_last_degree_that_fits_every_entry_has_its_bits(
    tmp_path, source, target, functions, degree
):
    """The degrees are those in the manual. The sanitizer stops at any overflow."""
    keys = pair(source, target, **LINES) | {"functions": functions}
    project = Project(
        tmp_path, it=keys | {"max_degree": degree}, more=keys | {"max_degree": degree + 1}
    )
    assert is_narrow(project)
    assert not is_narrow(project, "more")
    need("cc")
    calls = [f"it_{name}(n, k, line);" for name in ("row", "column")]
    if "entry" in functions:
        calls.append("for (int j = 0; j <= n; j++) it_entry(n, k, j, &line[j]);")
    printed = 'for (int t = 0; t <= n; t++) printf("%a\\n", line[t]);'
    driver = project.output / "c" / "driver.c"
    driver.write_text(
        '#include <stdio.h>\n#include "it.c"\nint main(void) { double line[IT_INPUT_SIZE];\n'
        "for (int n = 0; n <= IT_MAX_DEGREE; n++) for (int k = 0; k <= n; k++) {\n"
        + "".join(f"{call}\n{printed}\n" for call in calls)
        + "} return 0; }\n"
    )
    run("cc", *SANITIZED.split(), driver, "-o", tmp_path / "driver")
    expected = []
    for n in range(degree + 1):
        rows = reference(source, target, n)
        for k, row in enumerate(rows):
            lines = row, [each[k] for each in rows], row
            expected += (float(entry).hex() for line in lines[: len(calls)] for entry in line)
    assert [float.fromhex(word).hex() for word in run(tmp_path / "driver").split()] == expected


@pytest.mark.exhaustive
@pytest.mark.parametrize("kind", ["float", "double"])
@pytest.mark.parametrize(
    "keys",
    [
        pair(basis("chebyshev_t", half_first=True), "legendre", max_degree=7),
        pair("zernike", "chebyshev_t", max_degree=10, min_degree="any", step=2),
        pair(basis("bernstein", domain=[3, 7]), "bernstein", max_degree=8, method="formula"),
        pair(jacobi("1/2", "1/3"), "monomial", max_degree=5),
        pair("monomial", basis("hermite", variable="3*x/2"), max_degree=6),
    ],
)
def test_halvings_windows_nested_sums_and_powers(tmp_path, keys, kind):
    project = Project(tmp_path, it=keys | {"method": "formula", "c": {"type": kind}})
    assert is_narrow(project)
    project.verify(SANITIZED)


def test_irrational_entries_keep_their_multiword_code(tmp_path):
    keys = pair(basis("legendre", normalization="orthonormal"), "monomial", max_degree=4)
    assert not is_narrow(Project(tmp_path, it=keys | LINES))


def numerators(denominator, largest, precision):
    """Those that lie nearest to ties, the extremes, and random ones of every length."""
    draw, top = random.Random(denominator), min(largest * denominator, 2**63 - 1)
    found = [0, 1, top, top - 1, denominator]
    for _ in range(3000):
        rough = draw.getrandbits(draw.randint(1, top.bit_length()))
        odd = 2 * draw.getrandbits(precision - 1) + 2**precision + 1
        tie = (
            odd
            * denominator
            * Fraction(2) ** (rough.bit_length() - (odd * denominator).bit_length())
        )
        found += rough, int(tie), int(tie) + 1
    return [draw.choice((1, -1)) * value for value in found if value <= top]


@pytest.mark.parametrize("kind", ["double", "float"])
@pytest.mark.parametrize(
    ("denominator", "largest"),
    [(3, 2**61), (1260, 2**32 - 1), (2**22 - 1, 2**32 - 1), (3 * 2**40, 2**21), (2**54 - 1, 2**9)],
)
def test_the_rounding_at_and_near_ties(tmp_path, kind, denominator, largest):
    need("cc")
    number_format = FORMATS[kind]
    context = {"p": "it", "P": "IT", "format": number_format, "real": kind, "comment": ""}
    function = render_block(
        "c/int64.c.j2", "rounded", context | {"denominator": denominator, "largest": largest}
    )
    driver = tmp_path / "driver.c"
    driver.write_text(
        f"#include <stdint.h>\n#include <stdio.h>\n#define IT_DENOMINATOR INT64_C({denominator})\n"
        f"{function}\nint main(void) {{ long long given;\n"
        'while (scanf("%lld", &given) == 1) printf("%a\\n", (double)it_rounded(given));\n'
        "return 0; }\n"
    )
    run("cc", *SANITIZED_O1.split(), driver, "-o", tmp_path / "driver")
    cases = numerators(denominator, largest, number_format.precision)
    found = run(tmp_path / "driver", input=" ".join(map(str, cases))).split()
    expected = [float(number_format.round(Fraction(value, denominator))) for value in cases]
    assert [float.fromhex(word).hex() for word in found] == [value.hex() for value in expected]
