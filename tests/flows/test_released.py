"""What was promised stays true: old files open, and the documented commands run."""

import json
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests/released"


def test_version_1_files_open_whole(quoin):
    files = (RELEASED / "result-1.json", "--constraints", RELEASED / "constraints-1.xml")
    old = json.loads(files[0].read_text())
    now = quoin.result("check", "examples/filter.yal", *files)
    assert (now["blocks"], now["hpwl"]) == (old["blocks"], old["hpwl"])


def test_files_of_a_later_version_are_refused(quoin):
    Path("p.json").write_text('{"format": "quoin-placement", "version": 99, "blocks": []}')
    assert "format version 99" in quoin.refusal("check", "examples/filter.yal", "p.json")


@pytest.mark.parametrize("page", ["README.md", "docs/flows.md"])
def test_the_commands_in_the_docs_run(quoin, page):
    scripts = re.findall(r"```sh\n(build/quoin .*?)```", (ROOT / page).read_text(), re.DOTALL)
    Path("out").mkdir()
    for script in scripts:
        command = script.replace("build/quoin", str(quoin.program))
        subprocess.run(["bash", "-eo", "pipefail", "-c", command], check=True)
    assert list(Path("out").glob("*.svg"))
