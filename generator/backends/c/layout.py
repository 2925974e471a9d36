"""A program as a C header and source file."""

from collections.abc import Iterable

from ...code.analysis import Symbol, nodes, stack_bytes, symbols
from ...code.nodes import Fixed, Function, Record, Table, Variant
from ...lower.program import Program
from ...rendering import render, render_block
from ...report.header import NOTICE, Header, calling_conventions
from ...text import wrapped
from .printer import CPrinter
from .wrapping import WIDTH, comment, commented, with_lines_broken


def texts(header: Header, program: Program) -> list[str]:
    module, public = program.module, list(program.functions.values())
    (self_test,), problem, frame = program.tests, module.problem, program.frame
    source = _Source(program)
    printer, own = source.printer, symbols(public)
    named = {(type(symbol), symbol.name) for symbol in own}
    testing = [s for s in symbols([self_test]) if (type(s), s.name) not in named]
    helpers = [s for s in own if isinstance(s, Function) and s.helper]
    early = [s for s in own if _is_early(s) and not (isinstance(s, Record) and s.public)]
    late = [s for s in own if s in helpers or (isinstance(s, Fixed) and not s.early)]
    main = [s for s in own if isinstance(s, Table | Function) and s not in helpers]
    called = {node.name for s in main for node in nodes(s.children) if isinstance(node, Function)}
    libraries = {s.library for s in own if isinstance(s, Function) and s.library}
    given = map(module.format.literal, module.example.values())
    usage = [*problem.largest[: len(frame.window)], *given, "input", "output"]
    context = source.context | {
        "title": commented(header.title),
        "notice": wrapped(NOTICE, WIDTH - 3),
        "header": list(map(commented, header.lines(program, WIDTH - 3))),
        "labels": problem.labels,
        "usage": ", ".join(map(str, usage)),
        "calling": calling_conventions(needs_libm="math.h" in libraries),
        "constants": program.constants,
        "public_types": source.texts(s for s in own if isinstance(s, Record) and s.public),
        "prototypes": [printer.prototype(function) for function in public],
        "test_stack": f"{stack_bytes(self_test, module.format.bits // 8):,}",
        "includes": sorted(libraries),
        "sections": {
            "": source.texts(early),
            "Helpers, which are defined at the end": [
                source.guarded(s, printer.prototype(s)) for s in helpers if s.name in called
            ],
            "The mathematics": source.texts(
                sorted((s for s in main if s not in public), key=lambda s: not isinstance(s, Table))
            ),
            "The public functions": source.texts(public),
            "The helpers": source.texts(late),
        },
        "self_test": source.texts(testing),
    }
    return [with_lines_broken(render(f"c/module.{suffix}.j2", context)) for suffix in "ch"]


def _is_early(symbol: Symbol) -> bool:
    return isinstance(symbol, Record) or (isinstance(symbol, Fixed) and symbol.early)


class _Source:
    def __init__(self, program: Program) -> None:
        module, public = program.module, list(program.functions.values())
        name, number_format = module.conversion.name, module.format
        self.printer = CPrinter(name, number_format, [v.name for v in program.frame.arguments])
        self.context: dict[str, object] = {"p": name, "P": name.upper(), "format": number_format}
        self.context["real"] = number_format.c_type
        self._comments = {
            s.body.name: "\n".join(comment(s.doc))
            for s in symbols([*public, *program.tests])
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
                return render_block(f"c/{file}.c.j2", block, context)
            case Table():
                return self.printer.table(symbol)
            case Record(definition=None):
                return self.printer.record(symbol)
            case Function(body=tuple(), library=None):
                return self.printer.function(symbol)
        return ""
