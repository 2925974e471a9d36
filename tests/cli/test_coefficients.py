import math
import re

import pytest
from support import DATA, ROOT

from polybasis.spec.model.orders import orders

IDENTITY = ("convert", "--from", "monomial", "--to", "monomial", "--exact")
SAVED = {
    "column": "1.5\n-2\n0.0025\n",
    "row": "1.5,-2,0.0025",
    "row with spaces": " 1.5, -2 ,0.0025,\n",
    "blanks": "1.5   -2 .0025",
    "tabs": "1.5\t-2\t2.5e-3\r\n",
    "JSON": '[1.5, "-2", 2.5e-3]',
    "JSON object": '{"name": "fit", "coefficients": [1.5, -2, "1/400"]}',
    "JSON column": "[[1.5], [-2], [0.0025]]",
    "header": "coefficient (µm)\n1.5\n-2\n0.0025\n",
    "header row": "c0,c1,c2\n1.5,-2,0.0025\n",
    "empty lines and comments": "# a fit\n\n1.5\n\n-2  # slope\n0.0025\n\n",
    "semicolons": "sep=;\nc0;c1;c2\n1,5;-2;0,0025\n;;\n",
    "semicolon column": "1,5;\n-2;\n2,5E-03;\n",
    "quoted decimal commas": '"1,5"\n"-2"\n"0,0025"\n',
    "tabs and decimal commas": "1,5\t-2\t0,0025",
    "Unicode minus": "+1.5\n\u22122\n2.5e\u22123\n",
    "fractions": "3/2\n-4/2\n1/400\n",
    "Fortran": "0.15D+01\n-2.d0\n2.5D-3\n",
}


@pytest.mark.parametrize("name", SAVED)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_as_people_save_them(cli, tmp_path, name, encoding):
    (tmp_path / "c.txt").write_bytes(SAVED[name].encode(encoding))
    assert cli(*IDENTITY, "c.txt").out == "3/2\n-2\n1/400\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: there are no coefficients"),
        ("1,5\n2,5\n3,5\n", ":1: the comma in '1,5' is ambiguous"),
        ("0.5 1.5\n1 2.5\n2 3.5\n", ":1: there are several rows and 2 columns"),
        ("about 1.5\n2\n3\n", ":1: 'about' is not a number"),
        ("1\t\t2\t3", ":1: a field is empty"),
        ("1.5,,2", ":1: a field is empty"),
        ("1\n2\nthree\n", ":3: 'three' is not a number"),
        ("nan\n1\n2\n3\n", ":1: 'nan' is not a number"),
        ("O.5\n1\n2\n3\n", ":1: 'O.5' is not a number"),
        ("1\n#N/A\n2\n3\n", ":2: '#N/A' is not a number"),
        ("1.234,5;1;2", ":1: '1.234,5' is not a number"),
        ("1\n2/0\n3", ":2: 2/0 divides by zero"),
        ("1\n1e999999\n3", ":2: past the limit"),
        ("[1, NaN, 2]", "item 2: 'NaN' is not a number"),
        ("[1,\n2,", ":2: the array has no closing ]"),
        ("[[1, 2], [3, 4]]", "found 2 coefficients"),
        ("[" * 100_000, "not one list"),
        ("1\n2\n", "found 2 coefficients, but the conversion takes 3"),
        ("1\n2\n3\n0\n", "found 4 coefficients, but the conversion takes 3"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_ambiguous_or_wrong_is_named(cli, tmp_path, text, message):
    (tmp_path / "c.txt").write_text(text)
    outcome = cli(*IDENTITY, "--degree", 2, "c.txt")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


LISTING = (DATA / "standard_listing.txt").read_text()


def source(indexing, more=""):
    return (
        "--from",
        f"{{family: zernike_2d, indexing: {indexing}, terms: 11{more}}}",
        "--to",
        "{family: monomial_2d, degree: 4}",
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("point", [".", ","])
def test_a_zemax_listing_as_it_is_saved(cli, tmp_path, encoding, point):
    (tmp_path / "z.txt").write_bytes(
        LISTING.replace(".", point).replace("\n", "\r\n").encode(encoding)
    )
    powers = list(map(float, cli("convert", *source("noll"), "z.txt").out.split()))
    # On the axis only piston, defocus and spherical remain.
    assert powers[0] == pytest.approx(0.25 - math.sqrt(3) * 0.5 + math.sqrt(5) * -0.125)
    assert len(powers) == 15


def test_the_listings_formulas_are_in_nolls_order():
    for line, (n, m) in zip(
        re.findall(r"^Z .*", LISTING, re.MULTILINE), orders("noll", 11), strict=True
    ):
        assert ("COS" in line, "SIN" in line, f"p^{n}" in line or n < 2) == (m > 0, m < 0, True)


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        (LISTING, source("ansi"), "are in Noll order.*source is in ANSI order"),
        (LISTING, source("noll", ", normalization: peak"), "source is normalised to peak"),
        (LISTING.replace("Standard", "Fringe"), source("noll"), "are in Fringe order"),
        (LISTING.replace("Standard", "Annular"), source("noll"), "annular"),
        (LISTING + LISTING, source("noll"), "found term 1 where term 12 belongs"),
        (
            LISTING,
            ("noll_to_cartesian", "--spec", ROOT / "polybasis.yaml"),
            "found 11 coefficients",
        ),
    ],
    ids=range(6),
)
def test_a_listing_that_contradicts_the_conversion_is_refused(
    cli, tmp_path, text, arguments, message
):
    (tmp_path / "z.txt").write_text(text)
    outcome = cli("convert", *arguments, "z.txt")
    assert outcome.status == 2
    assert re.search(message, outcome.err)
