"""The hand-over, in the real OpenROAD."""

import re
import shutil
from pathlib import Path

import pytest

from tests.support.small_chips import FILES, master, rows, section, write_chip

ROOT = Path(__file__).parents[3]
EXAMPLE = (
    "examples/chip/chip.def",
    "--lef=examples/chip/tech.lef",
    "--lef=examples/chip/cells.lef",
)
READ_EXAMPLE = """read_lef examples/chip/tech.lef
read_lef examples/chip/cells.lef
read_def examples/chip/chip.def
"""
SHOW = """
proc corners {box} { list [$box xMin] [$box yMin] [$box xMax] [$box yMax] }
set block [ord::get_db_block]
foreach inst [$block getInsts] {
  if {[$inst isFixed] && [$inst getMaster] ne [[ord::get_db] findMaster tap]} {
    puts "= macro [$inst getName] [$inst getOrient] [corners [$inst getBBox]]"
  }
}
foreach one [$block getBlockages] {
  puts "= [expr {[$one isSoft] ? {soft} : {hard}}] [$one getMaxDensity] [corners [$one getBBox]]"
}
foreach one [$block getObstructions] {
  puts "= metal [$one getMinSpacing] [corners [$one getBBox]]"
}
"""


def kind(lines, name):
    return [line[1:] for line in lines if line[0] == name]


def test_the_example_goes_through_the_flow(quoin, openroad):
    grid = ("--power-grid", "examples/chip/power.tcl")
    quoin("place", *EXAMPLE, *grid, "--halo", 3, "--effort", 1, "-o", "m.tcl")
    after = "rtl_macro_placer -report_directory reports\nsource examples/chip/after_macros.tcl"
    straps = 'puts "= straps [llength [[$block findNet VDD] getSWires]]"'
    lines = openroad(f"{READ_EXAMPLE}source m.tcl\n{after}\n{SHOW}{straps}")
    assert len(kind(lines, "macro")) == 9 and kind(lines, "hard") == []
    assert kind(lines, "straps") != [["0"]]


@pytest.mark.parametrize("offset", [0, 19_000])
def test_the_script_agrees_with_the_def_in_every_state(quoin, openroad, offset):
    def at(x, y):
        return f"( {offset + x}000 {offset + y}000 )"

    components = [
        f"a\\[0\\] ram + PLACED {at(10, 10)} FN",
        f"b ram + PLACED {at(20, 20)} N + HALO SOFT 4000 4000 4000 4000",
        f"c ram + FIXED {at(100, 100)} FS",
        "d ram",
        "e ring",
        "f tall",
    ]
    blockages = [
        f"PLACEMENT + COMPONENT b RECT {at(50, 20)} {at(55, 30)}",
        f"PLACEMENT + PARTIAL 40 + COMPONENT b RECT {at(20, 41)} {at(30, 44)}",
        f"LAYER up + COMPONENT b + SPACING 300 RECT {at(20, 20)} {at(30, 30)}",
    ]
    write_chip(
        components,
        [master("ram", 30, 20.3), master("ring", 20, 20, "RING"), master("tall", 20, 40, "CORE")],
        die=(offset + 200, offset + 160),
        floor=rows(offset, offset, offset + 200, offset + 160),
        more=section("BLOCKAGES", blockages),
    )
    quoin("place", *FILES, "--effort", 1, "--halo", 2.005, "-o", "o.def", "-o", "m.tcl")
    script = openroad(f"read_lef in.lef\nread_def in.def\nsource m.tcl\nsource m.tcl\n{SHOW}")
    written = openroad(f"read_lef in.lef\nread_def o.def\n{SHOW}")
    assert sorted(line for line in script if line[0] != "soft") == sorted(written)
    assert len(written) == 9 and len(kind(script, "soft")) == 4 * 6


@pytest.mark.parametrize("design", ["examples/filter.yal", "examples/soc/soc.blocks"])
def test_a_def_made_from_a_circuit_loads_with_its_pins_inside(quoin, openroad, design):
    result = quoin.result("place", design, "--effort", 1, "-o", "o.def", "-o", "m.tcl")
    pins = 'foreach pin [$block getBTerms] { puts "= pin [corners [$pin getBBox]]" }\n'
    pins += 'puts "= die [corners [$block getDieArea]]"'
    lines = openroad(f"read_lef o.lef\nread_def o.def\nsource m.tcl\n{SHOW}{pins}")
    assert len(kind(lines, "macro")) == len(result["blocks"]) and kind(lines, "pin")
    left, bottom, right, top = map(int, kind(lines, "die")[0])
    for x0, y0, x1, y1 in (map(int, pin) for pin in kind(lines, "pin")):
        assert left <= x0 < x1 <= right and bottom <= y0 < y1 <= top


def test_odd_names_of_a_circuit_are_the_same_in_its_def_and_its_script(quoin, openroad):
    Path("a.csv").write_text("name,width,height\nleft door,4,5\na#b,3,3\nx*,2,2\nm[0],1,1\n")
    quoin("pack", "a.csv", "--effort", 1, "-o", "o.def", "-o", "m.tcl")
    assert len(openroad(f"read_lef o.lef\nread_def o.def\nsource m.tcl\n{SHOW}")) == 4


@pytest.mark.parametrize("can_load", [True, False])
def test_place_macros_works_on_the_loaded_design(openroad, monkeypatch, can_load):
    shutil.copytree(ROOT / "build/tcl", "tcl")
    if not can_load:
        Path("tcl/quoin/quoin_tcl.so").write_text("not a library")
        monkeypatch.setenv("PATH", str(ROOT / "build"), prepend=":")
    monkeypatch.setenv("MACRO_PLACE_HALO", "3 2")
    monkeypatch.setenv("QUOIN_OPTIONS", "-effort 1 -output o.def")
    flow = "source tcl/quoin/macro_placement.tcl\nsource examples/chip/after_macros.tcl"
    lines = openroad(f"set auto_path [lrange $auto_path 0 end-1]\n{READ_EXAMPLE}{flow}\n{SHOW}")
    assert len(kind(lines, "macro")) == 9
    assert Path("o.def").read_text().count("HALO 3000 2000 3000 2000") == 9


def test_place_macros_passes_on_pin_constraints_and_errors(openroad):
    script = """package require quoin
exclude_io_pin_region -region top:* -region right:10-20.5
set_io_pin_constraint -pin_names {in[0] in[1]} -region left:5-30
quoin::host::write_rules rules.xml
catch {quoin::place_macros -halo 100} message details
puts "= [dict get $details -errorcode]"
"""
    assert openroad(READ_EXAMPLE + script) == [["QUOIN", "NO_PLACEMENT"]]
    assert re.findall("<(.*pins.*)/>", Path("rules.xml").read_text()) == [
        'no-pins side="top" from="0.0" to="128.0"',
        'no-pins side="right" from="10.0" to="20.5"',
        'pins names="in[0] in[1]" side="left" from="5" to="30"',
    ]
