"""A mixed-signal chip behind pads: each port and supply has its pad, and no ring lies on them."""

import math
import re
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

from tests.support import ihp_pads
from tests.support.findings import kinds, messages
from tests.support.small_chips import edit

BY_HAND = '<supply blocks="u_adc" pins="AVDD AVSS"/>'
FLOOR = ("--die=2500x2400", "--pad-offset=140")


@pytest.fixture
def shuttle(quoin, benchmarks, cases):
    """Gives the result of a command, with the converter wired by hand and with no other rule."""
    shutil.copytree(cases / "shuttle", ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    Path().chmod(0o700)
    Path("io.lef").write_text(ihp_pads.library())
    Path("own.xml").write_text(f"<constraints>{BY_HAND}</constraints>")
    lefs = [*sorted(benchmarks.glob("flow/ihp130/*.lef")), "io.lef", "in.lef"]
    job = [f"--lef={lef}" for lef in lefs]
    job += ["--halo=16", "--routing-layers=Metal2,Metal5", "--cell-density=0.5"]

    def run(*arguments, status=0, command="place"):
        search = ["--effort=1"] if command == "place" else []
        core = [f"--verilog={benchmarks}/flow/dsp_ihp/netlist.v.gz"] * arguments[0].endswith(".v")
        return quoin.result(command, *arguments, *core, *job, *search, status=status)

    return run


def test_the_converters_own_supply_is_answered_by_a_rule(shuttle):
    job = ("chip.v", *FLOOR, "--constraints=rules.xml", "--power-grid=power.tcl")
    assert "'u_adc' gets no AVDD or AVSS" in messages(shuttle(*job, status=1), "power")[0]
    assert "power" not in kinds(shuttle(*job, "--constraints=own.xml"), "warnings")


def test_the_margin_holds_a_wider_ring_unless_it_is_given(shuttle):
    own = ("chip.v", "--constraints=own.xml")
    before = shuttle(*own, *FLOOR, "--power-grid=power.tcl", "-o", "b.json")
    assert before["outline"]["x"] < 140 + 180 + 39.5
    for floor in (FLOOR, FLOOR[1:]):
        after = shuttle(*own, *floor, "--power-grid=wide-ring.tcl", "--from=b.json")
        assert min(after["outline"]["x"], after["outline"]["y"]) > 140 + 180 + 39.5
    tight = shuttle(*own, *FLOOR, "--power-grid=wide-ring.tcl", "--margin=351", status=1)
    assert re.match("the power ring of VDD lies on the pads'", *messages(tight, "short"))


def test_a_port_needs_its_pad(shuttle):
    result = shuttle("port-without-pad.v", *FLOOR, status=1)
    assert messages(result, "pads") == ["port 'rst_PAD' has no pad, so it cannot be bonded"]
    assert len(shuttle("port-without-pad.v", *FLOOR, "--allow=pads")["waived"]) == 1


@pytest.mark.parametrize("grid", [(), ("--power-grid=power.tcl", "--constraints=own.xml")])
def test_the_cores_supplies_need_their_pads(shuttle, grid):
    assert len(messages(shuttle("no-supply-pads.v", *FLOOR, *grid, status=1), "pads")) == 2
    edit("chip.v", "sg13g2_IOPadVdd ", "sg13g2_IOPadIOVdd ")
    found = messages(shuttle("chip.v", *FLOOR, *grid, status=1), "pads")
    assert found == ["no supply pad feeds the core's power, VDD"]


@pytest.mark.parametrize(
    "dropped, cause",
    [
        (" -connect_to_pads", "no add_pdn_ring has -connect_to_pads"),
        ("add_pdn_connect -grid grid -layers {TopMetal1 TopMetal2}", "no add_pdn_connect leads"),
    ],
)
def test_the_grid_must_reach_the_pads(shuttle, dropped, cause):
    edit("power.tcl", dropped, "")
    result = shuttle("chip.v", *FLOOR, "--power-grid=power.tcl", "--constraints=own.xml", status=1)
    assert cause in messages(result, "power")[0]


def test_a_planned_grid_leaves_out_the_converters_supply(shuttle):
    shuttle("chip.v", *FLOOR, "--constraints=own.xml", "--export=pdngen=g.tcl")
    script = Path("g.tcl").read_text()
    assert "-connect_to_pads" in script and not re.search("AVDD|iovdd", script)


def test_a_cover_is_placed_by_a_rule_or_else_reported(shuttle):
    shutil.copyfile("cover-logo.lef", "in.lef")
    alone = shuttle("chip.v", *FLOOR)
    assert "'u_logo', of COVER master" in messages(alone, "unplaced", "warnings")[0]
    ruled = shuttle("chip.v", *FLOOR, "--constraints=rules.xml", "-o", "b.def", "-o", "b.json")
    assert re.search(r"- u_logo chip_logo \+ FIXED", Path("b.def").read_text())
    assert "unplaced" not in kinds(ruled, "warnings")
    for files in (("chip.v", "b.json", *FLOOR), ("b.def", "b.def", "--constraints=rules.xml")):
        assert shuttle(*files, command="check")["blocks"] == ruled["blocks"]


def along_sides(result):
    """By side, each pad's name and low end, in order."""
    sides = {}
    for pad in result["pads"]:
        at = pad["y" if pad["side"] in ("left", "right") else "x"]
        sides.setdefault(pad["side"], []).append((pad["name"], at))
    return sides


def box_of(entry):
    return entry["x"], entry["y"], entry["x"] + entry["width"], entry["y"] + entry["height"]


def distance(one, other):
    a, b = box_of(one), box_of(other)
    return math.hypot(max(0, a[0] - b[2], b[0] - a[2]), max(0, a[1] - b[3], b[1] - a[3]))


def test_free_pads_neither_abut_nor_part_the_analog_ones(shuttle):
    result = shuttle("chip.v", *FLOOR, "--constraints=rules.xml")
    analog = [pad["number"] for pad in result["pads"] if re.match("pad_a[nv]", pad["name"])]
    assert max(analog) - min(analog) == len(analog) - 1
    for pads in along_sides(result).values():
        for (one, low), (other, high) in pairwise(pads):
            assert high - low > 85 or "pad_a" in one[:5] and "pad_a" in other[:5]


def test_the_pin_out_outlasts_an_offset_and_a_netlist(shuttle):
    before = shuttle("chip.v", *FLOOR, "--constraints=rules.xml", "-o", "b.json")
    kept = ("--constraints=rules.xml", "--from=b.json")
    shifted = shuttle("chip.v", *kept, "--pad-offset=130")
    assert along_sides(shifted) == along_sides(before) and shifted["blocks"] == before["blocks"]
    assert set(shifted["moved"]) == {pad["name"] for pad in before["pads"]}
    changed = shuttle("chip-eco.v", *kept)
    assert changed["pads"] == before["pads"] and changed["added"] == ["capture"]


def test_the_converter_faces_its_pads_and_keeps_from_the_memories(shuttle):
    shutil.copyfile("cover-logo.lef", "in.lef")
    Path("analog.xml").write_text(
        """<constraints>
        <pads names="pad_avdd pad_ana* pad_avss" together="true"/>
        <apart first="u_adc" second="core/*" min="150"/>
        <fixed blocks="u_logo" x="30" y="30" outside-core="true"/>
        </constraints>"""
    )
    rules = ("--constraints=analog.xml", "--constraints=own.xml")
    result = shuttle("chip.v", *FLOOR, *rules, "--power-grid=power.tcl")
    blocks = {block["name"]: block for block in result["blocks"]}
    converter, logo = blocks.pop("u_adc"), blocks.pop("u_logo")
    analog = [pad for pad in result["pads"] if re.match("pad_a[nv]", pad["name"])]
    numbers = [pad["number"] for pad in analog]
    assert max(numbers) - min(numbers) == len(analog) - 1 and box_of(logo) == (30, 30, 180, 130)
    assert min(distance(converter, block) for block in blocks.values()) >= 150
    assert max(distance(converter, pad) for pad in analog) <= 100
    assert (analog[0]["side"], converter["orient"][-1]) in {("bottom", "N"), ("top", "S")}


@pytest.mark.parametrize("seed", [1, 2])
def test_no_line_of_the_routers_grid_shuts_a_memorys_pins_in(shuttle, seed):
    """Of the two tracks in this range, the lower has the line at 1216.8 just within the edge."""
    memory = 'blocks="core/lane[1].f.history.mem"'
    rules = f'<range {memory} ymin="1098" ymax="1098.6"/><orient {memory} allow="FS"/>'
    Path("r.xml").write_text(f"<constraints>{rules}</constraints>")
    result = shuttle("chip.v", *FLOOR, "--constraints=r.xml", f"--seed={seed}")
    (block,) = (one for one in result["blocks"] if re.search(r"lane..1.*history", one["name"]))
    assert not 1216.8 <= block["y"] + block["height"] <= 1216.93
