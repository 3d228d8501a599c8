"""Every element of the constraint file, from the file to the result."""

import random
from pathlib import Path

import pytest

from bench.constrained import Case
from bench.instances import write_local_circuit

SOC = "examples/soc/soc.blocks"
QUICK = ("--effort", 3)
RELATIONS = """
<boundary blocks="ddr_phy" side="right"/> <boundary blocks="pll" side="bottom-left"/>
<align blocks="l2/bank0 l2/bank1 usb_phy" edge="center-y"/>
<cluster blocks="cpu2 l1_2 dma"/> <same-shape blocks="crypto periph"/>
<symmetry axis="vertical"><pair blocks="cpu0 cpu1"/><self blocks="boot_rom"/></symmetry>
<distance blocks="gpu adc" max="400"/>
"""


def rules(text):
    Path("c.xml").write_text(f'<constraints version="1">\n{text}\n</constraints>')
    return "--constraints", "c.xml"


def by_name(result):
    return {block["name"]: block for block in result["blocks"]}


def center(block):
    return block["x"] + block["width"] / 2, block["y"] + block["height"] / 2


@pytest.mark.parametrize("seed", range(6))
def test_rules_cut_from_a_known_floorplan_are_met(quoin, seed):
    design, constraints = Case(10 + 7 * seed, seed).write(Path())
    quoin("check", design, "known.pl", constraints)
    assert quoin.result("place", design, constraints, *QUICK)["legal"]


@pytest.mark.parametrize("placer", ["auto", "seminorm"])
@pytest.mark.parametrize("goal", [("--outline", "1400x1050"), (), ("--objective", "area")])
def test_relations_hold_exactly(quoin, placer, goal):
    result = quoin.result("place", SOC, *rules(RELATIONS), "--placer", placer, *goal, *QUICK)
    at = by_name(result)
    assert at["ddr_phy"]["x"] + at["ddr_phy"]["width"] == result["width"]
    assert (at["pll"]["x"], at["pll"]["y"]) == (0, 0)
    assert center(at["l2/bank0"])[1] == pytest.approx(center(at["usb_phy"])[1], abs=0.07)
    (x0, y0), (x1, y1) = center(at["cpu0"]), center(at["cpu1"])
    assert ((x0 + x1) / 2, y0) == pytest.approx((center(at["boot_rom"])[0], y1), abs=0.07)
    assert at["cpu0"]["orient"] != at["cpu1"]["orient"]
    assert at["crypto"]["width"] == at["periph"]["width"]
    assert sum(abs(a - b) for a, b in zip(center(at["gpu"]), center(at["adc"]), strict=True)) <= 400
    assert result["density_percent"] > 70


def test_relations_hold_on_a_chip(quoin):
    text = '<boundary blocks="boot/rom" side="top"/>'
    text += '<align blocks="bank[0]/ram bank[7]/*" edge="left"/>'
    text += '<cluster blocks="bank[1]/ram boot/rom"/>'
    lefs = ("--lef", "examples/chip/tech.lef", "--lef", "examples/chip/cells.lef")
    blocks = quoin.result("place", "examples/chip/chip.def", *lefs, *rules(text), *QUICK)["blocks"]
    assert 0 <= 116 - (blocks[8]["y"] + blocks[8]["height"] + 1) < 0.4  # to meet the tracks
    assert blocks[0]["x"] == blocks[7]["x"]


def test_legalize_restores_relations(quoin):
    quoin("place", SOC, "--outline", "1400x1050", "--effort", 1, "-o", "free.json")
    problem = (SOC, "free.json", "--outline", "1400x1050", *rules(RELATIONS))
    quoin("check", *problem, status=1)
    assert quoin.result("legalize", *problem)["legal"]


def test_soft_rules_are_kept_where_they_can_be_and_reported_where_not(quoin):
    wishes = '<fixed blocks="pll adc" x="0" y="0" soft="true"/>'
    wishes += '<fixed blocks="dma" x="500" y="500" soft="true"/>'
    wishes += '<cluster blocks="gpu pll" soft="true"/>'
    wishes += '<distance blocks="cpu0 cpu1" max="1" soft="true"/>'
    result = quoin.result("place", SOC, "--whitespace", 20, *rules(wishes), *QUICK)
    assert result["legal"] and by_name(result)["dma"]["x"] == 500
    assert {warning["kind"] for warning in result["warnings"]} == {"fixed", "distance"}


def test_a_soft_rule_that_cannot_be_met_costs_no_other(quoin):
    # No proof shows that the two squares do not fit into the region together.
    Path("a.block").write_text("a 6 6\nb 6 6\nc 3 3\nd 2 2\n")
    wishes = '<region blocks="a b" x="0" y="0" width="11" height="11" soft="true"/>'
    wishes += '<fixed blocks="c" x="17" y="12" soft="true"/>'
    wishes += '<range blocks="d" xmin="13" ymin="18" soft="true"/>'
    result = quoin.result("place", "a.block", "--outline", "20x20", *rules(wishes), *QUICK)
    assert [warning["kind"] for warning in result["warnings"]] == ["region", "input"]  # no nets


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_soft_blocks_under_rules_leave_little_room(quoin, seed):
    blocks = (f"b{n} softrectangular {90_000 + 37_000 * (n * 7 % 11)} 0.33 3\n" for n in range(16))
    Path("a.blocks").write_text("".join(blocks))
    Path("a.nets").write_text("".join(f"NetDegree : 2\nb{n}\nb{n + 1}\n" for n in range(15)))
    given = rules(
        '<boundary blocks="b3 b9" side="left"/> <boundary blocks="b5" side="top-right"/>'
        '<cluster blocks="b0 b7 b12"/> <same-shape blocks="b1 b12"/>'
    )
    result = quoin.result("place", "a.blocks", *given, "--objective=area", "--seed", seed, *QUICK)
    assert result["legal"] and result["density_percent"] > 96.5


def test_a_net_can_be_weighed(quoin):
    assert (
        quoin.result("place", SOC, *rules('<net names="*" weight="0"/>'), "--effort", 1)["hpwl"]
        == 0
    )


def test_a_failure_without_a_proof_lists_what_is_broken(quoin):
    Path("s.block").write_text("a 10 10\nb 10 10\nc 10 10\n")
    problem = ("s.block", "--outline", "30x30", *rules('<distance blocks="*" max="10"/>'))
    done = quoin("place", *problem, *QUICK, "-o", "o.svg", status=1)
    assert "too far from" in done.stdout and "c.xml:2" in done.stdout
    assert 'class="violation"' in Path("o.svg").read_text()


def test_a_placement_can_be_locked(quoin):
    first = quoin.result("place", SOC, "--whitespace", 15, "--effort", 1, "-o", "p.json")
    quoin("convert", SOC, "p.json", "-o", "lock.xml")
    again = quoin.result("place", SOC, "--constraints", "lock.xml", "--seed", 9, "--effort", 1)
    assert again["blocks"] == first["blocks"]


@pytest.mark.parametrize(
    "text, hint",
    [
        ('<clustre blocks="pll"/>', "'cluster'"),
        ('<boundary blocks="pll" sied="left"/>', "'side'"),
        ('<boundary blocks="pll" side="lefft"/>', "'left'"),
        ('<align blocks="pll cpu00" edge="top"/>', "'cpu0'"),
        ('<symmetry axis="vertical"><pear blocks="cpu0 cpu1"/></symmetry>', "'pair'"),
        ('<net names="clck" weight="0"/>', "'clk'"),
    ],
)
def test_misspellings_get_a_line_and_a_suggestion(quoin, text, hint):
    line = quoin.refusal("place", SOC, *rules(text))
    assert line.startswith("c.xml:2: error:") and f"did you mean {hint}?" in line


@pytest.mark.parametrize("halo", [0, 1])
@pytest.mark.parametrize("seed", range(3))
def test_arrays_of_unlike_blocks_are_met_in_a_full_outline(quoin, seed, halo):
    circuit = write_local_circuit(Path("made.block"), 100)
    names = [f"b{n}" for n in random.Random(seed).sample(range(100), 10)]
    Path("c.xml").write_text(
        f'<constraints><array blocks="{" ".join(names[:4])}" rows="2" columns="2"/>'
        f'<array blocks="{" ".join(names[4:])}" rows="2" columns="3"/></constraints>'
    )
    job = ("place", circuit, "--outline=500x500", "--constraints=c.xml", "--halo", halo)
    assert quoin.result(*job, "--effort=1")["legal"]
