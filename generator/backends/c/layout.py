"""A program as a C header and source file."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...code.analysis import Symbol, nodes, stack_bytes, symbols
from ...code.nodes import Fixed, Function, Record, Table, Variant
from ...lower.program import Program
from ...numeric import FixedFormat, FloatFormat
from ...plan.module import Module
from ...plan.piecewise import PiecewiseModule
from ...plan.spline import SplineModule
from ...rendering import render, render_block
from ...report import spline
from ...report.header import NOTICE, Header, calling_conventions
from ...report.piecewise import header as piecewise
from ...spec.model.functions import Listed
from ...text import wrapped
from .printer import CPrinter
from .usage import piecewise_usage, spline_usage, usage
from .wrapping import WIDTH, comment, commented, with_lines_broken

_SHORT = 60
"""Code of up to so many lines needs no headings."""
_TYPE_HEADERS = {"stdbool.h": r"\bbool\b", "stdint.h": r"\bu?int\w*\d_t\b|\bU?INT\d+_"}


class _Front(NamedTuple):
    """What stands in a header file before its declarations."""

    title: str
    lines: list[str]
    usage: list[str]
    constants: Mapping[str, int | float]
    labels: dict[str, list[str]]
    includes: set[str]
    """The standard headers that it includes whether it needs them or not."""


def texts(header: Header, program: Program) -> list[str]:
    module, public = program.module, list(program.functions.values())
    taken = [argument.name for argument in program.frame.arguments]
    printer = CPrinter(module.conversion.name, module.format, taken)
    front = _Front(
        header.title,
        header.lines(program, WIDTH - 3),
        list(usage(program, printer)),
        program.constants,
        module.problem.labels,
        _always_included(module),
    )
    return _laid_out(front, printer, public, program.tests)


def piecewise_texts(module: PiecewiseModule, value: Function) -> list[str]:
    printer = CPrinter(module.piecewise.name, module.format)
    front = _Front(
        piecewise.title(module),
        piecewise.lines(module, WIDTH - 3),
        piecewise_usage(module, printer),
        {"MAX_ERROR": float(module.max_error)},
        {},
        {"stddef.h", "float.h" if isinstance(module.format, FloatFormat) else "stdint.h"},
    )
    return _laid_out(front, printer, [value], ())


def spline_texts(module: SplineModule, convert: Function, *tests: Function) -> list[str]:
    printer = CPrinter(module.conversion.name, module.format)
    front = _Front(
        spline.title(module),
        spline.lines(module, convert, WIDTH - 3),
        spline_usage(module, printer),
        module.constants,
        {},
        {"stddef.h", "float.h"},
    )
    return _laid_out(front, printer, [convert], tests)


def _laid_out(
    front: _Front, printer: CPrinter, public: list[Function], tests: Sequence[Function]
) -> list[str]:
    source, own = _Source(printer, public, tests), symbols(public)
    libraries = _libraries(own)
    # A constant is defined in the first part that names it, so the parts are printed in order.
    public_types = source.texts(s for s in own if isinstance(s, Record) and s.public)
    prototypes = [printer.prototype(function) for function in public]
    public_types[:0] = source.definitions()
    sections = source.sections(own, public)
    named = {(type(symbol), symbol.name) for symbol in own}
    testing = [s for s in symbols(tests) if (type(s), s.name) not in named]
    self_test = source.texts(testing)
    self_test[:0] = source.definitions()
    code = [text for section in sections.values() for text in section]
    includes = _headers(code, libraries)
    declared = _headers([*public_types, *prototypes]) | front.includes
    test_stack = (stack_bytes(test, printer.format.bits // 8) for test in tests)
    context = source.context | {
        "title": commented(front.title),
        "notice": wrapped(NOTICE, WIDTH - 3),
        "header": list(map(commented, front.lines)),
        "labels": front.labels,
        "usage": front.usage,
        "calling": calling_conventions(len(public) + len(tests), _of_libm(own)),
        "constants": front.constants,
        "header_includes": sorted(declared),
        "declarations": [*public_types, *prototypes],
        "test_stack": f"{max(test_stack, default=0):,}",
        "includes": sorted(includes - declared),
        "test_includes": sorted(_headers(self_test, _libraries(testing)) - includes - declared),
        "has_tables": any(isinstance(symbol, Table) for symbol in own),
        "test_has_tables": any(isinstance(symbol, Table) for symbol in testing),
        "sections": sections,
        "headings": sum(text.count("\n") for text in code) > _SHORT,
        "self_test": self_test,
    }
    return [with_lines_broken(render(f"c/module.{suffix}.j2", context)) for suffix in "ch"]


def _of_libm(found: Iterable[Symbol]) -> set[str]:
    """The functions of <math.h> that are called, by their names for a double."""
    return {s.name.rstrip("f") for s in found if isinstance(s, Function) and s.library == "math.h"}


def _libraries(found: Iterable[Symbol]) -> set[str]:
    return {s.library for s in found if isinstance(s, Function) and s.library}


def _always_included(module: Module) -> set[str]:
    """A program may rely on what a header includes, so only a list of functions makes it less."""
    if module.conversion.listed is Listed.NOWHERE:
        return {"float.h", "stddef.h", "stdint.h"}
    return {"stddef.h", "stdint.h" if isinstance(module.format, FixedFormat) else "float.h"}


def _headers(code: list[str], libraries: Iterable[str] = ()) -> set[str]:
    """The standard headers that the code needs: those of its functions, and of its types."""
    text = re.sub(r"(?s)/\*.*?\*/", "", "\n".join(code))
    return {*libraries, *(name for name, words in _TYPE_HEADERS.items() if re.search(words, text))}


def _is_early(symbol: Symbol) -> bool:
    return isinstance(symbol, Record) or (isinstance(symbol, Fixed) and symbol.early)


class _Source:
    def __init__(
        self, printer: CPrinter, public: list[Function], tests: Sequence[Function]
    ) -> None:
        self.printer, name, number_format = printer, printer.prefix, printer.format
        self.context: dict[str, object] = {"p": name, "P": name.upper(), "format": number_format}
        self.context |= {"real": number_format.c_type, "zero": number_format.literal(Fraction())}
        self._comments = {
            s.body.name: "\n".join(comment(s.doc))
            for s in symbols([*public, *tests])
            if isinstance(s, Function) and isinstance(s.body, Fixed)
        }
        written = [s for s in symbols(public) if isinstance(s, Function)]
        self._guards: dict[str, str] = {}
        variants = (n for f in written for n in nodes(f.children) if isinstance(n, Variant))
        if variant := next(variants, None):
            special, plain = ({s.name for s in symbols(public, side)} for side in (True, False))
            macro = self.printer.name(variant.constant)
            self._guards = dict.fromkeys(special - plain, f"#ifdef {macro}")
            self._guards |= dict.fromkeys(plain - special, f"#ifndef {macro}")

    def sections(self, own: list[Symbol], public: list[Function]) -> dict[str, list[str]]:
        """The texts of the source file, by heading. Helpers come last, since they matter least."""
        helpers = [s for s in own if isinstance(s, Function) and s.helper]
        early = [s for s in own if _is_early(s) and not (isinstance(s, Record) and s.public)]
        main = [s for s in own if isinstance(s, Table | Function) and s not in helpers]
        called = {n.name for s in main for n in nodes(s.children) if isinstance(n, Function)}
        bodies = [s.body for s in main if isinstance(s, Function) and isinstance(s.body, Fixed)]
        late = [s for s in own if isinstance(s, Fixed) and not s.early and s not in bodies]
        private = [s for s in own if s in bodies or (s in main and s not in public)]
        declared = [
            self.guarded(s, f"{self.printer.signature(s)};") for s in helpers if s.name in called
        ]
        found = {
            "": self.texts(early),
            "Helpers, which are defined at the end": ["\n".join(declared)] if declared else [],
            "The mathematics": self.texts(sorted(private, key=lambda s: not isinstance(s, Table))),
            "The public functions": self.texts(public),
            "The helpers": self.texts(s for s in own if s in helpers or s in late),
        }
        found[""][:0] = self.definitions()
        return found

    def definitions(self) -> list[str]:
        """Those of the private constants that have first been named since the last call."""
        return list(map(self.printer.definition, self.printer.new_constants()))

    def guarded(self, symbol: Symbol, text: str) -> str:
        """What only one variant uses is compiled only with that."""
        guard = self._guards.get(symbol.name)
        return f"{guard}\n{text}\n#endif" if guard and text else text

    def texts(self, found: Iterable[Symbol]) -> list[str]:
        return [self.guarded(s, text) for s in found if (text := self._text(s))]

    def _text(self, symbol: Symbol) -> str:
        """The C text of a symbol. It is empty if a template or a library defines the symbol."""
        match symbol:
            case Fixed(name, _, settings):
                file, block = name.split(":")
                context = {**self.context, **settings, "comment": self._comments.get(name)}
                context["is_guarded"] = name in self._guards
                return render_block(f"c/{file}.c.j2", block, context)
            case Table():
                return self.printer.table(symbol)
            case Record(definition=None):
                return self.printer.record(symbol)
            case Function(body=tuple(), library=None):
                return self.printer.function(symbol)
        return ""
