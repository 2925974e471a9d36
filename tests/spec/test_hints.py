"""An unknown word gets a near spelling or a true synonym, with all that it takes, or the list."""

import json
import re
from fractions import Fraction

import pytest
from support import basis, zernike

import polybasis
from polybasis import SpecError, catalog
from polybasis.library import conversion_of
from polybasis.spec.hints import synonyms


def remedy(source="legendre", **keys):
    with pytest.raises(SpecError) as caught:
        conversion_of(source, "monomial", {"degree": 3} | keys)
    return str(caught.value).split("; ", 1)[1]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"source": "legnedre"}, r"'legendre'\?$"),
        ({"source": "ChebyshevT"}, r"'chebyshev_t'\?$"),
        ({"source": "bezeir"}, r"'bernstein'\?$"),
        ({"source": "chebyshev_x"}, "'chebyshev_t' or 'chebyshev_u' or 'chebyshev_v' or"),
        ({"source": "chebyshev2"}, r"'chebyshev_u'\?$"),
        ({"source": "cubic_hermite"}, r"'hermite_spline'\? Use degree 3"),
        ({"source": "hermite3"}, "'hermite_spline'"),
        ({"source": "qcon"}, r"'zernike'\? .*`min_degree: 4` and `step: 2`"),
        ({"source": "osa"}, r"'zernike_2d'\? Add `indexing: ansi`"),
        ({"source": "zernike_annular"}, r"'zernike_2d'\? Add `obscuration`"),
        ({"source": zernike("osa", 4)}, r"'ansi'\?$"),
        ({"source": zernike("noll", 4, diameter=2)}, r"'radius'\? Give half"),
        ({"source": zernike("noll", 4, inner_radius=1)}, r"'obscuration'\? Divide"),
        ({"source": zernike("noll", 4, epsilon=0.3)}, "'obscuration'"),
        ({"source": basis("zernike_2d", modes=4)}, r"'terms'\?$"),
        ({"source": basis("monomial", order="descending")}, "'high_to_low'"),
        ({"source": basis("monomial", type="legendre")}, r"'family'\?$"),
        ({"order": 3}, r"'degree'\? .* `order` inside `from` or `to`"),
        ({"maxDegree": 3}, r"'max_degree'\?$"),
        ({"dtype": "float"}, r"'type'\? It belongs under a conversion's `c`"),
        ({"c": {"epsilon": 0.1}}, r"'tolerance'\?$"),
        ({"c": {"type": "float64"}}, "'double'"),
    ],
)
def test_a_hint(keys, expected):
    assert re.match(f"did you mean {expected}", remedy(**keys))


@pytest.mark.parametrize(
    "keys",
    [
        *({"source": name} for name in ("qbfs", "shifted_hermite", "legendre_2d", "zernike_3d")),
        *({"source": name} for name in ("nurbs", "newton", "bessel", "pseudo_zernike", "spline")),
        {"source": basis("legendre", margin=1)},
        {"c": {"type": "q16"}},
    ],
    ids=json.dumps,
)
def test_a_word_that_only_sounds_alike_gets_the_list(keys):
    assert remedy(**keys).startswith("choose from")


def test_a_key_in_the_wrong_place_is_not_taken_for_a_similar_one():
    assert remedy(basis("monomial", min_degree=1)).startswith("it belongs in a conversion")


def test_the_recipe_for_qcon_gives_forbes_s_polynomials():
    """u^4 times 1, -(5 - 6u^2) and 15 - 14u^2 (3 - 2u^2), where u = x/2."""
    source = basis("zernike", variable="x/2")
    rows = polybasis.matrix(source, "monomial", 2 * 2 + 4, min_degree=4, step=2)
    in_u = [[entry * Fraction(2) ** (4 + 2 * i) for entry in row] for i, row in enumerate(rows)]
    assert in_u == [[1, -5, 15], [0, 6, -42], [0, 0, 28]]


def test_every_hint_names_only_what_a_spec_can_say(cli):
    known = catalog.builtin()
    words = {*re.findall(r'"(\w+)"', cli("schema").out), *known.families, *known.surfaces}
    for hint in synonyms():
        assert {hint.means, *re.findall(r"`(\w\w+)[`:]", hint.recipe)} <= words
