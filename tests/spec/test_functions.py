"""Reading the key `functions`."""

import json

import pytest
from support import Project, basis, cartesian, pair, zernike

from polybasis import SpecError, catalog
from polybasis.spec.load import load_spec

CUBIC = pair("bernstein", "monomial", degree=3)
ANY_DEGREE = pair("bernstein", "monomial", max_degree=3)
SURFACE = pair(zernike("noll", 6), cartesian(2))
POINTS = basis("samples_2d", points=[[0, 0], [0.5, 0], [0, 0.5]])
SAMPLED = pair(POINTS, zernike("noll", 3), fit="least_squares")


@pytest.fixture
def read(tmp_path):
    def conversion(keys, **defaults):
        spec = tmp_path / "polybasis.yaml"
        spec.write_text(json.dumps({"defaults": defaults, "conversions": {"it": keys}}, indent=1))
        return load_spec(spec, catalog.builtin()).conversions[0]

    return conversion


def test_without_the_key_a_module_has_what_it_always_had(read):
    usual = {"entry", "row", "column", "matrix", "convert", "convert_batch", "convert_array"}
    assert read(CUBIC).functions == usual | {"self_test"}
    added = read(ANY_DEGREE | {"evaluate": "target", "c": {"prepare": True}}).functions
    assert added - usual == {"self_test", "prepare", "target_value", "target_derivatives"}


def test_a_name_stands_for_the_key_that_adds_it(read):
    conversion = read(ANY_DEGREE | {"functions": ["prepare", "Target-Value"]})
    assert (conversion.prepare, conversion.evaluate) == (True, ("target",))
    assert conversion.functions == {"prepare", "target_value"}
    assert read(CUBIC | {"functions": "row"}).functions == {"row"}


@pytest.mark.parametrize(
    ("keys", "functions", "message"),
    [
        (CUBIC, ["convrt"], r"functions.0.*did you mean 'convert'"),
        (CUBIC, ["row", "colum"], r"functions.1.*did you mean 'column'"),
        (ANY_DEGREE, ["apply"], r"did you mean 'prepare'\? That brings apply"),
        (CUBIC, ["invert"], "choose from entry, row"),
        (CUBIC, [], "no function is of no use"),
        (CUBIC, ["convert", "prepare"], r"functions.1.*nothing to prepare"),
        (CUBIC, ["source_gradient"], "one variable; write `source_derivatives`"),
        (SURFACE, ["target_derivatives"], "two variables; write `target_gradient`"),
        (SAMPLED, ["source_value"], "samples say nothing of other points"),
        (CUBIC | {"c": {"type": "q15"}}, ["source_value"], "q15 would need a scale"),
        (CUBIC, ["self_test"], "tests the module's other C functions"),
        (CUBIC, ["convert_array", "self_test"], "tests the module's other C functions"),
        (CUBIC | {"languages": "c"}, ["convert_array"], r"\(convert_array\) exists for it in c;"),
        (ANY_DEGREE | {"languages": "python"}, ["prepare"], "exists for it in python;"),
    ],
)
def test_a_list_that_cannot_be_met_gets_the_reason(read, keys, functions, message):
    with pytest.raises(SpecError, match=rf"polybasis.yaml:\d+: conversions.it.*{message}"):
        read(keys | {"functions": functions})


def test_defaults_give_each_conversion_those_that_apply(read):
    listed = ["convert", "prepare", "source_gradient", "source_derivatives"]
    assert read(CUBIC, functions=listed).functions == {"convert", "source_derivatives"}
    assert read(SURFACE, functions=listed).functions == {"convert", "source_gradient"}
    assert read(SAMPLED, functions=listed).functions == {"convert"}
    assert read(CUBIC | {"functions": ["row"]}, functions=listed).functions == {"row"}
    with pytest.raises(SpecError, match=r"none of its `functions` \(prepare\)"):
        read(CUBIC, functions=["prepare"])


def test_a_default_that_no_scheme_can_evaluate_is_ignored_too(tmp_path, cli):
    keys = pair("zernike", "chebyshev_t", max_degree=4, min_degree="any", step=2)
    listed = {"functions": ["convert", "target_value"]}
    spec = {"defaults": listed, "conversions": {"it": keys}}
    (tmp_path / "polybasis.yaml").write_text(json.dumps(spec))
    assert cli("generate").status == 0
    assert "target_value" not in (tmp_path / "generated" / "c" / "it.h").read_text()
    with pytest.raises(SpecError, match="functions: the target cannot be evaluated"):
        Project(tmp_path, it=keys | listed)


@pytest.mark.parametrize(
    ("keys", "missed"), [({"evaluate": "both"}, "target_value"), ({"c": {"prepare": 1}}, "prepare")]
)
def test_a_key_that_the_list_overrules_is_warned_of(read, keys, missed):
    listed = ANY_DEGREE | {"functions": ["source_value"]}
    conversion = read(listed | keys)
    (warning,) = conversion.warnings
    assert f"so it has no `{missed}`" in warning
    assert conversion.functions == {"source_value"}
    assert read(listed | keys | {"acknowledge": "functions"}).warnings == ()
    assert read(listed, **keys).warnings == ()
