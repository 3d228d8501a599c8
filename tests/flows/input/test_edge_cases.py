"""Designs with next to nothing in them, and designs at the largest coordinates."""

from pathlib import Path

import pytest

PLACERS = ["auto", "seminorm", "a0", "a1", "mera", "pems", "exact", "segments"]
EVERY_OUTPUT = [f"-oo.{end}" for end in ["svg", "html", "csv", "pl", "xml", "tcl", "cfg", "lyrdb"]]
PAIR = "NetDegree : 2\na\nb\n"
# The blocks, nets and positions of each, and the area of its densest packing.
DESIGNS = {
    "no blocks": ("NumBlocks : 0\n", "NumNets : 0\n", "", 0),
    "only terminals": ("NumBlocks : 0\na terminal 0 0\nb terminal 3 4\n", PAIR, "", 0),
    "one block": ("a 3 7\nb terminal 0 0\n", PAIR, "", 21),
    "no nets": ("a 3 7\nb 3 7\n", "NumNets : 0\n", "", 42),
    "nets of no and one pin": ("a 3 7\nb 3 7\n", "NetDegree : 0\nNetDegree : 1\na\n", "", 42),
    "all fixed": ("a 3 7\nb 3 7\n", PAIR, "a 0 0 /FIXED\nb 4 0 /FIXED\n", 49),
    "a block of no area": ("a 3 7\nb 0 2\nc 0 0\n", PAIR, "", 21),
    "no area at all": ("a 0 0\nb 0 0\n", PAIR, "", 0),
    "a soft block of no area": ("a 3 7\nb softrectangular 0 0.5 2\n", PAIR, "", 24),
}


def write(blocks, nets, positions=""):
    for extension, text in (("blocks", blocks), ("nets", nets), ("pl", positions)):
        Path(f"d.{extension}").write_text(text)
    return "d.blocks"


@pytest.mark.parametrize("placer", PLACERS)
@pytest.mark.parametrize("name", DESIGNS)
def test_next_to_nothing(quoin, name, placer):
    *texts, area = DESIGNS[name]
    job = ("place", write(*texts), "--placer", placer, "--effort", 1)
    if placer == "exact" and name in ("all fixed", "a soft block of no area"):
        assert "cannot honour" in quoin.refusal(*job)
        return
    assert quoin.result(*job, "--objective", "area")["area"] == area
    for shape in ((), ("--outline", "20x20"), ("--strip", 8)):
        result = quoin.result(*job, *shape, *EVERY_OUTPUT, "-oo.def")
        assert result["legal"] and result["hpwl"] >= 0 and 0 <= result["density_percent"] <= 100
        assert quoin.result("legalize", "d.blocks", "o.def", *shape)["movement"] == 0


@pytest.mark.parametrize(
    "name, old, new",
    [
        ("filter.yal", "tap1 mult", "tap0 mult"),
        ("soc/soc.blocks", "cpu1 ", "cpu0 "),
        ("rows/rows.nodes", "and1", "ram0"),
        ("chip/chip.def", r"- bank\[1\]", r"- bank\[0\]"),
        ("lists/parts.csv", "plinth", "back"),
    ],
)
def test_a_duplicate_name_is_refused_with_both_lines(quoin, name, old, new):
    path = Path("examples", name)
    path.write_text(path.read_text().replace(old, new, 1))
    lefs = ("--lef=examples/chip/tech.lef", "--lef=examples/chip/cells.lef")
    assert "is already defined on line" in quoin.refusal("info", path, *lefs)


@pytest.mark.parametrize("count", [40, 160])
def test_a_floorplan_far_larger_than_the_largest_coordinate(quoin, count):
    blocks = "".join(f"b{n} {10**9 - n} {8 * 10**8 // count}\n" for n in range(count))
    rules = '<fixed blocks="b1" x="1e9" y="1e9"/><range blocks="b2" xmin="1e9"/>'
    Path("c.xml").write_text(f"<constraints>{rules}</constraints>")
    job = ("place", write(blocks, "NetDegree : 2\nb0\nb1\n"), "--constraints", "c.xml")
    assert 0 < quoin.result(*job, "--time", 0.5)["density_percent"] < 100


def test_measures_at_the_largest_coordinates(quoin):
    nets = "NetDegree : 2\na\nb\n" * 1000
    Path("d.wts").write_text("".join(f"net{n} 1e9\n" for n in range(1, 1001)))
    Path("p.pl").write_text("a 1e9 1e9\n")
    result = quoin.result("check", write("a 1e9 1e9\nb terminal -1e9 -1e9\n", nets), "p.pl")
    assert (result["area"], result["density_percent"]) == (4e18, 25)
    assert result["hpwl"] == pytest.approx(1000 * 1e9 * 5e9)


@pytest.mark.parametrize("placer", PLACERS)
@pytest.mark.parametrize(
    "shape", [(), ("--outline", "1e9x1e9", "--no-rotate"), ("--strip", "1e9"), ("--halo", "1e7")]
)
@pytest.mark.parametrize("kind", ["slabs", "needles"])
def test_placing_at_the_largest_coordinates(quoin, placer, shape, kind):
    thickness = 20_000_003 if kind == "slabs" else 1
    sizes = [(10**9 - 7 * n, thickness + n) for n in range(40)]
    blocks = "".join(f"b{n} {w} {h}\n" for n, (w, h) in enumerate(sizes))
    nets = "".join(f"NetDegree : 2\nb{n}\nb{n * 7 % 40}\n" for n in range(40))
    job = ("place", write(blocks, nets), "--placer", placer, *shape, "--time", 0.2)
    result = quoin.result(*job, *EVERY_OUTPUT)
    used = sum(w * h for w, h in sizes)
    assert result["area"] == pytest.approx(result["width"] * result["height"])
    assert result["density_percent"] == pytest.approx(100 * used / result["area"], abs=1e-3)
    assert 0 < result["hpwl"] < 40 * (result["width"] + result["height"])
