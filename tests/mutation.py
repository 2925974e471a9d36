"""Modules with one token changed, and which of them give other results without crashing."""

import ctypes
import faulthandler
import os
import random
import re
import signal
import subprocess
from contextlib import suppress
from fractions import Fraction
from itertools import product
from types import ModuleType

from polybasis import SpecError

SWAPS = {"+": "-", "-": "+", "*": "+", "/": "*", "//": "*", "%": "/", "+=": "-=", "-=": "+="}
SWAPS |= {"*=": "+=", "/=": "*=", "<<": ">>", ">>": "<<", "==": "!=", "!=": "==", "&&": "||"}
SWAPS |= {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "||": "&&", "and": "or", "or": "and"}
SWAPS |= {"i": "j", "j": "i", "n": "m", "m": "n"}
_TOKEN = r"(?<![\w.])\d+(?:\.\d+)?|\b(?:[ijnm]|and|or)\b|(?<= )[-+*/%<>=!&|]{1,2}(?= )"
_NOT_CODE = {
    "c": r"/\*.*?\*/|#ifdef POLYBASIS_SELF_TEST.*|#[^\n]*",
    "python": r'""".*?"""|#[^\n]*',
}
_TYPES = {"double": ctypes.c_double, "float": ctypes.c_float}
_TYPES |= {"q15": ctypes.c_int16, "q31": ctypes.c_int32}
# Far enough past every promise that no right module differs by this share of its largest result.
_CHANGE = {"double": 1e-9, "float": 1e-3, "q15": 1e-2, "q31": 1e-6}


def mutants(source, language, seed):
    """In a seeded order, each with its changed line. A large table counts as a few lines."""
    spans = {}
    for match in re.finditer(f"{_NOT_CODE[language]}|({_TOKEN})", source, re.DOTALL):
        if match[1] and (match[1] in SWAPS or match[1][0].isdigit()):
            spans.setdefault(source.count("\n", 0, match.start()), []).append(match.span())
    chance = random.Random(seed)
    sites = [span for line in spans.values() for span in chance.sample(line, min(3, len(line)))]
    for start, end in chance.sample(sites, len(sites)):
        old = source[start:end]
        new = SWAPS.get(old) or str(float(old) * 1.5 + 0.25 if "." in old else int(old) + 1)
        line = source[:start].rpartition("\n")[2], source[end:].partition("\n")[0]
        yield source[:start] + new + source[end:], f"{line[0]}[{old} -> {new}]{line[1]}".strip()


def holds(claim, seconds=1.0):
    """Asked in a process of its own. None if that crashes or runs on."""
    if not (child := os.fork()):
        try:
            os.close(2)
            faulthandler.disable()  # pytest would print a traceback for each crash
            signal.signal(signal.SIGPROF, signal.SIG_DFL)
            signal.setitimer(signal.ITIMER_PROF, seconds)
            os._exit(10 + bool(claim()))
        finally:
            os._exit(1)
    return {10: False, 11: True}.get(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def _cases(problem):
    """Every window at a few values of any arguments, with its shape and five vectors."""
    chance = random.Random(0)
    for window, values in product(problem.windows(), _values(problem)):
        rows, columns = problem.shape(window)
        vectors = [[chance.uniform(-1, 1) for _ in range(columns)] for _ in range(5)]
        yield window[: len(problem.window_names)], values, rows, columns, vectors


def _values(problem):
    """Good values of the arguments, from all over their ranges."""
    found, chance = [], random.Random(1)
    while len(found) < (6 if problem.arguments else 1):
        values = {
            a.name: Fraction(chance.uniform(*map(float, a.bounds))) for a in problem.arguments
        }
        with suppress(SpecError):
            problem.at(values)
            found.append(tuple(map(float, values.values())))
    return found


def _evaluations(conversion, rows, columns):
    """Each function that evaluates a series, with its own arguments and its result's length."""
    chance = random.Random(2)
    for side in conversion.evaluate:
        size = columns if side == "source" else rows
        for x, y in ((0.31, -0.42), (0.87, 0.11), (0.05, 0.6)):
            vector = [chance.uniform(-1, 1) for _ in range(size)]
            if conversion.problem.labels:
                yield f"{side}_value", vector, (x, y), (), 1
                yield f"{side}_gradient", vector, (x, y), (), 2
            else:
                yield f"{side}_value", vector, (x,), (), 1
                yield f"{side}_derivatives", vector, (x,), (size + 1,), size + 2


def compiled(path):
    """The library's path, or None."""
    library = path.with_suffix(".so")
    command = ["cc", "-w", "-shared", "-fPIC", "-DPOLYBASIS_SELF_TEST", path, "-o", library, "-lm"]
    return None if subprocess.run(command, capture_output=True).returncode else library


def c_results(library, conversion):
    """What every public function gives, for every valid index."""
    loaded, kind = ctypes.CDLL(str(library)), _TYPES[conversion.format.name]
    full = getattr(conversion.format, "one", None)

    def result(function, *arguments, length=1, out=None):
        out = out or (kind * (length + 64))()
        status = getattr(loaded, f"{conversion.name}_{function}")(*arguments, out)
        return [] if status else out[:length]

    for degrees, values, rows, columns, vectors in _cases(conversion.problem):
        given = (*degrees, *map(kind, values))
        cells = product(range(rows), range(columns))
        yield [value for cell in cells for value in result("entry", *given, *cell)]
        yield from (result("row", *given, i, length=columns) for i in range(rows))
        yield from (result("column", *given, j, length=rows) for j in range(columns))
        yield result("matrix", *given, length=rows * columns)
        data = (kind * (5 * columns))(*(int(x * full) if full else x for v in vectors for x in v))
        yield result("convert", *given, data, length=rows)
        yield result("convert_batch", *given, ctypes.c_size_t(5), data, length=5 * rows)
        if rows == columns and not given:
            yield result("convert_batch", ctypes.c_size_t(5), data, length=5 * rows, out=data)
        if conversion.prepare:
            plan = (ctypes.c_double * 2**12)()
            failed = getattr(loaded, f"{conversion.name}_prepare")(*given, plan)
            yield [] if failed else result("apply", plan, ctypes.c_size_t(5), data, length=5 * rows)
        for function, vector, point, order, length in _evaluations(conversion, rows, columns):
            own = (kind * len(vector))(*vector), *map(kind, point), *order
            yield result(function, *given, *own, length=length)


def c_differs(library, conversion, right):
    share = _CHANGE[conversion.format.name]
    for found, expected in zip(c_results(library, conversion), right, strict=True):
        limit = share * getattr(conversion.format, "one", max(map(abs, expected)))
        if not found or len(found) != len(expected):
            return True
        if not all(abs(a - b) <= limit for a, b in zip(found, expected, strict=True)):
            return True
    return False


def python_results(source, conversion):
    module = ModuleType("mutant")
    exec(source, module.__dict__)
    for degrees, values, rows, columns, vectors in _cases(conversion.problem):
        given, last = (*degrees, *values), (*degrees[1:], *values)
        yield [module.entry(*given, i, j) for i in range(rows) for j in range(columns)]
        yield from (module.row(*given, i) for i in range(rows))
        yield from (module.column(*given, j) for j in range(columns))
        yield from module.matrix(*given)
        yield module.convert(vectors[0], *last)
        yield module.convert([round(99 * x) for x in vectors[1]], *last)
        yield module.convert([Fraction(x).limit_denominator(9) for x in vectors[2]], *last)
        yield from module.convert_batch(vectors[3:], *last)
        for function, vector, point, order, length in _evaluations(conversion, rows, columns):
            found = getattr(module, function)(vector, *point, *order, *last)
            yield found if length > 1 else [found]


def python_differs(source, conversion, right):
    """Floats may differ by their rounding, and nothing else at all."""
    for found, expected in zip(python_results(source, conversion), right, strict=True):
        limit = _CHANGE["double"] * max(map(abs, expected)) * isinstance(expected[0], float)
        if len(found) != len(expected):
            return True
        if not all(abs(a - b) <= limit for a, b in zip(found, expected, strict=True)):
            return True
    return False
