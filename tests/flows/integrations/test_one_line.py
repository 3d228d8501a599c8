"""The script for OpenROAD-flow-scripts, followed by the flow's own steps."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.example_soc import LOAD_SOC
from tests.support.hosts import ONE_LINE

LOAD_PIPELINE = """read_lef examples/timing/cells.lef
read_def examples/timing/pipeline.def
package require quoin
"""
# As the flow scripts do, before each step.
HIDE_VARIABLES = "unset -nocomplain ::env(IO_PLACER_H) ::env(IO_PLACER_V) ::env(PLACE_PINS_ARGS)\n"
SHOW_PINS = """foreach pin [[ord::get_db_block] getBTerms] {
  if {[$pin getFirstPinPlacementStatus] eq "NONE"} continue
  set layer [[[lindex [[lindex [$pin getBPins] 0] getBoxes] 0] getTechLayer] getName]
  puts "= [$pin getName] $layer [lrange [$pin getFirstPinLocation] 1 2]"
}
"""


@pytest.mark.parametrize("arguments", ["", "-annealing"])
def test_pins_meet_the_flows_constraints_and_its_pin_placer_leaves_them(
    openroad, monkeypatch, arguments
):
    monkeypatch.setenv("PLACE_PINS_ARGS", arguments)
    monkeypatch.setenv("QUOIN_OPTIONS", "-effort 1")
    monkeypatch.setenv("IO_PLACER_H", "m4")
    monkeypatch.setenv("IO_PLACER_V", "m3")
    constraints = """exclude_io_pin_region -region top:*
set_io_pin_constraint -pin_names {in[0]} -region right:10-40
set_io_pin_constraint -mirrored_pins {in[1] out}
"""
    later_steps = f"""global_placement -skip_io -density 0.9
place_pins -hor_layers m4 -ver_layers m3 {arguments}
"""
    flow = f"{constraints}{HIDE_VARIABLES}{ONE_LINE}{SHOW_PINS}{later_steps}{SHOW_PINS}"
    lines = openroad(LOAD_PIPELINE + flow)
    before, after = lines[: len(lines) // 2], lines[len(lines) // 2 :]
    assert before == after and {layer for _, layer, _, _ in before} <= {"m3", "m4"}

    at = {name: (int(x) / 1000, int(y) / 1000) for name, _, x, y in before}
    width, height = 240, 120
    assert len(at) == 5 and all(y < height - 1 for _, y in at.values())
    assert at["in[0]"][0] > width - 1 and 10 <= at["in[0]"][1] <= 40
    assert at["in[1]"][1] == at["out"][1] and at["in[1]"][0] + at["out"][0] == pytest.approx(width)


@pytest.mark.parametrize(
    "variables, setup",
    [
        ({"PLACE_PINS_ARGS": "-min_distance 5"}, ""),
        ({"QUOIN_OPTIONS": "-effort 1 -io-pins flow"}, ""),
        ({}, "set_io_pin_constraint -group -pin_names {clk enable}\n"),
        ({}, "rename odb::dbBTerm_getMirroredBTerm {}\n"),
    ],
    ids=["a distance", "told to", "a group", "constraints that cannot be read"],
)
def test_pins_are_left_to_a_flow_that_asks_more(openroad, monkeypatch, variables, setup):
    for name, value in ({"QUOIN_OPTIONS": "-effort 1"} | variables).items():
        monkeypatch.setenv(name, value)
    flow = f'{setup}{HIDE_VARIABLES}{ONE_LINE}{SHOW_PINS}puts "= done"'
    assert openroad(LOAD_PIPELINE + flow) == [["done"]]


def test_place_macros_leaves_the_pins_and_refuses_an_unknown_choice(openroad):
    script = """quoin::place_macros -effort 1
catch {quoin::place_macros -io-pins all} message
puts "= $message"
"""
    (refusal,) = openroad(LOAD_PIPELINE + script + SHOW_PINS)
    assert "auto or flow, not 'all'" in " ".join(refusal)


def test_a_chip_with_25_macros_routes_short_and_without_overflow(openroad, monkeypatch):
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)
    monkeypatch.setenv("QUOIN_OPTIONS", "-effort 3")
    monkeypatch.setenv("MACRO_PLACE_HALO", "8 8")
    monkeypatch.setenv("PLACE_DENSITY", "0.7")
    monkeypatch.setenv("PDN_TCL", "examples/netlist/power.tcl")
    later_steps = """cut_rows -halo_width_x 4 -halo_width_y 4
global_placement -density 0.7
detailed_placement
tee -file route.log {global_route -allow_congestion -congestion_iterations 10 -verbose}
"""
    openroad(f"{LOAD_SOC}package require quoin\n{ONE_LINE}{later_steps}")
    log = Path("route.log").read_text()
    assert re.findall(r"(?m)^Total .*/ *(\d+)$", log)[-1] == "0"
    # Seeds 1 to 3 give 842,000 to 846,000 µm.
    assert int(re.findall(r"Total wirelength: (\d+)", log)[-1]) < 900_000
