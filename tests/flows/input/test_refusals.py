"""Bad input gets one clear line, and old outputs stay as they were."""

import gzip
from pathlib import Path

import pytest

SOC = "examples/soc/soc.blocks"
OUTPUTS = ("o.def", "o.lef", "o.json", "o.svg")


@pytest.fixture
def refuse(quoin):
    def place(*arguments, status=2):
        for name in OUTPUTS:
            Path(name).write_text("old")
        before = sorted(Path().iterdir())
        outputs = ("-o", "o.def", "-o", "o.json", "-o", "o.svg")
        line = quoin.refusal("place", *arguments, *outputs, status=status)
        assert all(Path(name).read_text() == "old" for name in OUTPUTS)
        assert sorted(Path().iterdir()) == before
        return line

    return place


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new, 1))


@pytest.mark.parametrize("name", ["filter.yal", "soc/soc.blocks", "soc/soc.nets", "soc/soc.pl"])
@pytest.mark.parametrize("kept", [0, 0.3, 0.5, 0.8])
def test_a_cut_off_file(refuse, name, kept):
    path = Path("examples", name)
    text = path.read_text()
    path.write_text(text[: int(len(text) * kept)])
    assert refuse(path if name.endswith("yal") else SOC).startswith(f"{path}:")


def test_cut_off_gzip(refuse):
    Path("f.yal.gz").write_bytes(gzip.compress(Path("examples/filter.yal").read_bytes())[:-20])
    assert refuse("f.yal.gz") == "f.yal.gz: error: the gzip data is cut off or damaged"


def test_an_unknown_block(refuse):
    edit("examples/soc/soc.nets", "cpu0 B", "cpu0x B")
    assert refuse(SOC) == (
        "examples/soc/soc.nets:7: error: net 1 names block 'cpu0x', "
        "which soc.blocks does not define (did you mean 'cpu0'?)"
    )


def test_a_negative_size(refuse):
    edit(SOC, "60000", "-60000")
    assert "the area of 'noc' is -60000" in refuse(SOC)


def test_an_outline_smaller_than_the_blocks(refuse):
    assert "but the blocks need" in refuse(SOC, "--outline", "1000x1000", status=1)


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (("--outline", "10"), "such as 1200x800"),
        (("--effort", "11"), "from 1 to 10"),
        (("--objective", "aera"), "did you mean 'area'?"),
        (("--outline", "9x9", "--whitespace", "5"), "give one"),
        (("--pads", "scale"), "needs an outline"),
        (("-o", "o.gds"), "must end in"),
        (("-o", "missing/o.pl", "--time", "1000"), "cannot write it"),
        (("--frobnicate",), "--frobnicate"),
    ],
)
def test_bad_usage(refuse, arguments, cause):
    assert cause in refuse(SOC, *arguments)


def test_no_fit_leaves_no_file_that_passes_for_legal(quoin):
    Path("three.block").write_text("a 6 6\nb 6 6\nc 6 6\n")
    Path("three.nets").write_text("NetDegree: 2\na\nb\n")
    arguments = ("place", "three.block", "--outline", "17x11", "-o", "o.def", "-o", "o.svg")
    assert quoin.refusal(*arguments, status=1).endswith(
        ("reached is 18 x 11", "reached is 17 x 12")
    )
    assert not quoin.result(*arguments, status=1)["legal"]
    assert not Path("o.def").exists()
    assert "NOT LEGAL" in Path("o.svg").read_text()
