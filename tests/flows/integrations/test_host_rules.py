"""What the user has told OpenROAD binds Quoin, and what cannot be read is said."""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.support.hosts import AS_IN_2026, ONE_LINE, in_tclsh
from tests.support.small_chips import FILES, master, write_chip

LOAD = "read_lef examples/timing/cells.lef\nread_def examples/timing/pipeline.def\n"
PACKAGE = "package require quoin\n"
WRITE_RULES = "quoin::host::write_rules rules.xml 1\n"
# Passes on what Quoin prints.
ECHO = """rename puts print
proc puts {args} {
  if {[string match file* [lindex $args 0]]} { return [print {*}$args] }
  foreach line [split [lindex $args end] \\n] { print "= $line" }
}
"""


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setenv("QUOIN_OPTIONS", "-effort 1 -output o.json")


def said(lines):
    return "\n".join(" ".join(words) for words in lines)


def boxes():
    return {
        one["name"]: (one["x"], one["y"], one["x"] + one["width"], one["y"] + one["height"])
        for one in json.loads(Path("o.json").read_text())["blocks"]
    }


def is_within(box, outer):
    return outer[0] <= box[0] and outer[1] <= box[1] and box[2] <= outer[2] and box[3] <= outer[3]


def rules():
    return re.findall("<(.*)/>", Path("rules.xml").read_text())


@pytest.mark.parametrize(
    "variables",
    [
        {"RTLMP_FENCE_LX": "90", "RTLMP_FENCE_UX": "1e8", "RTLMP_FENCE_UY": "1e8"},
        {"RTLMP_ARGS": "-fence_lx 90 -fence_ux 240 -fence_uy 120", "RTLMP_FENCE_UX": "1"},
    ],
)
def test_macros_keep_to_the_fence(openroad, monkeypatch, variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert "host rules the fence" in said(openroad(LOAD + ECHO + ONE_LINE))
    assert all(is_within(box, (90, 0, 240, 120)) for box in boxes().values())


@pytest.mark.parametrize("upper", ["0.0", "100000000.0"])
def test_the_default_fences_are_none(openroad, monkeypatch, upper):
    for corner, value in {"LX": "0.0", "LY": "0.0", "UX": upper, "UY": upper}.items():
        monkeypatch.setenv(f"RTLMP_FENCE_{corner}", value)
    openroad(LOAD + PACKAGE + WRITE_RULES)
    assert rules() == []


@pytest.mark.parametrize("way", ["after loading", "before loading", "sourced", "hook"])
def test_guidance_regions_are_followed(openroad, monkeypatch, way):
    Path("hook.tcl").write_text(
        "set_macro_guidance_region -macro_name first -region {150 4 236 116}"
    )
    told = {"after loading": PACKAGE, "before loading": ""}.get(way, "source hook.tcl\n")
    if "loading" in way:
        told += "set name first\nif 1 {\n" + Path("hook.tcl").read_text().replace("first", "$name")
        told += "\n}\nset name second\n"
    if way == "hook":
        monkeypatch.setenv("PRE_MACRO_PLACE_TCL", "hook.tcl")
        told = ""
    openroad(LOAD + told + ONE_LINE)
    assert is_within(boxes()["first"], (150, 4, 236, 116))


def test_a_macro_covers_a_guidance_region_that_is_smaller(openroad):
    openroad(
        f"{LOAD}set_macro_guidance_region -macro_name first -region {{60 50 62 52}}\n{ONE_LINE}"
    )
    assert is_within((60, 50, 62, 52), boxes()["first"])


def test_a_macros_own_halo_overrules_the_base_halo(openroad, monkeypatch):
    monkeypatch.setenv("MACRO_PLACE_HALO", "3 6")
    told = "set_macro_base_halo 5 4\nset_macro_halo -macro_name first -halo {1 2 9 2}\n"
    openroad(LOAD + AS_IN_2026 + told + ONE_LINE + WRITE_RULES)
    assert [rule for rule in rules() if rule.startswith("halo")] == [
        'halo blocks="first" left="1" bottom="2" right="9" top="2"',
        'halo blocks="second" left="5" bottom="6" right="5" top="6"',
    ]


PINS = """set side left
foreach name [lsort [lmap port [get_ports in*] {get_full_name [sta::get_port_pin $port]}]] {
  set_io_pin_constraint -pin_names [list $name] -region $side:5-*
}
set_io_pin_constraint -direction output -region top:*
place_pin -pin_name enable -layer m3 -location {30 0} -pin_size {0.2 0.2}
"""


def test_pin_constraints_of_an_earlier_process_come_from_their_script(openroad, monkeypatch):
    Path("io.tcl").write_text("source [file dirname [info script]]/pins.tcl\n")
    Path("pins.tcl").write_text(PINS)
    openroad(f"{LOAD}source io.tcl\nwrite_db floor.odb")
    monkeypatch.setenv("IO_CONSTRAINTS", "io.tcl")
    openroad(f"read_db floor.odb\n{PACKAGE}{WRITE_RULES}")
    assert rules() == [
        'pins names="in[0] in[1]" side="left" from="5"',
        'pins names="out" side="top"',
    ]

    monkeypatch.delenv("IO_CONSTRAINTS")
    later = "global_placement -skip_io\nplace_pins -hor_layers m4 -ver_layers m3\n"
    later += "puts [[[ord::get_db_block] findBTerm out] getFirstPinLocation]"
    text = said(openroad(f"read_db floor.odb\n{ECHO}{ONE_LINE}{later}"))
    assert "placing without the region of pin" in text and "left to the flow" in text
    assert int(text.split()[-1]) > 119_000


def test_a_script_is_read_again_without_its_effects(openroad, monkeypatch):
    Path("io.tcl").write_text(
        "exec touch made\n[ord::get_db_block] setMaxRoutingLayer 1\nfile delete io.tcl\n"
        "proc hold {} { set_io_pin_constraint -pin_names [exec echo out] -region top:* }\n\nhold\n"
    )
    monkeypatch.setenv("IO_CONSTRAINTS", "io.tcl")
    ask = "puts [[ord::get_db_block] getMaxRoutingLayer]"
    text = said(openroad(f"{LOAD}{PACKAGE}{ECHO}catch {{{WRITE_RULES}}} why\nputs $why\n{ask}"))
    assert re.search(r"cannot take the rules of \S*io.tcl:6 \(exec is not repeated\)", text)
    assert text.split()[-1] != "1" and Path("io.tcl").exists() and not Path("made").exists()


TIMED = """read_liberty examples/timing/cells.lib
read_sdc examples/timing/pipeline.sdc
make_tracks
set_routing_layers -signal m2-m4
set_wire_rc -resistance 2 -capacitance 0.0001
"""


@pytest.mark.parametrize("tclsh", [None, "tclsh8.6", "tclsh9.0"])
@pytest.mark.parametrize("host", ["", AS_IN_2026], ids=["2025", "2026"])
def test_every_host_gives_the_same_facts(openroad, host, tclsh):
    if tclsh and not shutil.which(tclsh):
        pytest.skip(f"{tclsh} is not installed")
    job = f"set_io_pin_constraint -pin_names out -region top:*\n{ONE_LINE}"
    text = said(openroad(LOAD + TIMED + host + ECHO + (in_tclsh(tclsh, job) if tclsh else job)))
    assert re.search(r"(?m)^taken routing layers m2 to m4, .*wire 2 ohm and 0.1 fF", text)
    assert "host rules pin constraints" in text and "timing wns" in text and "without" not in text


def test_a_query_that_the_host_lacks_is_named(openroad):
    text = said(openroad(f"{LOAD}{TIMED}rename sta::cmd_corner sta::other\n{ECHO}{ONE_LINE}"))
    assert "without the flow's parasitics, as this OpenROAD has no sta::cmd_scene or" in text
    assert "fF a micron by the LEF" in text


def test_the_flows_macro_placer_passes_macros_that_are_no_blocks(quoin, openroad):
    masters = [
        master("ram", 30, 20.3),
        master("ring", 20, 20, "RING"),
        master("tall", 20, 40, "CORE"),
    ]
    write_chip(["a ram", "b ring", "c tall"], masters)
    quoin("place", *FILES, "--effort", 1, "-o", "m.tcl")
    # That of 2026 stops with MPL-0050.
    script = """proc fixed {} { lmap inst [[ord::get_db_block] getInsts] {$inst isFixed} }
proc rtl_macro_placer {} { puts "= [fixed]" }
read_lef in.lef
read_def in.def
source m.tcl
rtl_macro_placer
puts "= [fixed]"
"""
    assert openroad(script) == [["1", "0", "0"], ["1", "1", "1"]]
