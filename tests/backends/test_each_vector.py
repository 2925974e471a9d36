"""`convert_array` where an argument has a value for each vector."""

from fractions import Fraction

import numpy
import pytest
from support import Project, basis, jacobi, on, pair, slow, zernike

import polybasis

ENDS = {"a": [-1, 1], "b": [-1, 1]}
SEGMENT = pair("monomial", on("bernstein", 0, "T"), degree=7, arguments={"T": ["0.01", 100]})
KINDS = {
    "powers": SEGMENT | {"c": {"type": "float"}},
    "branches": pair(on("bernstein", -1, 1), on("bernstein", "a", "b"), degree=3, arguments=ENDS),
    "pupil": pair(
        zernike("ansi", 10),
        zernike("ansi", 10, radius="r", center=["u", 0], rotation="t"),
        arguments={"r": ["0.5", 1], "u": ["-0.3", "0.3"], "t": [-720, 720]},
    ),
    "reinsch": pair("chebyshev_t", on("chebyshev_t", "a", "b"), max_degree=31, arguments=ENDS),
    "parameter": pair(jacobi("p", 1), "legendre", degree=6, arguments={"p": [0, 3]}),
}


def module_of(folder, keys):
    project = Project(folder, it=keys | {"functions": ["convert_array"]})
    return project, project.python("it")


def counted(module):
    """The vectors that take the exact way from now on."""
    calls, convert = [], module._convert
    module._convert = lambda *given: calls.append(given) or convert(*given)
    return calls


@pytest.mark.parametrize("kind", [*list(KINDS)[:3], *map(slow, list(KINDS)[3:])])
def test_floats_keep_the_stated_bound(tmp_path, kind):
    keys, draw = KINDS[kind], numpy.random.default_rng(0)
    project, module = module_of(tmp_path, keys)
    words = " ".join(project.text("python/it.py").split())
    bound = float(words.split("convert_array() is within ")[1].split()[0])
    assert bound < 1000 * 2**-52
    vectors = draw.normal(size=(12, module.INPUT_SIZE)) * (
        draw.random((12, module.INPUT_SIZE)) < 0.6
    )
    values = numpy.array(
        [draw.uniform(*map(float, ends), 12) for ends in keys["arguments"].values()]
    )
    values = numpy.sort(values, axis=0) if keys["arguments"] == ENDS else values
    exact_calls, found = counted(module), module.convert_array(vectors, *values)
    assert exact_calls == []
    degree = keys.get("degree") or keys.get("max_degree")
    for vector, own, result in zip(vectors, values.T, found, strict=True):
        given = dict(zip(keys["arguments"], map(Fraction, own), strict=True))
        matrix = numpy.array(
            polybasis.matrix(keys["from"], keys["to"], degree, values=given), float
        )
        # No source member here is larger than 100 on its own interval.
        scales = numpy.maximum(abs(matrix).max(axis=0), 100 if kind == "parameter" else 3)
        assert abs(result - matrix @ vector).max() <= (bound + 2**-49) * scales @ abs(vector)


@pytest.fixture(scope="module")
def segment(tmp_path_factory):
    return module_of(tmp_path_factory.mktemp("segment"), SEGMENT)[0]


def test_more_vectors_than_a_block_each_get_their_own_value(segment):
    durations = numpy.arange(3, 20_003).reshape(100, 200) / 256
    line = numpy.zeros((100, 8, 200))
    line[:, 1] = 7
    found = segment.python("it").convert_array(line, durations, axis=1)
    numpy.testing.assert_allclose(found, durations[:, None] * numpy.arange(8)[:, None], rtol=1e-14)


@pytest.mark.parametrize(
    "value", [Fraction(1, 3), numpy.float32(0.01), numpy.longdouble(1) / 3], ids=str
)
def test_a_value_that_no_double_in_the_range_holds_takes_the_exact_way(segment, value):
    module = segment.python("it")
    calls, line = counted(module), [0, 7] + [0] * 6
    found = module.convert_array([line], numpy.array([value]))
    assert found.tolist() == [[float(k * Fraction(*value.as_integer_ratio())) for k in range(8)]]
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("last", "duration", "error", "words"),
    [
        (1, 101, ValueError, "T must lie between"),
        (1, numpy.nan, ValueError, "T must be a finite"),
        (numpy.inf, 1, ValueError, "must be finite"),
        (1e300, 100, OverflowError, "too large"),
    ],
)
def test_one_bad_vector_among_many_is_refused(segment, last, duration, error, words):
    vectors, durations = numpy.ones((50, 8)), numpy.ones(50)
    vectors[31, 7], durations[31] = last, duration
    with pytest.raises(error, match=words):
        segment.python("it").convert_array(vectors, durations)


def test_values_that_give_no_basis_are_refused(tmp_path):
    _, module = module_of(tmp_path, KINDS["branches"])
    with pytest.raises(ValueError, match="is empty"):
        module.convert_array(numpy.ones((3, 4)), [0, 0.5, 0], [1, 0.5, 1])


def test_where_no_scheme_keeps_the_tolerance_it_stays_exact(tmp_path):
    far = basis("chebyshev_t", variable="3*x - 3000"), on("chebyshev_t", "a", "a + 0.125")
    keys = pair(*far, degree=6, arguments={"a": [990, 1010]}, c={"tolerance": "2e-16"})
    project, module = module_of(tmp_path, keys)
    assert "no quicker scheme keeps" in " ".join(project.text("python/it.py").split())
    calls = counted(module)
    module.convert_array(numpy.ones((2, 7)), [1000.0, 1000.1])
    assert len(calls) == 2


def test_verify_notices_a_fault_in_the_way_with_floats(tmp_path):
    project, _ = module_of(tmp_path, SEGMENT)
    path, right = project.output / "python" / "it.py", "else float(number)"
    assert path.read_text().count(f"Floats {right}") == 1
    path.write_text(path.read_text().replace(f"Floats {right}", f"Floats {right} * (1 + 1e-13)"))
    with pytest.raises(AssertionError, match="convert_array"):
        project.verify()
