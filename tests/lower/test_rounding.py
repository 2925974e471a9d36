"""Exact C rounds each rational entry correctly, and an irrational one to within 1 ulp."""

import ctypes
import random
import struct
from fractions import Fraction

import pytest
from support import SANITIZED_O1, Project, array, basis, need, pair, reference, run

from polybasis.numeric import FORMATS

DRIVER = """
#include <stdio.h>
#include "it.c"
static int read_number(it_number *a)
{
    int negative;
    if (scanf("%d %d", &negative, &a->length) != 2) return 0;
    a->negative = negative != 0;
    for (int w = 0; w < a->length; w++) {
        if (scanf("%x", &a->words[w]) != 1) return 0;
    }
    return 1;
}
int main(void)
{
    static it_number a, b;
    while (read_number(&a) && read_number(&b)) printf("%a\\n", (double)it_nearest(&a, &b, 0));
    return 0;
}
"""


def words(number):
    digits = [abs(number) >> shift & 0xFFFFFFFF for shift in range(0, number.bit_length(), 32)]
    return " ".join([f"{number < 0:d} {len(digits)}", *(f"{digit:x}" for digit in digits)])


def quotients(precision):
    """Ties, their nearest neighbours and others close to them, in numbers of many lengths."""
    draw = random.Random(precision)
    for _ in range(3000):
        ends = (2 ** (precision - 1), 2**precision - 1)
        odd = 2 * draw.choice([*ends, *(draw.randint(*ends) for _ in range(4))]) + 1
        length, shift = draw.randint(1, 200), draw.randint(-60, 60) - precision
        common = draw.choice([2**length, 2**length - 1, 2**length + draw.getrandbits(length)])
        above, below = odd * common << max(shift, 0), common << max(-shift, 0)
        for miss in (0, 1, -1, above * draw.randint(-999, 999) >> precision + 12):
            yield draw.choice((1, -1)) * (above + miss), below


@pytest.mark.parametrize("kind", ["double", "float"])
def test_quotients_at_and_near_ties(tmp_path, kind):
    need("cc")
    number_format = FORMATS[kind]
    keys = pair("bernstein", "shifted_legendre", max_degree=40, languages=["c"], c={"type": kind})
    driver = Project(tmp_path, it=keys).output / "c" / "driver.c"
    driver.write_text(DRIVER)
    run("cc", *SANITIZED_O1.split(), driver, "-o", tmp_path / "driver")
    cases = list(quotients(number_format.precision))
    given = " ".join(f"{words(a)} {words(b)}" for a, b in cases)
    found = list(map(float.fromhex, run(tmp_path / "driver", input=given).split()))
    assert found == [number_format.round(Fraction(a, b)) for a, b in cases]


def matrix(project, name, n, kind=ctypes.c_double):
    found = array([0] * (n + 1) ** 2, kind)
    assert getattr(project.c(name, "-O2"), f"{name}_matrix")(n, found) == 0
    return list(found)


def test_a_formula_a_table_and_python_give_the_same_bits(tmp_path):
    """Its entries are integers over powers of two, so some are ties."""
    keys = pair("legendre", "monomial", max_degree=45, acknowledge=["conditioning"])
    project = Project(tmp_path, formula=keys, table=keys | {"method": "table"})
    entries = [entry for row in reference("legendre", "monomial", 45) for entry in row]
    assert any(entry.numerator.bit_length() == 54 for entry in entries if entry.denominator > 1)
    python = [float(entry) for row in project.python("formula").matrix(45) for entry in row]
    found = matrix(project, "formula", 45), matrix(project, "table", 45), python
    packed = {struct.pack(f"{len(entries)}d", *values) for values in found}
    assert packed == {struct.pack(f"{len(entries)}d", *map(float, entries))}
    assert "every entry is correctly rounded, ties to even" in project.header("formula")


@pytest.mark.parametrize(("name", "kind"), [("double", ctypes.c_double), ("float", ctypes.c_float)])
def test_irrational_entries_are_within_one_ulp(tmp_path, name, kind):
    sides = [basis(f, normalization="orthonormal") for f in ("legendre", "chebyshev_u")]
    project = Project(tmp_path, it=pair(*sides, max_degree=30, c={"type": name}))
    entries = [entry for row in reference(*sides, 30) for entry in row]
    python = [entry for row in project.python("it").matrix(30) for entry in row]
    for found, unit in ((matrix(project, "it", 30, kind), name), (python, "double")):
        for value, entry in zip(found, entries, strict=True):
            assert abs(Fraction(value) - entry) <= (entry and FORMATS[unit].ulp(entry))
    assert "every entry is within 1 ulp" in project.header("it")


@pytest.mark.parametrize("tie", ["false", "true"])
def test_verify_refuses_ties_that_do_not_go_to_even(cli, tmp_path, monkeypatch, tie):
    monkeypatch.setattr("polybasis.plan.strategies.walks.extent_in_64_bits", lambda *_: None)
    keys = pair("legendre", "monomial", max_degree=18, languages=["c"], c={"type": "float"})
    project = Project(tmp_path, it=keys | {"acknowledge": ["conditioning"]})
    source, is_odd = project.text("c/it.c"), "(mantissa & 1u) != 0u"
    assert is_odd in source
    (project.output / "c" / "it.c").write_text(source.replace(is_odd, tie))
    outcome = cli("verify", project.spec)
    assert outcome.status == 1
    assert "where the reference engine has" in outcome.out
