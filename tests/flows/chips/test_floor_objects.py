"""Keep-outs, fences, facing pins and rows of pins: obeyed, checked and handed over."""

import json
import random
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from tests.support.small_chips import FILES, edit, logic, section, write_chip

LEFS = ("--lef", "examples/timing/cells.lef", "--lef", "memories.lef")
READ = "read_lef examples/timing/cells.lef\nread_lef memories.lef\n"
SOC = ("soc.v", *LEFS, "--die-polygon", "0,0,1100,0,1100,600,800,600,800,1000,0,1000", "--halo", 4)
RULES = ("--constraints", "r.xml")
QUICK = ("--effort", 1)
BUS = [f"b[{bit}] + NET b{bit}" for bit in range(12)]


def write_rules(*rules):
    Path("r.xml").write_text("<constraints>\n" + "\n".join(rules) + "\n</constraints>\n")


def small_chip(macros=("a", "b", "c"), more="", **keywords):
    cells, nets = logic(macros)
    pins = section("PINS", [*BUS, *(f"p{n} + NET p{n}" for n in range(30))])
    write_chip([f"{name} ram" for name in macros] + cells, more=pins + more + nets, **keywords)


def test_every_rule_holds_after_openroad_has_placed_the_cells(quoin, openroad):
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)
    write_rules(
        '<keep-out x="300" y="380" width="120" height="90" layers="m2 m3"/>',
        '<keep-out x="0" y="0" width="100" height="100" density="0.3"/>',
        '<fence instances="core0/*" x="620" y="40" width="440" height="420"/>',
        '<face masters="*" toward="core"/>',
    )
    quoin("place", *SOC, *RULES, *QUICK, "-o", "o.def", "-o", "o.tcl")
    finish = """cut_rows\nglobal_placement -density 0.7 -incremental\ndetailed_placement
check_placement
set block [ord::get_db_block]
set layers [lmap wall [$block getObstructions] {
  if {[$wall isSystemReserved]} continue; [[$wall getBBox] getTechLayer] getName }]
set densities [lsort [lmap one [$block getBlockages] {$one getMaxDensity}]]
puts "= [lsort $layers] [llength [$block getRows]] $densities"
"""
    shield = "create_blockage -region {620 40 1060 460} -soft"
    by_def, by_script = openroad(
        f"{READ}read_def o.def\n{shield}\n{finish}write_def a.def",
        f"{READ}read_verilog soc.v\nlink_design soc\nsource o.tcl\nsource o.tcl\n"
        f"{finish}write_def b.def",
    )
    assert by_def[:3] == by_script[:3] and by_def[:2] == ["m2", "m3"]
    assert by_def[-1] == by_script[-1] == "30.0"
    quoin("check", SOC[0], "b.def", *SOC[1:], *RULES)
    quoin("check", "a.def", "a.def", *LEFS, *RULES)
    edit("r.xml", 'x="300" y="380" width="120" height="90"', 'x="0" y="0" width="600" height="900"')
    edit("r.xml", "core0/*", "core1/*")
    found = quoin.result("check", SOC[0], "b.def", *SOC[1:], *RULES, status=1)["violations"]
    on_cells = [(one["kind"], one["rule"]) for one in found if "cells lie" in one["message"]]
    assert on_cells == [("keep-out", "r.xml:2"), ("fence", "r.xml:4"), ("fence", "r.xml:4")]


def test_a_def_that_has_the_objects_does_not_get_them_twice(quoin):
    small_chip(more=section("BLOCKAGES", ["LAYER up RECT ( 0 0 ) ( 9000 9000 )"]))
    write_rules(
        '<keep-out x="80" y="60" width="40" height="30" layers="up"/>',
        '<fence instances="a g1*" x="0" y="0" width="70" height="60"/>',
    )
    for source, target in [("in.def", "a.def"), ("a.def", "b.def")]:
        assert quoin("place", source, *FILES[1:], *RULES, *QUICK, "-o", target).stderr == ""
        text = Path(target).read_text()
        assert re.findall(r"(?m)^(BLOCKAGES|REGIONS|GROUPS) (\d+)", text) == [
            ("REGIONS", "1"),
            ("BLOCKAGES", "3"),
            ("GROUPS", "1"),
        ]
        quoin("check", target, target, *FILES[1:], *RULES)


def test_what_an_output_cannot_carry_is_a_warning(quoin):
    small_chip()
    write_rules(
        '<keep-out x="80" y="60" width="40" height="30" layers="up"/>',
        '<fence instances="g1*" x="0" y="0" width="70" height="60"/>',
        '<blockage x="180" y="0" width="20" height="20"/>',
        '<pins names="b*" side="left" pitch="2"/>',
    )
    job = ("place", *FILES, *RULES, *QUICK, "--export")
    for tool, lines in {"innovus": "45", "librelane": "345", "openlane": "2345"}.items():
        warnings = quoin(*job, f"{tool}={tool}").stderr
        assert "".join(sorted(re.findall(r"r.xml:(\d): warning", warnings))) == lines
    assert json.loads(Path("librelane").read_text())["ROUTING_OBSTRUCTIONS"] == [
        ["up", 80, 60, 120, 90]
    ]
    assert "createPlaceBlockage -box {80 60 120 90}" in Path("innovus").read_text()


@pytest.mark.parametrize("seed", range(4))
def test_macros_face_as_told_and_meet_the_tracks_on_an_edge(quoin, seed):
    small_chip("abcde")
    write_rules(
        '<face blocks="a" toward="right"/>',
        '<face blocks="b c d e" toward="core"/>',
        '<boundary blocks="b c" side="top"/>',
        '<cluster blocks="d e"/>',
        '<halo masters="r?m" left="2" right="2" top="1.13" bottom="1.13"/>',
    )
    result = quoin.result("place", *FILES, *RULES, *QUICK, "--seed", seed)
    assert "tracks" not in [warning["kind"] for warning in result["warnings"]]
    for block in result["blocks"]:
        faces_right = block["orient"] in ("FN", "S")
        assert faces_right if block["name"] == "a" else (block["x"] - 85) * (faces_right - 0.5) <= 0
    edit("r.xml", '"right"/>', '"left"/>')
    found = quoin.result("check", *FILES[:1], "result.json", *FILES[1:], *RULES, status=1)
    assert [(one["kind"], one["blocks"]) for one in found["violations"]] == [("face", ["a"])]


def bus_of(result, along):
    pins = {pin["name"]: pin for pin in result["pins"]}
    return [pins[f"b[{bit}]"][along] for bit in range(12)], {
        pins[f"b[{bit}]"]["layer"] for bit in range(12)
    }


def test_pins_in_a_row(quoin):
    top = "LAYER top TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 1 ; WIDTH 0.4 ; END top\n"
    small_chip(lef=top)
    job = ("place", *FILES, *RULES, *QUICK, "--place-pins", "--pin-layers", "across,up")
    write_rules('<pins names="b[11:0]" side="top" ordered="true" layer="top" pitch="2.5"/>')
    places, layers = bus_of(quoin.result(*job, "-o", "row.json"), "x")
    assert layers == {"top"} and {a - b for a, b in pairwise(places)} == {3}
    write_rules(
        '<pins names="b[0:11]" side="top" from="20" to="140" ordered="true" spread="true"/>'
    )
    places, layers = bus_of(quoin.result(*job), "x")
    assert layers == {"up"} and places == pytest.approx(range(25, 140, 10), abs=0.6)
    for attribute, cause in [
        ('layer="up"', "is not on up"),
        ('pitch="4"', "less than 4"),
        ('spread="true"', "not spread"),
    ]:
        write_rules(f'<pins names="b[*]" side="top" {attribute}/>')
        assert cause in quoin.refusal("check", FILES[0], "row.json", *FILES[1:], *RULES, status=1)


@pytest.mark.parametrize(
    "rules, cause",
    [
        (['names="b[3:0]" side="top"', 'names="b[3]" side="left"'], "'b[3]' is held to two places"),
        (
            ['names="b[3:0]" side="top" ordered="true"', 'names="b*" side="top" ordered="true"'],
            "orders differ",
        ),
        (['names="p*" side="top"', 'names="b*" side="top" pitch="20"'], "have only 200"),
        (
            ['names="p*" side="top" from="9" to="25"', 'names="b*" side="top" from="9" to="25"'],
            "too few",
        ),
    ],
)
def test_pin_rules_that_conflict_are_named(quoin, rules, cause):
    small_chip()
    write_rules(*(f"<pins {rule}/>" for rule in rules))
    refusal = quoin.refusal("place", *FILES, *RULES, "--place-pins", status=1)
    assert cause in refusal and "pins at r.xml:2, pins at r.xml:3" in refusal


@pytest.mark.parametrize(
    "rule, cause",
    [
        ('<pins names="b[12:0]" side="top"/>', "'b[12]' matches no I/O pin"),
        ('<pins names="b*" side="top" layer="across"/>', "run along this side"),
        ('<keep-out x="0" y="0" width="9" height="9" layers="upp"/>', "did you mean 'up'"),
        ('<keep-out x="0" y="0" width="9" height="9" density="30"/>', "from 0 to 1"),
        ('<keep-out x="900" y="0" width="9" height="9"/>', "outside the die"),
        ('<fence instances="x*" x="0" y="0" width="9" height="9"/>', "matches no instance"),
        (
            '<fence instances="g1" x="90" y="0" width="9" height="9"/>',
            "already in the fence at r.xml:2",
        ),
        ('<face masters="rom" toward="core"/>', "did you mean 'ram'"),
    ],
)
def test_a_bad_object_is_refused_at_its_line(quoin, rule, cause):
    small_chip()
    write_rules('<fence instances="g1*" x="0" y="0" width="70" height="60"/>', rule)
    refusal = quoin.refusal("place", *FILES, *RULES)
    assert refusal.startswith("r.xml:3: error: ") and cause in refusal


@pytest.mark.parametrize("seed", range(5))
def test_pins_keep_their_spacing_from_other_metal(quoin, seed):
    draw = random.Random(seed)
    stripes = [
        (x + draw.randrange(2000), 2 * draw.randrange(200, 900)) for x in range(3000, 150_000, 5000)
    ]
    paths = " NEW ".join(
        f"up {width} + SHAPE STRIPE ( {x} 0 ) ( * 160000 ) via" for x, width in stripes
    )
    supply = f"VDD ( * VDD ) + ROUTED {paths} + RECT up ( 150000 0 ) ( 160000 900 ) + USE POWER"
    small_chip(more=section("SPECIALNETS", [supply]))
    edit(
        "in.def",
        "p0 + NET p0",
        "p0 + NET p0 + LAYER up ( -9000 0 ) ( 9000 500 ) + FIXED ( 175000 0 ) N",
    )
    edit(
        "in.lef",
        "PITCH 0.5 ;",
        "PITCH 0.5 ; SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 0.3 WIDTH 1 0.9 ;",
    )
    write_rules('<pins names="p?* b*" side="bottom"/>', '<no-pins side="bottom" to="100"/>')
    result = quoin.result("place", *FILES, *RULES, *QUICK, "--place-pins", "-o", "o.def")
    metal = [
        (x / 1e3, width / 1e3) for x, width in [*stripes, (155_000, 10_000), (175_000, 18_000)]
    ]
    for pin in result["pins"]:
        for x, width in metal:
            assert abs(pin["x"] - x) - width / 2 - 0.1 >= (0.9 if 1 < width < 9 else 0.3) - 1e-9
    result["pins"][0]["x"] = 155.25
    Path("short.json").write_text(json.dumps(result))
    assert "too near net 'VDD'" in quoin.refusal(
        "check", FILES[0], "short.json", *FILES[1:], status=1
    )
    edit("o.def", "( 175000 0 )", "( 165000 0 )")
    assert "'p0' at (165, 0) is shorted" in quoin.refusal(
        "check", "o.def", "o.def", *FILES[1:], status=1
    )


def test_legalize_keeps_the_pins_or_brings_them_to_the_edge(quoin):
    small_chip()
    placed = quoin.result("place", *FILES, *QUICK, "--place-pins")
    placed["blocks"][0] |= {key: placed["blocks"][1][key] for key in "xy"}
    Path("heap.json").write_text(json.dumps(placed))
    job = ("legalize", FILES[0], "heap.json", *FILES[1:])
    assert quoin.result(*job)["pins"] == placed["pins"]
    small_chip(die=(240, 200))
    moved = quoin.result(*job)["pins"]
    assert all(pin["x"] in (0, 240) or pin["y"] in (0, 200) for pin in moved) and len(moved) == 42
    assert all(pin in moved for pin in placed["pins"] if 0 in (pin["x"], pin["y"]))
