"""Compiling a generated C module and running it against the reference engine."""

from contextlib import suppress
from fractions import Fraction
from pathlib import Path

from ...errors import VerificationError
from ...numeric import FixedFormat, Format
from ...plan.module import Module
from ...rendering import render
from ...verify import evaluation
from ...verify.checks import Check, checks, in_place, refusals
from ...verify.earlier import as_written
from ...verify.judge import Judge
from ...verify.samples import Sample
from ..toolchain import Toolchain
from .harness import WITH_SELF_TEST, printed_lines

_HOST_BUDGET, _BARE_BUDGET = 300_000, 20_000
_BARE_OUTPUT_BYTES = 3 * 2**20


def require(toolchain: Toolchain) -> None:
    toolchain.require()


def check(module: Module, source: Path, samples: list[Sample], toolchain: Toolchain) -> Judge:
    with suppress(OSError):  # the compiler will say what is missing
        module = as_written(module, source.with_suffix(".h").read_text(errors="replace"))
    number_format, judge = module.format, Judge(module.promise)
    shift = module.constants.get("SHIFT", 0)
    planned = checks(module, samples, _BARE_BUDGET if toolchain.is_bare else _HOST_BUDGET)
    planned += (*in_place(module, planned), *evaluation.checks(module))
    planned += (bad := refusals(module))
    if toolchain.is_bare:
        planned = [c for c in planned if c.length * number_format.bits <= 8 * _BARE_OUTPUT_BYTES]
    if not planned:  # the module has only its macros
        return judge
    lines = printed_lines(
        _harness(module, planned), len(planned), source, toolchain, WITH_SELF_TEST
    )
    for call, line in zip(planned, lines, strict=False):
        status, *words = line.split()
        if any(call is each for each in bad):
            if status != "was-refused" or set("".join(words)) - set("7a"):  # the harness's filling
                raise VerificationError(f"{call} accepted bad values, or wrote a result for them")
            continue
        if status != "ok":
            raise VerificationError(f"{call} {status.replace('-', ' ')}")
        judge(call, [_value(word, number_format, shift) for word in words])
    if lines[-1] != "ok":
        raise VerificationError(f"{module.conversion.name}_self_test fails")
    return judge


def _harness(module: Module, planned: list[Check]) -> str:
    """The C program that makes the calls.

    Each call is a row of integers: an argument itself, or where in `numbers` it begins.
    """
    cases: dict[str, int] = {}
    numbers: list[Fraction] = []
    rows = []
    for call in planned:
        row: list[int] = []
        passed = []
        for argument in (*call.leading, *call.arguments):
            if isinstance(argument, tuple):
                passed.append(f"(size_t)given[{len(row)}]")
                row.append(len(argument))
                argument = [x for vector in argument for x in vector]
            if isinstance(argument, int):
                passed.append(f"(int)given[{len(row)}]")
                row.append(argument)
            elif isinstance(argument, float):  # which C has no literal for
                passed.append(f"from_bits({_bits(argument, module.format)})")
            else:
                passed.append(
                    f"{'&' if isinstance(argument, list) else ''}numbers[given[{len(row)}]]"
                )
                row.append(len(numbers))
                numbers += argument if isinstance(argument, list) else [argument]
        if call.in_place:
            passed[-1] = f"in_output({passed[-1]}, call->length)"
        if call.function.endswith("_gradients"):  # dp/dx, and then dp/dy
            text = f"{call.function}({', '.join(passed)}, output, &output[call->length / 2])"
        else:
            text = f"{call.function}({', '.join([*passed, 'output'])})"
        if call.function == "apply":
            leading, own = (", ".join(part) for part in (passed[:-2], passed[-2:]))
            applied = f"{module.conversion.name}_apply(&plan, {own}, output)"
            text = f"prepare({leading}, &plan) || {applied}"
        rows.append((cases.setdefault(text, len(cases)), call.length, row or [0]))
    return render(
        "verify/harness.c.j2",
        name=module.conversion.name,
        format=module.format,
        cases=cases,
        self_test=module.has("self_test"),
        prepared=any(call.function == "apply" for call in planned),
        in_place=any(call.in_place for call in planned),
        not_finite=any(call.not_finite for call in planned),
        calls=rows,
        most=max(len(row) for _, _, row in rows),
        numbers=[module.format.literal(x) for x in numbers] or ["0"],
        longest=max(call.length for call in planned),
    )


def _bits(value: float, number_format: Format) -> str:
    assert not isinstance(number_format, FixedFormat)  # which has no NaN to pass
    return f"0x{number_format.to_bytes(value).hex()}u"


def _value(word: str, number_format: Format, shift: int) -> Fraction | float:
    data = bytes.fromhex(word)
    if isinstance(number_format, FixedFormat):
        return Fraction(int.from_bytes(data, signed=True) << shift, number_format.one)
    return number_format.from_bytes(data)
