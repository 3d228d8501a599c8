"""Small inputs, kept beside the public benchmarks, whose right answers the real tools give.

QUOIN_CASES_EFFORT sets the effort of the searches for a powered placement.
"""

import csv
import gzip
import json
import os
import re
from pathlib import Path

import pytest

from bench.power_cases import pdngen_fails

EXAMPLE_LEF = ("--lef", "examples/timing/cells.lef")


def design(benchmarks, name):
    """Its netlist and LEFs, and its Liberty files, as arguments."""
    folder = benchmarks / "flow" / name
    settings = json.loads((folder / "design.json").read_text())
    lefs, libs = (
        [f"--{kind}={folder / path}" for path in settings[kind]] for kind in ("lef", "lib")
    )
    return [folder / "netlist.v.gz", *lefs], libs


def slacks():
    with open("slacks.csv") as file:
        return {row["endpoint"]: float(row["slack"]) for row in csv.DictReader(file)}


@pytest.mark.parametrize(
    "name, end, slack",
    [
        ("two-clocks", "r2/D", 0.87),
        ("specific-wins", "r2/D", 3.87),
        ("pin-latency", "r2/D", 0.47),
        ("rise-and-fall", "r1/D", 0.863),
        ("false-fall", "r2/D", 0.881),
        ("zero-cycles", "r2/D", -0.13),
        ("divider", "r2/D", 0.883),
        ("scan", "r2/SI", None),
        ("tied-gate", "r2/D", None),
    ],
)
def test_slacks_are_those_of_opensta(quoin, benchmarks, cases, nangate, name, end, slack):
    own = cases / f"slacks/{name}.v"
    netlist = own if own.exists() else own.with_name("three-flops.v")
    timing = ("--lib", benchmarks / "flow/nangate45/nangate45_typ.lib.gz")
    timing += ("--sdc", own.with_suffix(".sdc"), "--export=slacks=slacks.csv")
    quoin("convert", netlist, *nangate, "--utilization", 20, *timing)
    assert slacks().get(end) == (slack and pytest.approx(slack, abs=0.005))


def test_a_loop_has_its_endpoint(quoin, cases):
    timing = ("--lib", "examples/timing/cells.lib", "--sdc", cases / "loop/in.sdc")
    quoin("convert", cases / "loop/in.def", *EXAMPLE_LEF, *timing, "--export=slacks=slacks.csv")
    assert list(slacks().values()) == [pytest.approx(-0.22, abs=0.005)]


def test_constants_become_three_tie_cells(quoin, openroad, benchmarks, cases, nangate):
    quoin("place", cases / "constants/in.v", *nangate, "--die", "20x20", "-o", "a.def")
    lefs = "".join(f"read_lef {lef.removeprefix('--lef=')}\n" for lef in nangate)
    assert openroad(f"""{lefs}read_def a.def
        read_liberty {benchmarks}/flow/nangate45/nangate45_typ.lib.gz
        set before [llength [[ord::get_db_block] getInsts]]
        insert_tiecells LOGIC0_X1/Z; insert_tiecells LOGIC1_X1/Z
        puts "= [expr {{[llength [[ord::get_db_block] getInsts]] - $before}}]"
        """) == [["3"]]


def test_an_empty_stub_is_a_warning(quoin, cases, nangate):
    done = quoin("convert", cases / "empty-stub/in.v", *nangate, "--utilization=30", "-o", "a.def")
    assert re.search("warning: .* empty", done.stderr)


def test_pins_stay_off_the_power_stripes(quoin, cases):
    source = cases / "pins-on-power/in.def.gz"
    result = quoin.result("place", source, *EXAMPLE_LEF, "--place-pins", "--effort", 1)
    text = gzip.decompress(source.read_bytes()).decode()
    stripes = re.findall(r"(\w+) (\d+) (?:\+ SHAPE \w+ )?\( (\d+) \d+ \) \( (?:\*|\3) \d+ \)", text)
    assert stripes and result["pins"]
    for pin in result["pins"]:
        for layer, width, x in stripes:
            assert layer != pin["layer"] or abs(1000 * pin["x"] - int(x)) > int(width) / 2 + 100


def test_fewer_routing_layers_need_wider_pin_channels(quoin, cases, nangate):
    netlist = cases / "macro-between-straps/in.v"
    floor = (*nangate, "--lef", netlist.with_suffix(".lef"), "--die", "140x140")
    result = quoin.result("place", netlist, *floor, "--effort", 1)
    for index, block in enumerate(result["blocks"]):
        corner = {"x": 10 + 38 * (index % 2), "y": 10 + 14 * (index // 2)}
        block |= corner | {"orient": "N", "width": 38, "height": 14}
    Path("tight.json").write_text(json.dumps(result))

    def channel(layers):
        found = quoin.result("check", netlist, "tight.json", *floor, "--routing-layers", layers)
        return float(re.search(r"need a channel of ([\d.]+)", str(found["warnings"]))[1])

    assert channel("metal2,metal3") > 2 * channel("metal2,metal10")


def test_a_mesh_is_laid_out_as_one(quoin, cases, nangate):
    files = (cases / "mesh-5x12/in.v", *nangate, "--lef", cases / "mesh-5x12/in.lef")
    blocks = quoin.result("place", *files, "--die", "480x220", "--halo", 1, "--effort", 1)["blocks"]
    assert [len({round(block[axis]) for block in blocks}) for axis in "xy"] == [12, 5]


def test_banks_on_an_edge_meet_the_tracks(quoin, benchmarks):
    Path("r.xml").write_text(
        '<constraints><boundary blocks="bank[0]* bank[1]* bank[2]*" side="top"/></constraints>'
    )
    floor = ("--die", "1400x1300", "--halo", 16, "--constraints", "r.xml", "--effort", 1)
    result = quoin.result("place", *design(benchmarks, "dsp_ihp")[0], *floor, "-o", "a.def")
    assert "tracks" not in [warning["kind"] for warning in result["warnings"]]
    assert re.search(r"TRACKS X 480 DO \d+ STEP 480 LAYER Metal1", Path("a.def").read_text())


def test_a_thousand_wildcard_queries_are_no_endless_loop(quoin, benchmarks):
    files, libs = design(benchmarks, "mempool_tile")
    clock = (benchmarks / "flow/mempool_tile/constraints.sdc").read_text()
    query = "set_false_path -to [get_pins -quiet {{*mem_reg_{}__{}_/D}}]\n"
    Path("a.sdc").write_text(clock + "".join(query.format(*divmod(n, 32)) for n in range(1000)))
    timing = (*libs, "--sdc", "a.sdc", "--export=slacks=slacks.csv")
    quoin("convert", *files, "--die", "820x820", *timing)
    assert slacks() and not [end for end in slacks() if end.endswith("mem_reg_2__21_/D")]


@pytest.mark.parametrize("seed", range(1, 11))
def test_no_macro_lies_between_the_straps(quoin, cases, nangate, seed):
    folder = cases / "macro-between-straps"
    lefs = [*(lef.removeprefix("--lef=") for lef in nangate), folder / "in.lef"]
    floor = ("--die", "140x140", "--halo", 2, "--power-grid", folder / "power.tcl")
    search = ("--effort", os.environ.get("QUOIN_CASES_EFFORT", 1), "--seed", seed)
    quoin("place", folder / "in.v", *nangate, "--lef", lefs[2], *floor, *search, "-o", "o.def")
    steps = f"tapcell -distance 120 -tapcell_master TAPCELL_X1\nsource {folder}/power.tcl"
    assert pdngen_fails(lefs, steps, [Path("o.def")]) == [False]
