"""What Quoin takes from a flow, and what it must get right for the flow's later steps."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.example_soc import LOAD_SOC
from tests.support.small_chips import FILES, edit, logic, master, section, write_chip

ROOT = Path(__file__).parents[3]
GATE = master("gate", 4, 4, "CORE", 2)
POWER = """cut_rows -halo_width_x 4 -halo_width_y 4
source examples/netlist/power.tcl
puts "= opens [catch {pdngen; foreach net {VDD VSS} {
  check_power_grid -net $net -floorplanning -dont_require_terminals
}}]"
"""


def summary_of(text):
    """The first row of each kind."""
    return dict(reversed(re.findall(r"(?m)^(\w+) +(.*)", text)))


@pytest.fixture
def one_line(openroad, monkeypatch):
    """Takes the example SoC through the script and the power grid. Gives the summary's rows."""
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)

    def run(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        report = (
            'foreach line [split [quoin::report -text] \\n] { if {$line ne ""} {puts "= $line"} }'
        )
        script = f"source {ROOT}/build/tcl/quoin/macro_placement.tcl\n{report}\n{POWER}"
        lines = openroad(f"{LOAD_SOC}package require quoin\n{script}")
        return summary_of("\n".join(map(" ".join, lines)))

    return run


def test_one_line_gives_a_floorplan_that_is_powered(one_line):
    summary = one_line(
        QUOIN_OPTIONS="-effort 2",
        MACRO_PLACE_HALO="8 6",
        PLACE_DENSITY="0.7",
        CELL_PAD_IN_SITES_GLOBAL_PLACEMENT="1",
        IO_PLACER_H="m4",
        IO_PLACER_V="m3",
    )
    assert summary["opens"] == "0" and summary["result"].startswith("legal")
    assert summary["taken"] == (
        "routing layers m2 to m4, adjustment 0.3 on m2 to m3, pin layers m4 and m3, "
        "cell density 0.7, cell padding 0.4, cell halo 8, wire 2 ohm and 0.15 fF a micron"
    )
    assert summary["guessed"] == "adjustment 0.25 on m4"


def test_a_turn_that_a_rule_asks_for_is_warned_of_and_does_lose_power(one_line):
    Path("c.xml").write_text('<constraints><orient blocks="bank*" allow="E"/></constraints>')
    summary = one_line(
        QUOIN_OPTIONS="-effort 1 -constraints c.xml -cell-density 0.8",
        MACRO_PLACE_HALO="8 8",
        PLACE_DENSITY_LB_ADDON="0.2",
    )
    assert summary["opens"] == "1" and "turned by a quarter" in summary["warning"]
    assert "cell density 0.8," in summary["taken"]


def turning_ram(supply, pins=0):
    """A memory of 60 by 20 that its LEF allows to turn."""
    ram = master("ram", 60, 20, pins=pins, more=supply)
    return ram.replace("SYMMETRY X Y", "SYMMETRY X Y R90")


def supply(layer, *boxes):
    shapes = "".join(f" RECT {box} ;" for box in boxes)
    return f" PIN VDD USE POWER ; PORT LAYER {layer} ;{shapes} END END VDD"


@pytest.mark.parametrize(
    "ram, kinds",
    [
        (turning_ram(supply("up", "5 1 6 19", "1 5 59 6")), []),
        (turning_ram(supply("up", "5 1 6 19")), ["power"]),
        (turning_ram(supply("up", "1 5 59 6")), ["power"]),
        (turning_ram(supply("across", "1 5 59 6")), ["power"]),
        (turning_ram(""), ["power"]),
        (turning_ram(supply("up", "5 1 6 19", "1 5 59 6"), pins=4), ["pin-access"]),
    ],
    ids=[
        "a mesh",
        "strips",
        "strips the other way",
        "on the top layer",
        "no supply",
        "pins at an edge",
    ],
)
def test_a_macro_turns_if_nothing_else_fits_with_a_warning_unless_that_works(quoin, ram, kinds):
    write_chip(["m ram"], [ram], die=(50, 100))
    result = quoin.result("place", *FILES, "--effort", 1)
    assert result["legal"] and result["blocks"][0]["width"] == 20
    assert [each["kind"] for each in result["warnings"] if "quarter" in each["message"]] == kinds


@pytest.mark.parametrize("seed", range(1, 4))
def test_macros_stay_upright_where_a_turn_may_not_work(quoin, seed):
    names = [f"m{n}" for n in range(5)]
    gates, nets = logic(names)
    masters = [turning_ram(supply("up", "5 1 6 19"), pins=4), GATE]
    write_chip([*(f"{name} ram" for name in names), *gates], masters, more=nets)
    result = quoin.result("place", *FILES, "--effort", 2, "--seed", seed)
    assert [block["width"] for block in result["blocks"]] == [60] * 5


def test_mirror_frees_a_macro_that_states_no_symmetry(quoin):
    ram = master("ram", 30, 20, pins=4).replace("SYMMETRY X Y ;", "")
    write_chip(["m ram + PLACED ( 50000 50000 ) S"], [ram])
    kinds = [
        [each["kind"] for each in quoin.result("check", FILES[0], *FILES, *more)["warnings"]]
        for more in ((), ("--mirror",))
    ]
    assert "symmetry" in kinds[0] and "symmetry" not in kinds[1]


def crossed_chip():
    """Sixty wires cross the die from side to side."""
    pins = [
        f"{side}{n} + NET w{n} + LAYER across ( 0 0 ) ( 10 10 ) + FIXED ( {x} {20 + 2 * n}000 ) N"
        for n in range(60)
        for side, x in (("l", 0), ("r", 200000))
    ]
    nets = [f"w{n} ( PIN l{n} ) ( PIN r{n} )" for n in range(60)]
    write_chip(["m ram"], more=section("PINS", pins) + section("NETS", nets))


def test_overflow_follows_the_adjustment_and_is_a_warning_with_its_place(quoin):
    crossed_chip()
    job = ("place", *FILES, "--effort", 1, "--layer-adjustment", "up,across=0.2")
    assert quoin.result(*job, "--strict")["overflow"] == 0
    result = quoin.result(*job, "--layer-adjustment", "across=0.9", "--strict", status=1)
    (warning,) = (each for each in result["warnings"] if each["kind"] == "overflow")
    assert result["overflow"] > 0 and re.search(r"between \(.*\) and \(.*\)", warning["message"])


def test_the_summary_tells_what_was_taken_from_what_was_guessed(quoin):
    crossed_chip()
    summary = summary_of(quoin("place", *FILES, "--effort", 1, "--cell-density", 0.6).stdout)
    assert summary["taken"] == "cell density 0.6"
    assert summary["guessed"].startswith("routing layers up to across, adjustment 0.45 on")


def test_the_terms_of_the_cost_add_up(quoin):
    crossed_chip()
    summary = summary_of(quoin("place", *FILES, "--effort", 1, "-o", "r.json").stdout)
    terms = json.loads(Path("r.json").read_text())["cost"]
    assert float(summary["cost"].split(":")[0]) == pytest.approx(sum(terms.values()), rel=0.005)
    assert terms["wire"] >= 60 * 200


def test_wires_of_more_resistance_and_capacitance_leave_less_slack(quoin):
    job = ("place", "examples/timing/pipeline.def", "--lef=examples/timing/cells.lef", "--effort=1")
    job += ("--lib=examples/timing/cells.lib", "--sdc=examples/timing/pipeline.sdc")
    edit("examples/timing/pipeline.sdc", "1.5", "0.8")
    none, usual, heavy = (
        quoin.result(*job, *more)["tns"] for more in (["--wire-rc=0,0"], [], ["--wire-rc=20,2"])
    )
    assert none > usual > heavy


@pytest.mark.parametrize(
    "options, cause",
    [
        ("--layer-adjustment up,across", "a share from 0 to 1"),
        ("--layer-adjustment up,across=1.5", "a share from 0 to 1"),
        ("--layer-adjustment across,up=0.5", "the lower layer first"),
        ("--layer-adjustment up,acros=0.5", "no routing layer"),
        ("--wire-rc 3", "ohms and femtofarads"),
        ("--cell-density 0.5 --density-addon 0.1", "give one"),
    ],
)
def test_bad_settings_are_refused(quoin, options, cause):
    write_chip(["m ram"])
    assert cause in quoin.refusal("place", *FILES, *options.split())


def test_cells_that_the_halos_leave_no_room_for_are_illegal(quoin):
    gates, nets = logic(["m"], cells=200)
    write_chip(["m ram", *gates], die=(72, 64), more=nets)
    assert quoin.result("place", *FILES, "--effort", 1, "--halo", 1)["legal"]
    result = quoin.result("place", *FILES, "--effort", 1, "--halo", 1, "--cell-halo", 12, status=1)
    assert [each["kind"] for each in result["violations"]] == ["cells"]


def test_a_def_with_a_wider_cell_halo_is_still_legal_and_says_what_it_lacks(quoin):
    write_chip([f"m{n} ram" for n in range(6)], die=(80, 80))
    done = quoin("place", *FILES, "--effort", 1, "--halo", 2, "--cell-halo", 9, "-o", "o.def")
    assert "only the scripts carry --cell-halo" in done.stderr
    assert quoin.result("check", "o.def", "o.def", *FILES[1:], "--move-fixed")["legal"]


def test_estimated_cells_keep_out_of_the_whole_halo(quoin):
    gates, nets = logic(["m"], cells=400)
    write_chip(["m ram", *gates], more=nets)
    job = ("place", *FILES, "--effort", 1, "--halo", 2, "--cell-halo", 30, "--write-cells")
    (macro,) = quoin.result(*job, "-o", "o.def")["blocks"]
    corners = re.findall(r"- g\d+ gate[^;]*\( (\d+) (\d+) \)", Path("o.def").read_text())
    gaps = [
        max(macro["x"] - x, x - macro["x"] - 30, macro["y"] - y, y - macro["y"] - 20.3)
        for x, y in ((int(x) / 1000 + 2, int(y) / 1000 + 2) for x, y in corners)
    ]
    assert len(gaps) == 400 and sum(gap < 22 for gap in gaps) < 20
