"""One tree must mean the same in C, in Python and in the interpreter."""

import ctypes
import random
from fractions import Fraction

import numpy as np
import pytest
from rounding import Rounding
from support import WARNINGS, array, need, run

from polybasis.backends.c.printer import CPrinter
from polybasis.backends.python.printer import PythonPrinter
from polybasis.code.analysis import stack_bytes, symbols, table_bytes
from polybasis.code.count import operations
from polybasis.code.interpret import Interpreted
from polybasis.code.nodes import (
    REAL,
    Array,
    Comment,
    Constant,
    Function,
    Return,
    Table,
    Var,
    Variant,
    While,
    lift,
    select,
    when,
)
from polybasis.code.simplify import closure
from polybasis.numeric import FORMATS

A, B, K, N = Var("a", REAL), Var("b", REAL), Var("k"), Var("n")
VALUE = Var("value", REAL)


def random_pair(draw, depth):
    """An expression, and what it means for numbers of any kind."""
    if not depth:
        return draw.choice(
            [
                (A, lambda a, b, k, kind: a),
                (B, lambda a, b, k, kind: b),
                (lift(Fraction(-3, 8)) * A, lambda a, b, k, kind: kind(-0.375) * a),
                (B * (2 * K - 1), lambda a, b, k, kind: b * kind(2 * k - 1)),
                ((K + 1) / (K + 4), lambda a, b, k, kind: kind(k + 1) / kind(k + 4)),
            ]
        )
    (x, f), (y, g) = (random_pair(draw, draw.randrange(depth)) for _ in range(2))
    return draw.choice(
        [
            (x + y, lambda *v: f(*v) + g(*v)),
            (x - y, lambda *v: f(*v) - g(*v)),
            (x * y, lambda *v: f(*v) * g(*v)),
            (x / (y * y + 1), lambda *v: f(*v) / (g(*v) * g(*v) + v[3](1))),
            (-x, lambda *v: -f(*v)),
            (select((x < y) | ((K % 2).eq(0) & (K > 2)), x, y), lambda *v: _chosen(f, g, v)),
        ]
    )


def _chosen(f, g, v):
    return f(*v) if f(*v) < g(*v) or (v[2] % 2 == 0 and v[2] > 2) else g(*v)


def in_python(function, taken=()):
    printer, scope = PythonPrinter(taken), {"Fraction": Fraction}
    for symbol in symbols([function]):
        text = printer.table(symbol) if isinstance(symbol, Table) else printer.function(symbol)
        exec(f"from __future__ import annotations\n{text}", scope)
    return scope[printer.name(function)]


def test_random_expressions_mean_the_same_everywhere(tmp_path):
    need("cc")
    draw, single = random.Random(0), FORMATS["float"]
    pairs = [random_pair(draw, 6) for _ in range(150)]
    functions = [
        Function(f"f{t}", "", (A, B, K), (Return(value),), VALUE, public=True)
        for t, (value, _) in enumerate(pairs)
    ]
    source = tmp_path / "it.c"
    source.write_text("\n".join(map(CPrinter("it", single).function, functions)) + "\n")
    flags = [*WARNINGS.split(), "-Wno-unused-parameter", "-Wno-tautological-compare"]
    run("cc", "-ffp-contract=off", "-shared", "-fPIC", *flags, source, "-o", tmp_path / "it.so")
    library = ctypes.CDLL(str(tmp_path / "it.so"))
    for function, (_, meaning) in zip(functions, pairs, strict=True):
        a, b, k = (
            np.float32(draw.uniform(-2, 2)),
            np.float32(draw.uniform(-2, 2)),
            draw.randrange(9),
        )
        found, rounded = array([0], ctypes.c_float), float(meaning(a, b, k, np.float32))
        getattr(library, f"it_{function.name}")(ctypes.c_float(a), ctypes.c_float(b), k, found)
        exact = Fraction(float(a)), Fraction(float(b)), k
        assert found[0] == Interpreted(function).on(Rounding(single), {})(*exact) == rounded
        assert in_python(function)(*exact) == meaning(*exact, Fraction)


def triangular_product():
    """y[i] = sum of c[j] * x[j] over j >= i, with a copy of x on the stack."""
    i, j = Var("i"), Var("j")
    x, copy, y = (Var(name, Array(REAL, N, 10)) for name in ("x", "copy", "y"))
    table = Table.of("c", "", REAL, [Fraction(1, k + 1) for k in range(10)])
    row = y[i].set(0), j.over(i, N).do(y[i].add(table[j] * copy[j]))
    body = copy.declare(), j.over(N).do(copy[j].set(x[j])), i.over(N).do(*row)
    return closure("product", "A product.", (K, N), (x,), body, result=y)


def test_a_function_takes_only_the_context_that_it_uses():
    assert in_python(triangular_product())(2, [1, 1]) == [Fraction(3, 2), Fraction(1, 2)]


@pytest.mark.parametrize("n", [1, 4, 10])
def test_counts_follow_the_loops(n):
    function = triangular_product()
    count = n * (n + 1) // 2
    assert operations(function, {"n": n}) == ({"*": count, "+": count}, False)
    assert (stack_bytes(function, 8), table_bytes([function], 4)) == (80, 40)


def test_a_count_that_the_data_decide_is_the_worst_case():
    by_index = K.over(N).do(A.add(select(K > 1, A * B, B)))
    by_data = (A > B).then(A.update("*", B))
    for statement, expected in ((by_index, ({"+": 5, "*": 3}, False)), (by_data, ({"*": 1}, True))):
        function = Function("f", "", (N, A, B), (statement, Return(A)), VALUE)
        assert operations(function, {"n": 5}) == expected


def test_a_local_gives_way_to_a_users_name():
    theirs, ours = Var("a", REAL, given=True), A
    body = ours.declare(theirs + 1), Return(ours * theirs)
    assert in_python(Function("f", "A product.", (theirs,), body, VALUE), ["a"])(a=3) == 12


def test_two_different_symbols_cannot_share_a_name():
    def reading(*values):
        tables = [Table.of("c", "", REAL, [Fraction(value)]) for value in values]
        return Function("f", "", (), (Return(tables[0][0] + tables[1][0]),), VALUE)

    assert [symbol.name for symbol in symbols([reading(1, 1)])] == ["c", "f"]
    with pytest.raises(TypeError, match="named c"):
        symbols([reading(1, 2)])


def test_zeros_and_decided_choices_fold():
    assert 0 * A + B * Fraction(0) + B == B
    assert (lift(0) / A, A + Fraction(0)) == (lift(0), A)
    assert select(lift(1) < 2, A, B) == A
    step = (VALUE.set(A),)
    assert when([lift(3) > 0, K > 0], step) == ((K > 0).then(*step),)
    assert when([lift(0) > 0, K > 0], step) == ()


def test_dead_declarations_go_with_their_comments_and_parameters():
    c, unused = Var("c", REAL), Var("unused", REAL)
    body = (
        c.declare(A + 1),
        Comment("Nothing reads this."),
        unused.declare(B * c),
        Comment("The square."),
        c.declare(c * c),
        K.over(2).do(unused.declare(B), c.add(1)),
        Return(c),
    )
    function = closure("f", "A square.", (A, B), (), body, result=VALUE)
    assert function.parameters == (A,)
    assert function.body[:3] == (c.declare(A + 1), Comment("The square."), c.set(c * c))
    assert in_python(function)(2) == 11


def test_dead_declarations_go_from_every_kind_of_block():
    kept, unused = Var("kept", REAL), Var("unused", REAL).declare(B)
    both = (unused, kept.declare(A))
    body = (
        Variant(Constant("LANES", 2), both, both),
        While(kept < 1, (unused, kept.add(1))),
        Return(kept),
    )
    variant, loop, _ = closure("f", "", (A, B), (), body, result=VALUE).body
    assert variant.special == variant.plain == (kept.declare(A),)
    assert loop.body == (kept.add(1),)
