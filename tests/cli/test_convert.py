import json

import pytest
from ruamel.yaml import YAML
from support import DATA

CASES = YAML(typ="safe").load(DATA / "files.yaml")
SAVED = [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
@pytest.mark.parametrize(
    ("saved", "spelled"), list(zip(SAVED, [str, str.upper, str.lower], strict=True))
)
def test_the_files_that_people_have(cli, tmp_path, case, saved, spelled):
    text = spelled((DATA / "files" / case["file"]).read_text())
    (tmp_path / "c").write_bytes(text.replace("\n", saved[1]).encode(saved[0]))
    outcome = cli("convert", *case["arguments"], "c", "--format", "json")
    if "refused" in case:
        assert (outcome.status, outcome.out) == (2, "")
        assert case["refused"].lower() in outcome.err.lower()
    else:
        assert json.loads(outcome.out) == [
            pytest.approx(v, rel=3e-16, abs=0) for v in case["gives"]
        ]
