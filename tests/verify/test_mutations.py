"""The checks can fail: they catch modules in which one token was changed."""

import ctypes
import re
import shutil
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice

import mutation
import pytest
from support import Project, basis, cartesian, need, pair, zernike

from polybasis import VerificationError, catalog, pipeline
from polybasis.backends.c.runner import check as check_c
from polybasis.backends.python.runner import check_text as check_python
from polybasis.backends.toolchain import Toolchain
from polybasis.languages import LANGUAGES
from polybasis.lower.products import kernels
from polybasis.spec.load import load_spec
from polybasis.verify.checks import Check, Expected, checks
from polybasis.verify.evidence import samples_for
from polybasis.verify.judge import Judge
from polybasis.verify.samples import completed

SUPERPOSED = basis("zernike", direction="ascending", superpose="plus")
KINDS = {
    "any": pair("bernstein", SUPERPOSED, max_degree=14, min_degree="any"),
    "exact": pair("shifted_legendre", "bernstein", max_degree=24),
    "fast": pair("legendre", "chebyshev_t", max_degree=20, c={"arithmetic": "fast"}),
    "table": pair("shifted_legendre", "bernstein", degree=11),
    "wide range": pair("shifted_legendre", "bernstein", degree=30, c={"type": "float"}),
    "tables": pair(
        "falling_factorial", "monomial", max_degree=12, method="table", c={"optimize": "size"}
    ),
    "packed": pair("bernstein", "shifted_legendre", max_degree=7),
    "straight": pair("bernstein", "monomial", degree=3, c={"type": "float"}),
    "fixed": pair("legendre", "bernstein", degree=5, c={"type": "q15"}),
    "surface": pair(zernike("noll", 15), cartesian(4), c={"type": "float"}),
}
ENDS, SINGLE = {"a": [-1, 1], "b": [-1, 1]}, {"type": "float"}
PART, FAR = {"domain": ["a", "b"]}, basis("chebyshev_t", domain=["-0.3", "1.1"])
ROUNDING = {
    "powers": pair(
        "monomial", basis("bernstein", domain=[0, "T"]), degree=4, arguments={"T": ["0.1", 3]}
    ),
    "split": pair("bernstein", basis("bernstein", **PART), degree=3, arguments=ENDS, c=SINGLE),
    "zoom": pair("legendre", basis("chebyshev_t", **PART), max_degree=4, arguments=ENDS),
    "pupil": pair(
        zernike("ansi", 10),
        zernike("ansi", 10, radius="r", center=["u", "0.1"], rotation="t"),
        arguments={"r": ["0.5", 1], "u": ["-0.3", "0.3"], "t": [-300, 300]},
    ),
    "series": pair(FAR, basis("bernstein", domain=["-0.3", "1.1"]), degree=5, evaluate="both"),
    "differences": pair(FAR, FAR, degree=24, evaluate="source"),
    "gradient": pair(zernike("noll", 11), cartesian(4), evaluate="both", c=SINGLE),
    "apply": pair("legendre", "monomial", max_degree=9, method="table", c={"prepare": True}),
    "moving apply": pair(
        "legendre", basis("bernstein", **PART), degree=4, arguments=ENDS, c={"prepare": True}
    ),
}
"""Arguments, evaluation and `apply`."""
NO_SELF_TEST = "int it_self_test(void) { return 0; }\n"


class Subject:
    def __init__(self, folder, keys):
        self.project = Project(folder, it=keys)
        (self.conversion,) = load_spec(self.project.spec, catalog.builtin()).conversions
        plan, reference = pipeline.planned(self.conversion)
        self.modules = {language.name: plan.module(language.platform) for language in LANGUAGES}
        self.samples = samples_for(plan, reference)
        self.path = self.project.output / "c" / "it.c"
        self.c, self.python = self.path.read_text(), self.project.text("python/it.py")

    def passes_verify(self, source):
        """Without the self-test, which is judged by itself."""
        bare, count = re.subn(r"(?s)#ifdef POLYBASIS_SELF_TEST.*", NO_SELF_TEST, source)
        assert count == 1
        self.path.write_text(bare)
        module, toolchain = self.modules["c"], Toolchain(cflags="-O0", runner="timeout 30")
        known = completed(module, self.samples)
        return passes(check_c, module, self.path, known, toolchain)

    def passes_generate(self, source):
        check = partial(passes, check_python, self.modules["python"], source, self.samples)
        return bool(mutation.holds(check, 10))

    @cached_property
    def right_c(self):
        assert self.passes_verify(self.c)
        self.path.write_text(self.c)
        original = shutil.copy(mutation.compiled(self.path), self.project.folder / "original.so")
        assert passes_self_test(original)
        return list(mutation.c_results(original, self.conversion))

    def wrong_c(self, seed):
        """For each mutant: its line, and whether it passes the self-test and `verify`."""
        right = self.right_c
        for source, line in mutation.mutants(self.c, "c", seed):
            self.path.write_text(source)
            library = mutation.compiled(self.path)
            if library and mutation.holds(
                partial(mutation.c_differs, library, self.conversion, right)
            ):
                yield line, passes_self_test(library), self.passes_verify(source)

    def wrong_python(self, seed):
        assert self.passes_generate(self.python)
        right = list(mutation.python_results(self.python, self.conversion))
        for source, line in mutation.mutants(self.python, "python", seed):
            if mutation.holds(partial(mutation.python_differs, source, self.conversion, right), 5):
                yield line, self.passes_generate(source)


def passes(check, *arguments):
    try:
        check(*arguments)
    except VerificationError:
        return False
    return True


def passes_self_test(library):
    return bool(mutation.holds(lambda: ctypes.CDLL(str(library)).it_self_test() == 0))


@pytest.fixture(scope="module")
def subjects(tmp_path_factory):
    found = {}

    def subject(kind):
        if kind not in found:
            found[kind] = Subject(tmp_path_factory.mktemp(kind), (KINDS | ROUNDING)[kind])
        return found[kind]

    return subject


def sweep(kinds, count, name):
    marks = [pytest.mark.exhaustive] * (name != "a few")
    return pytest.param(list(kinds), count, id=name, marks=marks)


@pytest.mark.parametrize(
    ("kinds", "count"),
    [
        sweep(["fast", "table", "fixed", "surface"], 5, "a few"),
        sweep(KINDS, 12, "every kind"),
        sweep(["any"], 40, "min_degree any"),
        sweep(["split", "series"], 5, "a few"),
        sweep(ROUNDING, 15, "arguments, evaluation and apply"),
    ],
)
def test_the_self_test_and_verify_catch_corrupted_c(subjects, kinds, count):
    need("cc", "timeout")
    wrong = [found for kind in kinds for found in islice(subjects(kind).wrong_c(count), count)]
    assert len(wrong) == count * len(kinds)
    missed = [line for line, self_test, _ in wrong if self_test]
    assert len(missed) <= len(wrong) / 10, missed
    # What a mutant reads past an array can depend on the program around it.
    missed = [line for line, _, verify in wrong if verify]
    assert len(missed) <= len(wrong) / 20, missed


@pytest.mark.parametrize(
    ("kinds", "count"),
    [
        sweep(["table", "surface"], 5, "a few"),
        sweep(KINDS, 8, "every kind"),
        sweep(list(ROUNDING)[:-2], 10, "arguments and evaluation"),
    ],
)
def test_the_check_inside_generate_catches_corrupted_python(subjects, kinds, count):
    wrong = [found for kind in kinds for found in islice(subjects(kind).wrong_python(1), count)]
    assert len(wrong) == count * len(kinds)
    assert [line for line, passed in wrong if passed] == []


def test_the_self_test_holds_a_small_entry_of_a_table_to_its_last_bit(subjects):
    subject = subjects("wide range")
    entry = "-0.93333334f"  # M[1][1] = -14/15, in a row whose largest is 30
    assert entry in subject.c
    subject.path.write_text(subject.c.replace(entry, "-0.9333333f"))
    assert not passes_self_test(mutation.compiled(subject.path))
    subject.path.write_text(subject.c)
    assert passes_self_test(mutation.compiled(subject.path))


def test_verify_catches_a_kernel_that_is_wrong_only_in_place(tmp_path, monkeypatch):
    monkeypatch.setattr(kernels, "safe_input", lambda frame: (frame.input, ()))
    need("cc")
    spec = load_spec(Project(tmp_path, it=KINDS["fixed"]).spec, catalog.builtin())
    (failed,) = (verdict for verdict in pipeline.verify(spec, Toolchain()) if not verdict.passed)
    assert failed.path.name == "it.c"
    assert "convert() in place at " in failed.text


def test_only_entries_are_held_to_correct_rounding(subjects):
    subject = subjects("table")
    module, third = subject.modules["c"], Fraction(1, 3)
    entry = Check("entry", subject.samples[0], (0, 0), 1, lambda: [Expected(0, third, third / 10)])
    assert not passes(Judge(module.promise), entry, [0.34])
    assert passes(Judge(module.promise), replace(entry, function="other"), [0.34])
    assert not passes(Judge(module.promise), replace(entry, function="other"), [0.37])


def test_generate_writes_nothing_that_fails_its_check(tmp_path, monkeypatch):
    def corrupted(*arguments, files=pipeline.emit):
        return {name: text.replace("-6", "-7") for name, text in files(*arguments).items()}

    monkeypatch.setattr(pipeline, "emit", corrupted)
    with pytest.raises(VerificationError, match="where the reference engine has -6"):
        Project(tmp_path, it=KINDS["straight"] | {"languages": "c"})
    assert not (tmp_path / "generated").exists()


def test_no_bound_comes_from_the_result_under_test(subjects):
    """A huge value where a row is not sampled once made the tolerance huge too."""
    subject = subjects("fast")
    module, sample = subject.modules["c"], subject.samples[-1]
    unsampled = min(set(range(sample.shape[1])) - set(sample.columns))
    for call in (rows := [c for c in checks(module, [sample], 10**6) if c.function == "row"]):
        right = subject.project.python("it").row(sample.window.n, *call.arguments)
        assert passes(Judge(module.promise), call, right)
        for wrong in ([Fraction(42)] * len(right), right):
            result = [1e300 if j == unsampled else value for j, value in enumerate(wrong)]
            assert not passes(Judge(module.promise), call, result)
    assert rows
