"""Liberty, SDC and the timer, on a pipeline whose delays can be added up by hand."""

import csv
import fnmatch
import gzip
import random
import re
from pathlib import Path

import pytest

from tests.support.small_chips import edit

DEF, LIB = "examples/timing/pipeline.def", "examples/timing/cells.lib"
SDC = "examples/timing/pipeline.sdc"
CHIP = (DEF, "--lef", "examples/timing/cells.lef")
TIMED = (*CHIP, "--lib", LIB, "--sdc", SDC)
# A flip-flop takes 0.2 ns, a memory 0.6, the NAND and the latch 0.1, and an inverter 0.05.
SLACKS = {
    "capture/d": 1.15,
    "first/d[0]": 1.2,
    "first/d[1]": 1.1,
    "second/d[0]": 0.65,
    "second/d[1]": 0.8,
    "hold/d": 0,
    "result/d": 0.7,
    "out": 1.02,
}


def slacks(quoin, more_sdc="", options=TIMED):
    Path(SDC).write_text(Path(SDC).read_text() + more_sdc)
    quoin("convert", *options, "--export", "slacks=s.csv")
    with open("s.csv") as file:
        return {row["endpoint"]: round(float(row["slack"]), 4) for row in csv.DictReader(file)}


@pytest.mark.parametrize(
    "command, changes",
    [
        ("", {}),
        (
            "set_false_path -from first -to [get_pins second/d*]",
            {"second/d[0]": 0.95, "second/d[1]": None},
        ),
        ("set_false_path -through [get_nets gated]", {"second/d[0]": None}),
        ("set_false_path -hold -to out", {}),
        ("set_multicycle_path 2 -setup -to [get_ports out]", {"out": 2.52}),
        ("set_case_analysis 0 enable", {"second/d[0]": None}),
        ("set_case_analysis 1 enable", {}),
        ("set_load 0.01 out", {"out": 0.98}),
        ("set_max_delay 1 -to out", {"out": 0.52}),
        (
            "foreach n {0 1} { set_input_delay -clock core -max 0.5 in[$n] }",
            {"capture/d": 0.95, "first/d[1]": 0.9},
        ),
        ("set_input_delay -clock core -clock_fall 0 {in[0]}", {"capture/d": 0.7}),
        ("create_clock -name slow -period 2; set_output_delay 0 -clock slow out", {"out": 0.32}),
        (
            "create_clock -name v -period 1.5; set_output_delay 0 -clock v out\n"
            "set_clock_latency 0.4 core; set_clock_uncertainty 0.1 v",
            {"out": 0.82},
        ),
        (
            "create_clock -name v -period 2; set_output_delay 0 -clock v out\n"
            "set_clock_groups -asynchronous -group core -group v",
            {"out": None},
        ),
    ],
)
def test_slacks_with_no_wires(quoin, command, changes):
    expected = {name: slack for name, slack in (SLACKS | changes).items() if slack is not None}
    assert slacks(quoin, command) == expected


def openroad_slacks(openroad):
    script = f"""read_lef {CHIP[2]}\nread_liberty {LIB}\nread_def {DEF}\nread_sdc {SDC}
foreach path [find_timing_paths -group_path_count 99 -endpoint_path_count 1] {{
  puts "= [get_full_name [$path pin]] [get_property $path slack]"
}}"""
    least = {}
    for name, slack in openroad(script):
        least[name] = min(float(slack), least.get(name, float(slack)))
    return least


def test_openroad_has_the_same_slacks(quoin, openroad):
    edit(SDC, "1.5", "1.0")
    theirs = openroad_slacks(openroad)
    assert theirs["hold/d"] < 0 and slacks(quoin) == pytest.approx(theirs, abs=1e-3)


def random_delay_command(draw):
    def some(*options):
        return " ".join(option for option in options if draw.random() < 0.5)

    start = draw.choice(["[get_ports in*]", "[get_cells first]", "[get_cells capture]"])
    end = draw.choice(["[get_ports out]", "[get_pins second/d*]", "[get_cells first]"])
    ends = some(f"-from {start}", f"-to {end}") or f"-to {end}"
    cell = draw.choice(["inv", "nand2 -pin y -from_pin b"])
    port = draw.choice(["[get_ports in*]", "[get_ports enable]"])
    kind = draw.choice(["", "-cell_delay", "-cell_check", "-data", "-clock"])
    return draw.choice(
        [
            f"set_max_delay {draw.uniform(0.3, 2):.2f} {ends}",
            f"set_driving_cell -lib_cell {cell} {some('-input_transition_rise 0.1')} {port}",
            f"set_timing_derate {draw.choice(['-late', '-early'])} {kind}"
            f" {draw.uniform(0.8, 1.3):.2f}",
        ]
    )


@pytest.mark.parametrize("seed", range(8))
def test_delays_drivers_and_derates_are_as_in_openroad(quoin, openroad, seed):
    draw = random.Random(seed)
    ours = slacks(quoin, "".join(random_delay_command(draw) + "\n" for _ in range(6)))
    assert ours != SLACKS and ours == pytest.approx(openroad_slacks(openroad), abs=1e-3)


def test_an_sdc_may_source_others_and_read_the_environment(quoin, monkeypatch):
    monkeypatch.setenv("PLATFORM_DIR", "platform")
    Path("platform").mkdir()
    Path("platform/loads.sdc").write_text("source [file dirname [info script]]/value.tcl\n")
    Path("platform/value.tcl").write_text("set load 0.01\n")
    more = "source $::env(PLATFORM_DIR)/loads.sdc\nset_load $load out\n"
    assert slacks(quoin, more)["out"] == 0.98
    Path("platform/value.tcl").write_text("\n\nexec touch made\n")
    assert quoin.refusal("info", *TIMED).startswith("platform/value.tcl:3: error: ")


def test_an_sdc_cannot_change_its_hosts_environment(tcl, monkeypatch):
    monkeypatch.setenv("CORNER", "slow")
    Path(SDC).write_text(f"{Path(SDC).read_text()}set ::env(CORNER) fast\n")
    script = f"""quoin::read_lef {CHIP[2]}\nquoin::read_def {DEF}
quoin::place -lib {LIB} -sdc {SDC} -effort 1
puts [exec printenv CORNER]"""
    assert tcl(script) == "slow\n"


def test_libraries_in_other_units_and_as_people_save_them(quoin):
    head, ram = Path(LIB).read_text().split("  cell (ram)")
    Path(LIB).write_text(head + "}")
    in_ps = re.sub(
        r"(?<![\w.])\d\.\d+",
        lambda number: f"{float(number[0]) * 1000:g}",
        head.split("  cell (inv)")[0] + "cell (ram)" + ram,
    )
    in_ps = in_ps.replace("1ns", "1ps").replace("(1, pf)", "(1,ff)").replace('", "', '", \\\n"')
    Path("ram.lib.gz").write_bytes(gzip.compress(in_ps.replace("\n", "\r\n").encode()))
    Path(SDC).write_bytes(
        Path(SDC).read_text().replace(" -clock", " \\\n -clock").replace("\n", "\r\n").encode()
    )
    assert slacks(quoin, options=(*TIMED, "--lib", "ram.lib.gz")) == SLACKS


def test_placement_reports_slack_and_wires_make_it_less(quoin):
    edit(SDC, "1.5", "0.8")
    job = ("place", *TIMED, "--effort", 3, "-o", "o.html")
    result, bare = quoin.result(*job), quoin.result("convert", *TIMED)
    assert bare["tns"] - 0.5 < result["tns"] < bare["tns"] < bare["wns"] < 0
    assert result["worst_paths"][0]["slack"] == result["wns"]
    assert ["first/q[0]", "gate/y", "turn/y", "second/d[0]"] in [
        path["pins"] for path in result["worst_paths"]
    ]
    assert re.search(r"timing +wns -.*1 of latches.*\nworst path +-", quoin(*job).stdout)
    assert '"to":"second/d[0]"' in Path("o.html").read_text()


def test_place_macros_takes_the_hosts_timing(openroad):
    script = f"""read_lef {CHIP[2]}\nread_liberty {LIB}\nread_def {DEF}\nread_sdc {SDC}
package require quoin
quoin::place_macros -effort 1 -quiet
puts "= [llength [dict get [quoin::report] worst_paths]]"
"""
    assert openroad(script) == [[str(len(SLACKS))]]


def test_what_is_not_modelled_is_one_warning_with_a_count(quoin):
    edit(LIB, "cell (latch)", "cell (other)")
    edit(DEF, "( PIN enable ) ( gate b )", "( PIN enable )")
    edit(DEF, "( turn y )", "( turn y ) ( gate b )")
    more = "set_max_fanout 8 [current_design]\nset_max_fanout 9 x\nget_ports nothing*\n"
    Path(SDC).write_text(Path(SDC).read_text() + more)
    lines = quoin("info", *TIMED).stderr.splitlines()
    assert lines[:3] == [
        f"{DEF}: warning: no Liberty file has master 'latch', so no path through it is timed",
        f"{SDC}:5: warning: 'set_max_fanout' is not modelled, and has no effect (2 times)",
        f"{SDC}:7: warning: nothing matches 'nothing*'",
    ]
    assert len(lines) == 4 and "combinational loops" in lines[3]


@pytest.mark.parametrize(
    "command, cause",
    [
        ("exec touch made", "may not use 'exec'"),
        ("puts [open made w] x", "may not use 'open'"),
        ("file mkdir made", "may not use 'file mkdir'"),
        ("source made", "there is no regular file 'made'"),
        ("source /dev/stdin", "there is no regular file"),
        ("source [info script]", "does one source itself?"),
        ("set_load $::env(QUOIN_NOT_SET) out", "no such element"),
        ("set_timing_derate -late 0", "must be positive"),
        ("socket -server accept 0", "may not use 'socket'"),
        ("interp invokehidden {} open made w", "may not use 'interp'"),
        ("while 1 { catch { while 1 {} } }", "was stopped after 5 s"),
        ("proc f {} f; f", "too many nested"),
        ("create_clock -period fast clk", "'fast' is not a number"),
        ("create_clock -period 0 clk", "must be positive"),
        ("set_input_delay $late -clock core in", "no such variable"),
        ("get_ports {clk", "missing close-brace"),
    ],
)
def test_a_bad_sdc_is_refused_at_its_line(quoin, command, cause):
    Path(SDC).write_text(f"{Path(SDC).read_text()}# A comment.\n{command}\n")
    line = quoin.refusal("info", *TIMED)
    assert line.startswith(f"{SDC}:6: error: ") and cause in line and not Path("made").exists()


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ('"1ns"', '"1 week"', "time_unit must be"),
        ('values ("0.03, 0.43", ', "values (", "has 2 values, but its indices ask for 2 by 2"),
        ("cell_rise (by_load)", "cell_rise (none)", "no table template 'none'"),
        ('related_pin : "a b"', 'related_pin : "a c"', "'c', which is no pin"),
        ("capacitance : 0.005", "capacitance : much", "'much'"),
        ("bus_type : two_bits", "bus_type : ten", "no bus type 'ten'"),
        ("library (example) {", "library (example) { cell (x) {", "never closed"),
    ],
)
def test_a_bad_liberty_is_refused_at_its_line(quoin, old, new, cause):
    line = Path(LIB).read_text().split(old)[0].count("\n") + 1
    edit(LIB, old, new)
    refusal = quoin.refusal("info", *TIMED)
    assert refusal.startswith(f"{LIB}:{line}: error: ") and cause in refusal


def test_timing_needs_both_kinds_of_file(quoin):
    assert "needs the cells' Liberty" in quoin.refusal("info", *CHIP, "--sdc", SDC)
    assert "no effect without --sdc" in quoin("info", *CHIP, "--lib", LIB).stderr
    assert "slacks need --lib" in quoin.refusal("convert", *CHIP, "--export", "slacks=s.csv")


def write_flops(gate="inv g (.a(q), .y(n));", clock="clk"):
    Path("a.v").write_text(
        f"module top (clk, a); input clk, a; flop r1 (.d(a), .clk(clk), .q(q)); {gate}\n"
        f"flop r2 (.d(n), .clk({clock})); inv b (.a(clk), .y(c)); inv t (.a(half), .y(next));\n"
        "flop divider (.d(next), .clk(c), .q(half)); endmodule\n"
    )
    Path(SDC).write_text("create_clock -name c -period 1 clk\n")
    return ("a.v", *CHIP[1:], "--lib", LIB, "--sdc", SDC)


@pytest.mark.parametrize(
    "commands, slack",
    [
        ("create_clock -name d -period 0.9 -add clk; set_clock_groups -async -group d", 0.6),
        ("set_multicycle_path 4 -from r1 -to r2; set_multicycle_path 2 -from c -to c", 3.7),
        ("set_clock_latency -0.4 [get_pins r2/clk]", 0.3),
        ("set_multicycle_path 0 -setup -to r2/d", -0.3),
        ("set_false_path -fall -to r2/d; set_max_delay 2 -rise -through g/y", 1.7),
        ("set_cmd_units -time ps -capacitance fF; set_load 10 [get_nets n]", 0.66),
    ],
)
def test_clocks_exceptions_and_loads(quoin, commands, slack):
    assert slacks(quoin, commands, write_flops())["r2/d"] == slack


def test_a_later_input_delay_replaces_each_edge(quoin):
    commands = (
        "foreach {t edge} {0.8 -max 0.1 -rise 0.1 -fall} { set_input_delay $t $edge -clock c a }"
    )
    assert slacks(quoin, commands, write_flops())["r1/d"] == 0.85


def test_a_generated_clock_finds_its_master_inside_the_tree(quoin):
    commands = "create_clock -name v -period 7\n"
    commands += "create_generated_clock -name g -source divider/clk -divide_by 2 divider/q"
    assert slacks(quoin, commands, write_flops(clock="half"))["r2/d"] == 0.7


def test_a_constant_of_the_netlist_blocks_its_gate(quoin):
    for value, is_timed in [(0, False), (1, True)]:
        options = write_flops(f"nand2 g (.a(q), .b(1'b{value}), .y(n));")
        assert ("r2/d" in slacks(quoin, "", options)) == is_timed


def test_a_loop_is_timed_all_the_way_round_in_any_order(quoin):
    gates = ["nand2 g (.a(n), .b(q), .y(p));", "inv h (.a(p), .y(n));"]
    found = [slacks(quoin, "", write_flops("".join(order))) for order in (gates, gates[::-1])]
    assert found[0] == found[1] and found[0]["r2/d"] == 0.58


def test_wildcards_find_what_a_plain_scan_finds(quoin):
    draw = random.Random(1)
    names = sorted({"".join(draw.choices("abc_", k=draw.randint(1, 9))) for _ in range(2500)})
    flops = "".join(f"flop {name} (.d(a), .clk(clk));\n" for name in names)
    Path("a.v").write_text(f"module top (clk, a); input clk, a;\n{flops}endmodule\n")
    checks = "create_clock -period 1 clk\n"
    for _ in range(200):
        pattern = "".join(draw.choices("aabbcc__*?", k=draw.randint(2, 7))) + draw.choice(["", "*"])
        count = len(fnmatch.filter(names, pattern))
        found = f"[llength [get_pins -quiet {{{pattern}/d}}]]"
        checks += f"if {{{found} != {count}}} {{error {{{pattern}}}}}\n"
    Path(SDC).write_text(checks)
    assert quoin("info", "a.v", *TIMED[1:]).stderr == ""


@pytest.mark.parametrize("sdc", ["create_clock -name c -period 1 [get_ports ckl]", "set x 1"])
def test_an_sdc_that_times_nothing_fails_a_strict_run(quoin, sdc):
    Path(SDC).write_text(sdc)
    assert (
        "the SDC times no path"
        in quoin("place", *TIMED, "--effort", 1, "--strict", status=1).stderr
    )


def test_the_hosts_units_and_libraries_count(openroad):
    script = f"""read_lef {CHIP[2]}\nread_liberty {LIB}\nread_def {DEF}\nread_sdc {SDC}
package require quoin
foreach unit {{ns ps}} {{
  set_cmd_units -time $unit
  foreach inst [[ord::get_db_block] getInsts] {{ $inst setPlacementStatus NONE }}
  quoin::place_macros -effort 1 -quiet
  puts "= [dict get [lindex [dict get [quoin::report] worst_paths] end] slack]"
}}
file delete {LIB}
catch {{quoin::place_macros -strict}} why
puts "= $why"
"""
    in_ns, in_ps, refusal = openroad(script)
    assert float(in_ns[0]) == pytest.approx(float(in_ps[0]), abs=0.05)
    assert "Liberty library example cannot be read" in " ".join(refusal)


@pytest.mark.parametrize("late", [0, 1])
def test_pins_with_little_slack_get_the_nearest_slots(quoin, late):
    """Two buses go to a small heap of gates, and only half of their pins can be near it."""
    gates = "".join(
        f"nand2 g{n} (.a(in0[{n}]), .b(in1[{n}]), .y(y{n})); flop f{n} (.clk(clk), .d(y{n}));\n"
        for n in range(200)
    )
    Path("c.xml").write_text(
        '<constraints><fence instances="g* f*" x="16" y="240" width="100" height="100"/>'
        "</constraints>"
    )
    ports = "input clk, input [199:0] in0, input [199:0] in1"
    Path("a.v").write_text(f"module top ({ports});\nram m (.clk(clk));\n{gates}endmodule\n")
    Path("a.sdc").write_text(
        "create_clock -name c -period 4 [get_ports clk]\n"
        f"set_input_delay 5 -clock c [get_ports in{late}*]\n"
        f"set_input_delay 0 -clock c [get_ports in{1 - late}*]\n"
    )
    job = ("place", "a.v", *CHIP[1:], "--die=600x600", "--lib", LIB, "--sdc=a.sdc", "--effort=1")
    pins = quoin.result(*job, "--constraints=c.xml", "--write-cells", "-o", "o.def")["pins"]
    cells = re.findall(r"- g(\d+) nand2 .*?\( (\d+) (\d+) \)", Path("o.def").read_text())
    gate_at = {number: (int(x) / 1000, int(y) / 1000) for number, x, y in cells}
    lengths = [0, 0]
    for pin in pins:
        if found := re.fullmatch(r"in(\d)\[(\d+)\]", pin["name"]):
            x, y = gate_at[found[2]]
            lengths[int(found[1])] += abs(pin["x"] - x) + abs(pin["y"] - y)
    assert 0 < lengths[late] < 0.85 * lengths[1 - late]
