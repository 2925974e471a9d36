import json
import math
import os
import pty
import select
import subprocess
import sys
from fractions import Fraction

import pytest
from support import ROOT, Project, pair, run

import polybasis
from polybasis import catalog
from polybasis.cli.terminal import progress

CUBIC = ("--from", "monomial", "--to", "bernstein", "--degree", 3)
COMMANDS = ["init", "generate", "verify", "explain", "matrix", "convert", "families", "schema"]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(cli, command):
    assert f"  {command} " in cli("--help").out
    assert f"polybasis {command}" in cli(command, "--help").out.split("Example:")[1]


def test_help_and_version_import_nothing_heavy():
    heavy = {"sympy", "flint", "pydantic", "black"}
    code = f"import sys, polybasis.cli.main; print({heavy} & set(sys.modules))"
    assert run(sys.executable, "-c", code) == "set()\n"
    assert (
        run(sys.executable, "-m", "polybasis", "--version")
        == f"polybasis {polybasis.__version__}\n"
    )


def test_init_writes_a_spec_that_generates_and_overwrites_nothing(cli, tmp_path):
    assert cli("init").status == 0
    outcome = cli("generate")
    assert (outcome.status, outcome.err) == (0, "")
    assert (tmp_path / "generated" / "c" / "bezier_to_power.c").is_file()
    assert cli("init").status == 2


@pytest.mark.parametrize(
    ("arguments", "title"),
    [(["generate"], b"Generating"), (["verify"], b"Verifying"), (["matrix", "it"], b"Computing")],
)
def test_progress_shows_on_a_terminal(tmp_path, arguments, title):
    (tmp_path / "polybasis.yaml").write_text(
        json.dumps({"conversions": {"it": pair("legendre", "monomial", degree=1)}})
    )
    screen, terminal = pty.openpty()
    polybasis.generate(tmp_path / "polybasis.yaml")
    command = [sys.executable, "-m", "polybasis", *arguments]
    done = subprocess.run(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=terminal,
        check=True,
        env=os.environ | {"TERM": "xterm"},
    )
    assert title in os.read(screen, 4096)
    assert bool(done.stdout) == (arguments != ["generate"])  # results still reach a file


def test_the_clock_runs_within_one_long_step(monkeypatch):
    screen, terminal = pty.openpty()
    with open(terminal, "w") as stream, monkeypatch.context() as patch:
        patch.setenv("TERM", "xterm")
        patch.setattr(sys, "stderr", stream)
        with progress("Waiting", 1):
            shown = b""
            while b"0:00:01" not in shown:
                assert select.select([screen], [], [], 30)[0]
                shown += os.read(screen, 4096)


def test_families(cli):
    listed = [line.split()[0] for line in cli("families").out.splitlines()[1:]]
    known = catalog.builtin()
    assert listed == [*known.families, *known.surfaces]
    assert {"bernstein", "shifted_chebyshev_w", "lagrange", "zernike_2d"} <= set(listed)


@pytest.mark.parametrize(
    ("style", "row"),
    [
        ("text", "1  2/3  1/3  0"),
        ("csv", "1,2/3,1/3,0"),
        ("json", '["1", "2/3", "1/3", "0"],'),
        ("latex", r"1 & \frac{2}{3} & \frac{1}{3} & 0 \\"),
    ],
)
def test_matrix(cli, style, row):
    assert row in [
        line.strip() for line in cli("matrix", *CUBIC, "--format", style).out.splitlines()
    ]


def test_plot(cli, tmp_path):
    assert (
        cli(
            "matrix", "--from", "chebyshev_t", "--to", "monomial", "--degree", 9, "--plot", "m.png"
        ).status
        == 0
    )
    assert (tmp_path / "m.png").read_bytes().startswith(b"\x89PNG")
    assert cli("matrix", *CUBIC, "--plot", "m.nonsense").status == 2
    assert not (tmp_path / "m.nonsense").exists()


def test_conversions_of_the_spec(cli, tmp_path):
    spec = ("--spec", ROOT / "polybasis.yaml")
    (tmp_path / "c.txt").write_text("0\n0\n3\n1\n")
    assert cli("convert", "monomial_to_bernstein", "c.txt", *spec, "--exact").out == "0\n0\n1\n4\n"
    found = cli(
        "matrix", "zernike_to_monomial", *spec, "--degree", 4, "--min-degree", 2, "--format", "csv"
    )
    assert found.out == "1,-3\n0,4\n"


def test_convert_without_a_spec(cli, tmp_path):
    (tmp_path / "c.txt").write_text("0 1")
    assert (
        cli(
            "convert", "--from", "monomial", "--to", "{family: monomial, variable: 3*x}", "c.txt"
        ).out
        == f"0.0\n{1 / 3}\n"
    )
    normed = (
        "--from",
        "{family: legendre, normalization: orthonormal}",
        "--to",
        "monomial",
        "c.txt",
    )
    assert cli("convert", *normed).out == f"0.0\n{math.sqrt(1.5)}\n"
    assert cli("convert", *normed, "--exact").out == "0\nsqrt(6)/2\n"


def test_in_place_bases_may_be_declared_in_a_spec(cli, tmp_path):
    Project(tmp_path, {"mine": {"polynomial": "(x + 1)**n"}}, it=pair("mine", "monomial", degree=0))
    assert (
        cli(
            "matrix",
            "--spec",
            "polybasis.yaml",
            "--from",
            "mine",
            "--to",
            "monomial",
            "--degree",
            1,
        ).out
        == "1  1\n0  1\n"
    )


SHIPPED = ("--spec", ROOT / "polybasis.yaml")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("generate",), "polybasis init"),
        (("matrix",), "--from and --to"),
        (("matrix", "--from", "legendre", "--to", "monomial"), "--degree"),
        (("matrix", "--from", "{family", "--to", "monomial"), "--from:1: not valid YAML"),
        (("matrix", "--from", "{family: laguerre, alpha: a}", *CUBIC[2:]), "only `explain`"),
        (("matrix", "cubic_bezier_to_powr", *SHIPPED), "did you mean 'cubic_bezier_to_power'"),
        (("matrix", "cubic_bezier_to_power", *SHIPPED, "--degree", 4), "has degree 3"),
        (("matrix", "monomial_to_bernstein", *SHIPPED, "--degree", 65), "degrees 0 to 64"),
        (("matrix", "zernike_to_monomial", *SHIPPED, "--degree", 4), "--min-degree"),
        (("matrix", *CUBIC[:4], "--degree", 5000), "limit of degree 2048"),
        (
            ("explain", "--from", "{family: gegenbauer, lambda: 0}", "--to", "monomial"),
            "degenerate",
        ),
        (("explain", *CUBIC, "--row", "n+1"), "outside the matrix"),
        (("explain", *CUBIC, "--row", "n*n"), "such as 2 or n-1"),
        (("convert", *CUBIC, "absent.txt"), "absent.txt: cannot be read"),
        (("matrix", *CUBIC, "--format", "xml"), "xml"),
    ],
)
def test_bad_command_lines(cli, arguments, message):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_the_library_reads_floats_by_their_repr_and_refuses_with_spec_errors():
    assert polybasis.matrix({"family": "laguerre", "alpha": 0.1}, "monomial", 1)[0] == [
        1,
        Fraction(11, 10),
    ]
    assert issubclass(polybasis.SpecError, ValueError)
    for arguments in (
        ("legendre", "monomial"),
        ("legendre", None, 2),
        ("legendre", "monomial", -1),
        (7, "monomial", 2),
    ):
        with pytest.raises(polybasis.SpecError):
            polybasis.matrix(*arguments)
