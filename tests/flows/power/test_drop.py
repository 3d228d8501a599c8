"""Voltage drop: solved, reported and planned for, with OpenROAD's analysis as the truth."""

import csv
import json
import math
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

from bench.power_cases import FIX_MACROS
from bench.voltage_drop import NETS, worst_in
from tests.support.findings import kinds, messages
from tests.support.hosts import ONE_LINE
from tests.support.small_chips import edit

LEF, GRID = "examples/timing/cells.lef", "examples/timing/power.tcl"
VOLTS = 1.2
WIDTH, HEIGHT = 392, 352
MEMORIES = ("register_file", "register_file", "data_ram", "boot_rom")
# Leakage alone, so that both tools draw the same currents.
MILLIWATTS = {"register_file": 1, "data_ram": 4, "boot_rom": 0.5, "inv": 0.01}
READ = (f"--lef={LEF}", "--lef=memories.lef", "--halo=4")
CURRENTS = ("--lib=leaky.lib", "--sdc=soc.sdc", "--activity=0")
SOURCES = "--supply-points=points.csv"
FLOOR = ("in.v", *READ, f"--die={WIDTH}x{HEIGHT}", "--effort=1")
PLACE = ("place", *FLOOR, *CURRENTS, f"--power-grid={GRID}")
CHECK = ("check", "o.def", "o.def", *READ, *CURRENTS, f"--power-grid={GRID}")
LIBRARIES = f"read_lef {LEF}\nread_lef memories.lef\nread_liberty leaky.lib\n"
# OpenROAD moves a source to its nearest node, which at a via is no move.
SOURCES_AT_VIAS = """set points [open points.csv w]
puts $points net,x,y
foreach net {VDD VSS} level {1.2 0} {
  set vias [lmap box [[lindex [[[ord::get_db_block] findNet $net] getSWires] 0] getWires] {
    if {[$box getBlockVia] eq "NULL" || [[[$box getBlockVia] getTopLayer] getName] ne "m4"} continue
    join [lmap length [$box getViaXY] {expr {$length / 1000.0}}] ,
  }]
  set sources [open $net.loc w]
  foreach pick $picks {
    set at [lindex $vias [expr {$pick % [llength $vias]}]]
    puts $points $net,$at
    puts $sources $at,0.01,$level
  }
  close $sources
}
close $points
write_def grid.def
"""


def write_liberty(milliwatts):
    text = 'library (leaky) { time_unit : "1ns"; capacitive_load_unit (1, pf);\n'
    text += f'voltage_unit : "1V"; leakage_power_unit : "1mW"; nom_voltage : {VOLTS};\n'
    text += "".join(re.findall(r"\w+_pct_.*\n", Path("memories.lib").read_text()))
    for name, power in milliwatts.items():
        pins = {"a": "input", "y": "output"} if name == "inv" else {"clk": "input"}
        text += f"cell ({name}) {{ cell_leakage_power : {power};\n"
        text += "".join(f"pin ({pin}) {{ direction : {way}; }}\n" for pin, way in pins.items())
        text += "}\n"
    Path("leaky.lib").write_text(text + "}\n")


def write_points(*points):
    rows = "".join(f"{net},{x},{y}\n" for net in NETS for x, y in points)
    Path("points.csv").write_text("net,x,y\n" + rows)
    for net, level in zip(NETS, (VOLTS, 0), strict=True):
        Path(f"{net}.loc").write_text("".join(f"{x},{y},0.01,{level}\n" for x, y in points))


@pytest.fixture(autouse=True)
def chip(quoin):
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)
    lines = [f"{master} m{n} (.clk(n{100 * n}));" for n, master in enumerate(MEMORIES)]
    lines += [f"inv g{n} (.a(n{n}), .y(n{n + 1}));" for n in range(400)]
    Path("in.v").write_text("\n".join(["module top (input clk, input n0);", *lines, "endmodule\n"]))
    write_liberty(MILLIWATTS)
    write_points((0, HEIGHT / 2), (WIDTH, HEIGHT / 2))


@pytest.fixture
def placed(quoin):
    quoin(*PLACE, "--write-cells", "-o", "o.def")


@pytest.fixture
def analyzed(openroad):
    """The worst drop of each net in o.def under that grid, once its cells are on their sites."""

    def run(grid=GRID, after_pdngen=""):
        script = f"{LIBRARIES}read_def o.def\nread_sdc soc.sdc\n{FIX_MACROS}\ncut_rows\n"
        script += f"detailed_placement\nwrite_def o.def\nsource {grid}\npdngen\n{after_pdngen}"
        # It merges nodes that are within ten pitches, which is coarse on so small a chip.
        script += "foreach layer [[ord::get_db_tech] getLayers] { $layer setPitch 40 }\n"
        levels = dict(zip(NETS, (VOLTS, 0), strict=True))
        for net, level in levels.items():
            script += f"set_pdnsim_net_voltage -net {net} -voltage {level}\n"
        for net in NETS:
            script += f"analyze_power_grid -net {net} -vsrc {net}.loc -voltage_file {net}.csv\n"
        openroad(script)
        return {net: worst_in(Path(f"{net}.csv"), level).volts for net, level in levels.items()}

    return run


def has_centred_vias(net):
    """A via off its strap's middle line makes OpenROAD join that strap's nodes out of order."""
    wires = re.search(rf"(?s)SPECIALNETS.*?- {net} (.*?);", Path("grid.def").read_text())[1]
    middles = set(re.findall(r"m3 [1-9]\d* \+ SHAPE STRIPE \( (\d+)", wires))
    return set(re.findall(r"\( (\d+) \d+ \) via2_3", wires)) <= middles


def worst(result):
    return max(result["voltage_drop"].values())


def percent_of(result):
    return 100 * worst(result) / VOLTS


@pytest.mark.parametrize("seed", range(16))
def test_the_same_currents_give_openroads_drop(quoin, analyzed, seed):
    draw = random.Random(seed)
    for usual, widths, pitches in (
        ("-width 1 -spacing 1 -pitch 80", (0.6, 1, 2), (30, 40, 50)),
        ("-width 1 -pitch 40", (1, 2, 3), (24, 40, 70)),
    ):
        edit(GRID, usual, f"-width {draw.choice(widths)} -pitch {draw.choice(pitches)}")
    write_liberty({name: power * draw.uniform(0.2, 3) for name, power in MILLIWATTS.items()})
    quoin(*PLACE, f"--seed={seed}", "--write-cells", "-o", "o.def")
    picks = " ".join(str(draw.randrange(1000)) for _ in range(1 + seed % 3))
    truth = analyzed(after_pdngen=f"set picks {{{picks}}}\n{SOURCES_AT_VIAS}")
    drops = quoin.result(*CHECK, SOURCES)["voltage_drop"]
    for net in NETS:
        assert drops[net] == pytest.approx(truth[net], rel=0.03 if has_centred_vias(net) else 0.05)


def test_a_point_beyond_a_strap_feeds_the_end_that_pdngen_leaves(quoin, placed, analyzed):
    truth = analyzed()
    assert quoin.result(*CHECK, SOURCES)["voltage_drop"] == pytest.approx(truth, rel=0.03)


def test_the_drop_follows_ohms_law(quoin, placed):
    usual = worst(quoin.result(*CHECK, SOURCES))
    # A micron of each wire is five squares.
    doubled = [f"--layer-resistance=m{n}=2" for n in range(1, 5)]
    doubled += [f"--layer-resistance=v{n}=8" for n in range(1, 4)]
    assert worst(quoin.result(*CHECK, SOURCES, *doubled)) == pytest.approx(2 * usual, rel=1e-3)
    write_liberty({name: 3 * power for name, power in MILLIWATTS.items()})
    assert worst(quoin.result(*CHECK, SOURCES)) == pytest.approx(3 * usual, rel=1e-3)


def test_power_by_activity_is_openstas(quoin, openroad):
    libraries = ("examples/timing/cells.lib", "memories.lib")
    job = ("soc.v", *READ, "--utilization=55", "--sdc=soc.sdc", f"--power-grid={GRID}")
    job += (*(f"--lib={lib}" for lib in libraries), "--wire-rc=1e-9,1e-9")
    quoin("place", *job, "--effort=1", "--write-cells", "-o", "o.def")
    script = f"read_lef {LEF}\nread_lef memories.lef\n"
    script += "".join(f"read_liberty {lib}\n" for lib in libraries)
    script += "read_def o.def\nread_sdc soc.sdc\n"
    for activity in (0.05, 0.5):
        script += f"set_power_activity -global -activity {activity}\n"
        script += f'puts "= {activity} [lindex [sta::design_power [sta::cmd_corner]] 3]"\n'
    again = ("check", "o.def", "o.def", *(word for word in job[1:] if "utilization" not in word))
    for activity, watts in openroad(script):
        summary = quoin(*again, f"--activity={activity}").stdout
        assert float(re.search(r"for (\S+) mW", summary)[1]) / 1e3 == pytest.approx(
            float(watts), rel=0.02
        )


def test_every_output_tells_of_the_same_drop(quoin, placed):
    summary = quoin(*CHECK, SOURCES, "--export=drop=d.csv", "-o", "o.json", "-o", "o.svg").stdout
    drops = json.loads(Path("o.json").read_text())["voltage_drop"]
    with open("d.csv") as file:
        rows = list(csv.DictReader(file))
    for net in NETS:
        own = [float(row["drop"]) for row in rows if row["net"] == net]
        assert len(own) == 404 and own[0] == max(own) == pytest.approx(drops[net], rel=1e-3)
        assert f"{net} {1e3 * drops[net]:.3g} mV" in summary
    assert "for 10.5 mW from the supply points" in summary
    assert 'class="drop"' in Path("o.svg").read_text()
    assert "from the ends of the highest straps" in quoin(*CHECK).stdout


def test_too_much_is_a_warning_and_over_a_limit_a_violation(quoin, placed):
    usual = quoin.result(*CHECK, SOURCES)
    assert percent_of(usual) < 5 and "drop" not in kinds(usual, "warnings")
    quoin(*CHECK, SOURCES, f"--max-drop={1.01 * percent_of(usual)}")
    tight = (*CHECK, SOURCES, f"--max-drop={0.99 * percent_of(usual)}%")
    assert kinds(quoin.result(*tight, status=1)) == {"drop"}
    assert kinds(quoin.result(*tight, "--allow=drop"), "waived") == {"drop"}
    write_liberty({name: 6 / percent_of(usual) * power for name, power in MILLIWATTS.items()})
    assert "which is over 5%" in messages(quoin.result(*CHECK, SOURCES), "drop", "warnings")[0]


def test_the_further_pad_that_is_named_leaves_what_is_said(quoin, placed):
    write_points((0, 0))
    before = quoin.result(*CHECK, SOURCES, "--max-drop=0.01", status=1)
    advice = r"a further (\w+) pad at \((\d+), (\d+)\) would help most, and leave (\S+) mV"
    found = [re.search(advice, message).groups() for message in messages(before, "drop")]
    with open("points.csv", "a") as file:
        file.writelines(f"{net},{x},{y}\n" for net, x, y, _ in found)
    after = quoin.result(*CHECK, SOURCES)["voltage_drop"]
    assert after == pytest.approx({net: float(mv) / 1e3 for net, _, _, mv in found}, rel=0.02)
    assert max(after.values()) < 0.7 * worst(before)


def test_a_limit_draws_a_hungry_macro_to_its_supply(quoin):
    write_liberty(MILLIWATTS | {"boot_rom": 60})
    longer = [word.replace("--effort=1", "--effort=3") for word in PLACE]
    for corner in ((0, 0), (WIDTH, HEIGHT)):
        write_points(corner)
        result = quoin.result(*longer, SOURCES, "--max-drop=1", "--allow=drop")
        assert result["cost"]["faults"] > result["cost"]["wire"]
        (hungry,) = [block for block in result["blocks"] if block["name"] == "m3"]
        assert math.dist(corner, (hungry["x"] + 45, hungry["y"] + 40)) < 130


def test_a_planned_grid_meets_its_limit_in_openroad_and_half_that_takes_more_metal(quoin, analyzed):
    shares = []
    for limit in (2, 1):
        plan = (f"--max-drop={limit}", "--export=pdngen=g.tcl", "--write-cells", "-o", "o.def")
        quoin("place", *FLOOR, *CURRENTS, SOURCES, *plan)
        assert 0.4 * limit < 100 * max(analyzed("g.tcl").values()) / VOLTS <= limit
        straps = re.findall(r"-width (\S+) -pitch (\S+)", Path("g.tcl").read_text())
        shares.append(sum(float(width) / float(pitch) for width, pitch in straps))
    assert shares[1] > 1.3 * shares[0]


def test_a_limit_that_no_grid_meets_gives_no_grid(quoin):
    job = ("place", *FLOOR, *CURRENTS, SOURCES, "--max-drop=0.001", "--export=pdngen=g.tcl")
    assert kinds(quoin.result(*job, status=1)) == {"drop"} and not Path("g.tcl").exists()


def test_a_further_supply_is_planned_and_solved(quoin, openroad):
    lef = Path("memories.lef").read_text()
    pin = "PIN VDDA USE POWER ; PORT LAYER m2 ; RECT 2 70 88 71 ; END END VDDA\n"
    Path("memories.lef").write_text(re.sub("(MACRO boot_rom\n.*\n)", rf"\1{pin}", lef))
    edit("in.v", "input n0);", "input n0, inout vdda);")
    edit("in.v", "m3 (", "m3 (.VDDA(vdda), ")
    plan = ("--max-drop=2", "--export=pdngen=g.tcl", "-o", "o.def")
    drops = quoin.result("place", *FLOOR, *CURRENTS, *plan)["voltage_drop"]
    assert sorted(drops) == ["VDD", "VSS", "vdda"] and 0 < drops["vdda"] < drops["VDD"]
    script = f"{LIBRARIES}read_def o.def\n{FIX_MACROS}\ncut_rows\nsource g.tcl\npdngen\n"
    script += "check_power_grid -net vdda -floorplanning\n"
    script += 'puts "= [[[[ord::get_db_block] findITerm m3/VDDA] getNet] getName]"'
    assert openroad(script) == [["vdda"]]


def test_inside_openroad_the_resistances_are_the_flows(quoin, openroad, monkeypatch):
    quoin("convert", *FLOOR[:-1], "-o", "floor.def")
    monkeypatch.setenv("PDN_TCL", GRID)
    load = f"{LIBRARIES}read_def floor.def\nread_sdc soc.sdc\npackage require quoin\n"
    doubled = "".join(f"set_layer_rc -layer m{n} -resistance 2\n" for n in range(1, 5))
    doubled += "".join(f"set_layer_rc -via v{n} -resistance 8\n" for n in range(1, 4))
    drops = []
    for settings in ("", doubled):
        monkeypatch.setenv("QUOIN_OPTIONS", "-effort 1 -output o.json")
        openroad(load + settings + ONE_LINE)
        drops.append(worst(json.loads(Path("o.json").read_text())))
    assert drops[1] == pytest.approx(2 * drops[0], rel=0.02)


@pytest.mark.parametrize(
    "path, old, new, cause",
    [
        (LEF, "RESISTANCE 4 ;", "", "the LEF has no resistance for v1, v2, v3"),
        ("leaky.lib", "cell_leakage_power : 4;", "", "the Liberty of 'data_ram' gives no power"),
        ("leaky.lib", "cell_leakage_power : 0.01;", "", "the Liberty of the cells gives no power"),
        ("leaky.lib", "nom_voltage : 1.2;", "", "gives no nom_voltage"),
        ("leaky.lib", "cell (boot_rom)", "cell (other)", "no Liberty file has 'boot_rom'"),
        ("soc.sdc", "create_clock", "#", "an --sdc with a clock"),
    ],
)
def test_a_missing_input_is_named_and_there_is_no_figure(quoin, placed, path, old, new, cause):
    edit(path, old, new)
    assert cause in quoin(*CHECK, "-o", "o.json").stdout
    assert "voltage_drop" not in json.loads(Path("o.json").read_text())
    for asking in ("--max-drop=5", "--export=drop=d.csv"):
        assert cause in quoin(*CHECK, asking, status=2).stderr


def test_supply_points_as_a_spreadsheet_saves_them(quoin, placed):
    write_points((0.5, 176))
    plain = quoin.result(*CHECK, SOURCES)["voltage_drop"]
    text = '\ufeffY;Note;NET;X\r\n176;west;"VDD";0,5\r\n;;;\r\n176,0;;VSS;0,5\r\n'
    Path("points.csv").write_bytes(text.encode())
    assert quoin.result(*CHECK, SOURCES)["voltage_drop"] == plain


@pytest.mark.parametrize(
    "text, cause",
    [
        ("VDD,1,1\n", "1: error: supply points need a header"),
        ("net,x,y,x\nVDD,1,1,1\n", "1: error: there are two columns 'x'"),
        ("net,x,y\n", "error: the file has no supply point"),
        ("net,x,y\nVCC,1,1\n", "2: error: 'VCC' is no supply of the grid, which has VDD, VSS"),
        ("net,x,y\nVDD,1,1\nVSS,196000,1\n", "3: error: (196000, 1) is outside the die"),
        ("net,x,y\n,um,um\n", "2: error: this row names no net"),
        ("net,x,y\nVDD,left,1\n", "2: error:"),
    ],
)
def test_bad_supply_points_are_refused(quoin, text, cause):
    Path("points.csv").write_text(text)
    line = quoin.refusal(*PLACE, SOURCES)
    assert line.startswith("points.csv:") and cause in line


def test_a_limit_needs_a_grid(quoin):
    assert "need a power grid" in quoin.refusal("place", *FLOOR, *CURRENTS, "--max-drop=3")
