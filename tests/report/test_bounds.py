"""What a header and a warning say of errors: the bound, how it is known, and the worst figures."""

import ctypes
import math
import re
from fractions import Fraction

import numpy
import pytest
from numpy.polynomial import Chebyshev, Polynomial
from support import Project, array, basis, cartesian, on, pair, reference, zernike

from polybasis import SpecError

FLOAT, ENDS = {"type": "float"}, {"a": [-1, 1], "b": [-1, 1]}
NUMBER = r"(\d[\d.]*(?:e-?\d+)?)"


def figure(text, before, after=""):
    return float(re.search(re.escape(before) + NUMBER + re.escape(after), text)[1].rstrip("."))


def test_one_or_two_arguments_are_proved_and_more_are_searched(tmp_path):
    three = {"a": [0, 1], "w": [1, 2], "T": [1, 2]}
    project = Project(
        tmp_path,
        one=pair("monomial", on("bernstein", 0, "T"), degree=7, arguments={"T": [0.01, 100]}),
        two=pair("bernstein", on("bernstein", "a", "b"), degree=3, arguments=ENDS),
        three=pair(on("legendre", 0, "T"), on("legendre", "a", "a + w"), degree=3, arguments=three),
    )
    for name in ("one", "two"):
        assert "The bound is proved for all values of the arguments." in project.header(name)
    assert "bounded to first order, and the arguments were searched" in project.header("three")
    assert "proved" not in project.header("three")
    # T^7 takes 6 roundings, its product 1, and the last row's sum at most 1.
    assert 3.5 <= figure(project.header("one"), "An entry is within ") * 2**52 <= 6
    assert "That keeps the tolerance, 2.2e-13." in project.header("one")


def test_a_missed_tolerance_gets_the_best_scheme_and_a_warning(tmp_path):
    keys = pair("chebyshev_t", on("chebyshev_t", "a", "b"), degree=3, arguments=ENDS)
    keys["c"] = {"tolerance": "1e-16"}
    project = Project(tmp_path, it=keys)
    (warning,) = project.warnings
    assert "conversions.it: accuracy: no scheme is sure to keep the tolerance 1.0e-16" in warning
    assert "That misses the tolerance, 1.0e-16." in project.header("it")
    named = figure(warning, "`c: {tolerance: ", "}`")
    assert named == figure(project.header("it"), "An entry is within ")
    project.verify()
    header = project.header("it")
    quiet = Project(tmp_path, it=keys | {"acknowledge": ["accuracy"]})
    assert (quiet.warnings, quiet.header("it")) == ([], header)
    assert Project(tmp_path, it=keys | {"c": {"tolerance": named}}).warnings == []


def test_a_pole_leaves_no_bound_and_the_header_says_so(tmp_path):
    """The interval's width is a*a - 1/3, whose rounding is all that is left of it near its zero."""
    source = on("legendre", "1/3", "a*a")
    project = Project(tmp_path, it=pair(source, "monomial", degree=1, arguments={"a": [0.5, 1]}))
    assert "There is no bound on the error: no digit is sure near a = 0.57735" in project.header(
        "it"
    )
    assert any("accuracy: " in warning for warning in project.warnings)
    project.verify()
    a, column = math.nextafter(math.sqrt(1 / 3), 1), array([0, 0])
    assert project.c("it").it_column(ctypes.c_double(a), 1, column) == 0
    assert abs(column[1] * (Fraction(a) ** 2 - Fraction(1, 3)) / 2 - 1) > 0.01


def test_code_that_keeps_no_digit_anywhere_is_refused(tmp_path):
    keys = pair("bernstein", on("chebyshev_t", "a", 1), max_degree=100, arguments={"a": [0, 0.9]})
    with pytest.raises(SpecError, match=r"past the limit of 2\^18.*lower the degree.*no digit"):
        Project(tmp_path, it=keys)


def test_the_bound_on_a_series_counts_its_degree(tmp_path):
    high = pair(basis("monomial", variable="x/0.7"), "monomial", degree=300, min_degree=300)
    project = Project(tmp_path, it=high | {"evaluate": "source", "acknowledge": "conditioning"})
    assert project.warnings == []
    # x/0.7 rounds once or twice, which counts 300 times, and each of the 300 products once.
    assert 300 <= figure(project.header("it"), "a value is within ", " * epsilon * W") <= 600
    project.verify()


def test_a_thin_annulus_gets_its_true_bound(tmp_path):
    thin = zernike("noll", 4, obscuration=0.999)
    project = Project(tmp_path, it=pair(thin, cartesian(2), evaluate="source"))
    (warning,) = project.warnings
    assert "accuracy: in the best scheme, source_value can be off by" in warning
    assert "So thin an annulus" in warning
    # Defocus rises by 2 across the annulus, so r^2 counts 2/(1 - 0.999^2) = 1,000 times.
    assert 1000 <= figure(project.header("it"), "a value is within ", " * epsilon * W") <= 2500
    project.verify()


@pytest.mark.parametrize(
    ("source", "arguments", "written"),
    [
        (
            on("chebyshev_t", "2451545 + 4*k", "2451549 + 4*k"),
            {"k": [0, 1e6]},
            "x - 2451545.0f - 4.0f * k",
        ),
        (basis("lagrange", nodes=[0, 0.5, 1], variable="(x - a)/w"), {"w": [1, 2]}, "(x - a)"),
        (on("bernstein", "a + w", "a + 2*w"), {"w": [0.01, 2000]}, "-1.0f + (x - a) / w"),
        (on("legendre", "a + 0.1", "a + 1.1"), {}, "x - a - "),
    ],
)
def test_an_origin_is_taken_term_by_term(tmp_path, source, arguments, written):
    arguments = arguments if "k" in arguments else {"a": [-1000, 1000]} | arguments
    keys = pair(source, source, degree=2, arguments=arguments, evaluate="source", c=FLOAT)
    project = Project(tmp_path, it=keys)
    assert project.warnings == []
    assert written in project.text("c/it.c")
    project.verify()


def test_a_pupils_centre_is_taken_term_by_term(tmp_path):
    pupil = zernike("noll", 4, center=["5000 + 2*k", 0])
    keys = pair(pupil, pupil, arguments={"k": [0, 100]}, evaluate="source", c=FLOAT)
    project = Project(tmp_path, it=keys)
    assert project.warnings == []
    assert "x - 5000.0f - 2.0f * k" in project.text("c/it.c")


def test_clenshaws_recurrence_gets_steadier_only_where_it_must(tmp_path):
    def series(degree, source):
        return pair(source, source, max_degree=degree, evaluate="source")

    far = on("chebyshev_t", 1000.1, 1001.3)
    project = Project(tmp_path, few=series(6, far), many=series(24, far))
    assert "the source by Clenshaw's recurrence. " in project.header("few")
    assert "Clenshaw's recurrence with Reinsch's differences" in project.header("many")
    assert project.warnings == []
    project.verify()
    x, coefficients = numpy.array([1000.1, 1000.4, 1001.2]), numpy.cos(numpy.arange(25))
    right = Chebyshev(coefficients, domain=[1000.1, 1001.3])
    found = project.python("many").source_derivatives(coefficients, x, 1)
    assert numpy.array(found) == pytest.approx(numpy.array([right(x), right.deriv()(x)]), rel=1e-8)


def test_the_amplification_is_the_worst_in_the_ranges(tmp_path):
    """T2 on [a, a + 2] is 2x^2 - 4(a + 1)x + 2(a + 1)^2 - 1, and each power counts at a + 2."""
    keys = pair(on("chebyshev_t", "a", "a + 2"), "monomial", degree=2, c=FLOAT)
    project = Project(tmp_path, it=keys | {"arguments": {"a": [0, 120]}})
    worst = 2 * 122**2 + 4 * 121 * 122 + 2 * 121**2 - 1
    assert figure(project.header("it"), "up to about ", " (at a = 120)") == pytest.approx(
        worst, 0.05
    )
    (warning,) = project.warnings  # in the middle of the range it is below the limit
    assert "conditioning: at a = 120: " in warning


def test_a_target_that_can_shrink_is_also_judged_on_itself(tmp_path):
    keys = pair("bernstein", on("bernstein", "a", "b"), degree=3, c=FLOAT)
    project = Project(tmp_path, it=keys | {"arguments": {"a": [0, 1], "b": [0, 1]}})
    assert "Amplification: without bound towards bad values" in project.header("it")
    assert 1 <= figure(project.header("it"), "on the target's own it is up to about ") <= 3
    assert project.warnings == []


def test_the_loss_is_the_worst_in_the_ranges(tmp_path):
    """The line nearest to x^2 on [0, T] is off by T^2/6 at the ends."""
    keys = pair(basis("monomial", degree=2), on("bernstein", 0, "T", degree=1), fit="least_squares")
    header = Project(tmp_path, it=keys | {"arguments": {"T": [1, 9]}}).header("it")
    assert 81 / 6 <= figure(header, "at most the j-th of: 0, 0, ") <= 1.2 * 81 / 6
    assert "worst that a search of the ranges found, and is not proved" in header


def test_a_count_that_is_a_worst_case_says_so(tmp_path):
    pupil = zernike("ansi", 6, radius="r")
    project = Project(
        tmp_path,
        wide=pair(
            "monomial", on("bernstein", 0, "T"), degree=7, arguments={"T": [1, 1e30]}, c=FLOAT
        ),
        tame=pair("monomial", on("bernstein", 0, "T"), degree=7, arguments={"T": [1, 9]}, c=FLOAT),
        zoom=pair(zernike("ansi", 6), pupil, arguments={"r": [0.5, 1]}),
    )
    usual = figure(project.header("tame"), "convert does ")
    assert "worst case" not in project.header("tame")
    assert figure(project.header("wide"), "convert does ") == usual
    assert figure(project.header("wide"), "the worst case is ") == 9 * usual  # and each column
    assert "convert does at most " in project.header("zoom")  # it skips degrees without a term


def test_the_rounding_of_an_input_is_owned_up_to(tmp_path):
    cold = on("chebyshev_t", -270, 0)
    project = Project(
        tmp_path,
        powers=pair("monomial", cold, degree=14, c=FLOAT, acknowledge="conditioning"),
        back=pair(cold, on("legendre", -270, 0), degree=14, c=FLOAT),
        surface=pair(cartesian(6), zernike("noll", 28)),
    )
    # On [-270, 0] the terms of T14 all add up at -270, to T14(3).
    phrase, worst = "magnify the input's own rounding about ", Chebyshev.basis(14)(3)
    assert "Amplification: about 1." in project.header("powers")
    assert figure(project.header("powers"), phrase) == pytest.approx(worst, rel=0.05)
    assert "own rounding" not in project.header("back")
    terms = Chebyshev.basis(6).convert(kind=Polynomial).coef
    assert figure(project.header("surface"), phrase) == pytest.approx(abs(terms).sum(), rel=0.05)


def test_nodes_that_were_pasted_as_doubles(tmp_path):
    """Their cardinal polynomials have long denominators with nothing in common."""
    nodes = [repr(math.cos(math.pi * (k + 0.5) / 41)) for k in range(41)]
    project = Project(tmp_path, it=pair(basis("lagrange", nodes=nodes), "chebyshev_t"))
    right = reference(basis("lagrange", nodes=nodes), "chebyshev_t")
    assert project.python("it").row(7) == right[7]
    assert float(right[0][20]) == pytest.approx(1 / 41)
