"""The command line, Tcl and Python give the same bytes for the same seed and effort."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import quoin as module
from quoin import _options

from tests.support.pad_chips import CELLS, PADS, write_chip
from tests.support.small_chips import edit

SOC = "examples/soc/soc.blocks"
CHIP = "examples/chip/chip.def"
LEFS = ["examples/chip/tech.lef", "examples/chip/cells.lef"]

# Each rule as an element, as the words of a Tcl command, and as a Python call.
RULES = [
    (
        'outline width="1500" height="1100"',
        "outline -width 1500 -height 1100",
        "outline(1500, 1100)",
    ),
    ('aspect max="2"', "aspect -max 2", "aspect(2)"),
    ('fixed blocks="pll" x="0.5" y="0"', "fixed pll -x 0.5 -y 0", "fixed('pll', 0.5, 0)"),
    (
        'range blocks="adc" xmin="-5" xmax="99"',
        "range adc -xmin -5 -xmax 99",
        "range('adc', xmin=-5, xmax=99)",
    ),
    (
        'region blocks="l2/*" x="0" y="0" width="1200" height="1100"',
        "region l2/* -x 0 -y 0 -width 1200 -height 1100",
        "region('l2/*', 0, 0, 1200, 1100)",
    ),
    (
        'blockage x="700" y="0" width="9" height="9"',
        "blockage -x 700 -y 0 -width 9 -height 9",
        "blockage(700, 0, 9, 9)",
    ),
    ('orient blocks="gpu" allow="N FN"', "orient gpu -allow {N FN}", "orient('gpu', ['N', 'FN'])"),
    ('halo blocks="adc" top="4"', "halo -blocks adc -top 4", "halo('adc', top=4)"),
    (
        'boundary blocks="ddr_phy" side="right"',
        "boundary ddr_phy -side right",
        "boundary('ddr_phy', 'right')",
    ),
    (
        'align blocks="l1_0 l1_1" edge="top" soft="true"',
        "align {l1_0 l1_1} -edge top -soft",
        "align('l1_0 l1_1', 'top', soft=True)",
    ),
    ('cluster blocks="npu sram"', "cluster {npu sram}", "cluster(['npu', 'sram'])"),
    ('same-shape blocks="l1_?"', "same_shape l1_?", "same_shape('l1_?')"),
    ('l-shape blocks="periph"', "l_shape periph", "l_shape('periph')"),
    (
        'symmetry axis="vertical"><pair blocks="cpu2 cpu3"/><self blocks="boot_rom"/></symmetry',
        "symmetry -axis vertical -pair {cpu2 cpu3} -self boot_rom",
        "symmetry('vertical', [('cpu2', 'cpu3')], 'boot_rom')",
    ),
    (
        'distance blocks="gpu noc" max="700"',
        "distance {gpu noc} -max 700",
        "distance('gpu noc', 700)",
    ),
    (
        'apart first="adc" second="gpu" min="50"',
        "apart -first adc -second gpu -min 50",
        "apart('adc', 'gpu', 50)",
    ),
    (
        'array blocks="cpu0 cpu1" rows="1" columns="2" soft="true"',
        "array {cpu0 cpu1} -rows 1 -columns 2 -soft",
        "array('cpu0 cpu1', 1, 2, soft=True)",
    ),
    ('net names="*" weight="3"', "net_weight * -weight 3", "net_weight('*', 3)"),
    (
        'pins names="*" side="top" ordered="true"',
        "pins * -side top -ordered",
        "pins('*', 'top', ordered=True)",
    ),
    ('no-pins side="left" from="5"', "no_pins -side left -from 5", "no_pins('left', 5)"),
]
CHIP_RULES = [
    (
        'keep-out x="60" y="50" width="9" height="9" density="0.2"',
        "keep_out -x 60 -y 50 -width 9 -height 9 -density 0.2",
        "keep_out(60, 50, 9, 9, density=0.2)",
    ),
    (
        'fence instances="boot/*" x="4" y="4" width="40" height="40"',
        "fence boot/* -x 4 -y 4 -width 40 -height 40",
        "fence('boot/*', 4, 4, 40, 40)",
    ),
    ('face blocks="boot/*" toward="core"', "face boot/* -toward core", "face('boot/*', 'core')"),
]
SUPPLY_RULE = (
    'supply blocks="m*" pins="VDD VSS"',
    "supply m* -pins {VDD VSS}",
    "supply('m*', ['VDD', 'VSS'])",
)
RING_RULES = [
    (
        'pads names="d_*" side="top" to="500"',
        "pads d_* -side top -to 500",
        "pads('d_*', 'top', end=500)",
    ),
    (
        'pin-group names="t[1:0]" ordered="true"',
        "pin_group {t[1:0]} -ordered",
        "pin_group('t[1:0]', ordered=True)",
    ),
    (
        'mirror-pins first="t[2]" second="t[3]"',
        "mirror_pins -first {t[2]} -second {t[3]}",
        "mirror_pins('t[2]', 't[3]')",
    ),
]


def assert_same(extension):
    shell, *others = (Path(f"{end}.{extension}").read_bytes() for end in ("shell", "tcl", "python"))
    assert others == [shell, shell]


@pytest.mark.parametrize(
    "command, design, options",
    [
        ("place", SOC, {}),
        ("place", SOC, {"whitespace": 20, "pads": "scale", "placer": "seminorm"}),
        ("place", "examples/filter.yal", {"max_aspect": 1.5, "no_rotate": True, "searches": 2}),
        ("pack", "list.csv", {"strip": 12.5}),
        ("pack", "list.csv", {"outline": "30x30"}),
    ],
)
def test_options(quoin, tcl, command, design, options):
    Path("list.csv").write_text("name,width,height,count\na,3,4.5,6\nb,5,2,7\n")
    options = {**options, "seed": 7, "effort": 1}
    named = [(key.replace("_", "-"), value) for key, value in options.items()]
    words = " ".join(f"-{key}" + ("" if value is True else f" {value}") for key, value in named)
    quoin(command, design, *re.sub(r"(^| )-", " --", words).split(), "-o", "shell.def")
    tcl(f"quoin::read_design {design}; quoin::{command} {words}; quoin::write_def tcl.def")
    getattr(module.read_design(design), command)(**options).write("python.def")
    assert_same("def")
    assert_same("lef")


def test_a_chip(quoin, tcl):
    elements, commands, calls = zip(*CHIP_RULES, strict=True)
    Path("r.xml").write_text(f"<constraints><{'/><'.join(elements)}/></constraints>")
    options = (*(f"--lef={lef}" for lef in LEFS), "--constraints=r.xml", "--effort=1")
    quoin("place", CHIP, *options, "-o", "shell.def")
    tcl(f"""quoin::read_lef {" ".join(LEFS)}
        quoin::read_def {CHIP}
        quoin::set_{"; quoin::set_".join(commands)}
        quoin::place -effort 1 -o tcl.def""")
    design = module.read_design(CHIP, lef=LEFS)
    for call in calls:
        eval(f"design.set_{call}")
    design.place(effort=1, output="python.def")
    assert_same("def")


def test_pads_and_pins(quoin, tcl):
    write_chip(2)
    edit("chip.v", "chip (", "chip (input [3:0] t, ")
    elements, commands, calls = zip(*RING_RULES, strict=True)
    Path("r.xml").write_text(f"<constraints><{'/><'.join(elements)}/></constraints>")
    options = (f"--lef={CELLS}", f"--lef={PADS}", "--die=700x600", "--pad-offset=9", "--effort=1")
    quoin("place", "chip.v", *options, "--constraints=r.xml", "--allow=pads", "-o", "shell.def")
    tcl(f"""quoin::read_lef {CELLS} {PADS}
        quoin::read_design chip.v -die 700x600 -pad-offset 9
        quoin::set_{"; quoin::set_".join(commands)}
        quoin::place -effort 1 -allow pads -o tcl.def""")
    design = module.read_design("chip.v", lef=[CELLS, PADS], die=(700, 600), pad_offset=9)
    for call in calls:
        eval(f"design.set_{call}")
    design.place(effort=1, allow=["pads"], output="python.def")
    assert_same("def")


def test_a_dead_chip_fails_unless_it_is_waived_or_wired_by_hand(quoin, tcl):
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)
    Path("in.v").write_text("module t (input c); data_ram m0 (.clk(c)); inv g (.a(c)); endmodule")
    grid = "examples/timing/power.tcl"
    edit(grid, "{m2 m3}", "{m1 m2}")
    element, command, call = SUPPLY_RULE
    Path("r.xml").write_text(f"<constraints><{element}/></constraints>")
    job = ("place", "in.v", f"--lef={CELLS}", "--lef=memories.lef", "--die=300x300", "--effort=1")
    quoin(*job, f"--power-grid={grid}", status=1)
    quoin(*job, f"--power-grid={grid}", "--constraints=r.xml", "-o", "shell.def")
    said = tcl(f"""quoin::read_lef {CELLS} memories.lef
        quoin::read_design in.v -die 300x300 -power-grid {grid}
        catch {{quoin::place -effort 1}}
        puts $::errorCode
        puts [llength [dict get [quoin::place -effort 1 -allow power] waived]]
        quoin::set_{command}
        quoin::place -effort 1 -o tcl.def""")
    assert said.split() == ["QUOIN", "NO_PLACEMENT", "1"]
    design = module.read_design(
        "in.v", lef=[CELLS, "memories.lef"], die=(300, 300), power_grid=grid
    )
    with pytest.warns(match="no place powers"):
        with pytest.raises(module.NoPlacement, match="the chip cannot work"):
            design.place(effort=1)
        assert [one.kind for one in design.place(effort=1, allow=["power"]).waived] == ["power"]
    eval(f"design.set_{call}")
    design.place(effort=1, output="python.def")
    assert_same("def")


def test_every_rule(quoin, tcl):
    elements, commands, calls = zip(*RULES, strict=True)
    body = "".join(f"<{text}>" if "</" in text else f"<{text}/>" for text in elements)
    Path("all.xml").write_text(f"<constraints>{body}</constraints>")
    quoin("place", SOC, "--constraints", "all.xml", "--effort", 2, "-o", "shell.pl")
    settings = "".join(f"quoin::set_{command}\n" for command in commands)
    tcl(f"quoin::read_design {SOC}\n{settings}quoin::place -effort 2\nquoin::write tcl.pl")
    design = module.read_design(SOC)
    for call in calls:
        eval(f"design.set_{call}")
    design.place(effort=2).write("python.pl")
    assert_same("pl")


def test_no_rule_or_option_is_missing_from_a_front_end(quoin, tcl):
    manual = (Path(__file__).parents[3] / "docs/constraints.md").read_text()
    elements = re.findall(r"^\| `([a-z-]+)` \|", manual, re.MULTILINE)
    setters = {"set_" + re.sub("^net$", "net_weight", name).replace("-", "_") for name in elements}
    assert len(setters) == len([*RULES, *CHIP_RULES, *RING_RULES, SUPPLY_RULE])
    assert setters == {name for name in dir(module.Design) if name.startswith("set_")}
    assert setters == set(tcl("puts [info commands quoin::set_*]").replace("::quoin::", "").split())

    flags = re.findall(r"^  (?:-\w,)?--([a-z-]+)", quoin("place", "--help").stdout, re.MULTILINE)
    keywords = {
        name.rstrip("_").replace("_", "-") for name in _options.SearchOptions.__annotations__
    }
    assert keywords == set(flags) - {"help"}
