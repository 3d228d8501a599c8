"""Files as earlier releases wrote them still open."""

import json
from pathlib import Path

ROOT = Path(__file__).parents[3]
RELEASED = ROOT / "tests/released"


def test_version_1_files_open_whole(quoin):
    files = (RELEASED / "result-1.json", "--constraints", RELEASED / "constraints-1.xml")
    old = json.loads(files[0].read_text())
    now = quoin.result("check", "examples/filter.yal", *files)
    assert (now["blocks"], now["hpwl"]) == (old["blocks"], old["hpwl"])


def test_files_of_a_later_version_are_refused(quoin):
    Path("p.json").write_text('{"format": "quoin-placement", "version": 99, "blocks": []}')
    assert "format version 99" in quoin.refusal("check", "examples/filter.yal", "p.json")
