"""From gate-level Verilog to a whole floorplan."""

import gzip
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.small_chips import edit

NETLIST, LEF = "examples/netlist/styles.v", "examples/timing/cells.lef"
STYLES = (NETLIST, "--lef", LEF)
QUICK = ("--effort", 1)


def nets(quoin, *arguments):
    quoin("convert", *arguments, "-o", "o.def")
    text = Path("o.def").read_text().split("\nNETS")[1]
    return {
        name: sorted(map(" ".join, re.findall(r"\( (\S+) (\S+) \)", pins)))
        for name, pins in re.findall(r"- (\S+)([^;]*);", text)
    }


def test_every_style_is_flattened(quoin):
    found = nets(quoin, *STYLES)
    assert len(found) == 13 and len(found["clk"]) == 5
    assert found["in[3]"] == ["PIN in[3]", "front/first a"]
    assert found["in[0]"] == ["PIN in[0]", "spare d[0]", "spare d[1]"]
    assert found[r"front/inner\/data[0]"] == [r"front/q_reg\[0\] d", "front/second y"]
    assert found["staged[1]"] == [r"back\[0\]/bank d[1]", r"front/q_reg\[1\] q"]
    assert found["out[1]"] == ["PIN out[1]", r"back\[0\]/bank q[0]"]
    assert found["copy"] == ["PIN copy", "gate y"] and found["one_"] == ["gate b"]


@pytest.mark.parametrize("constant", ["2'b10", "2'h2", "2 'd 2", "2", "{1'b1, 1'sb0}", "2'B1_0"])
def test_constants(quoin, constant):
    edit(NETLIST, "{2{in[0]}}", constant)
    found = nets(quoin, *STYLES)
    assert found["zero_"] == ["spare d[0]"] and "spare d[1]" in found["one_"]


def test_several_files_includes_and_gzip(quoin):
    whole = nets(quoin, *STYLES)
    first, second, third = re.split(
        r"(?m)^(?=// A port that|module styles)", Path(NETLIST).read_text()
    )
    Path("a.v.gz").write_bytes(
        gzip.compress(f'`include "b.v"\n{third}'.replace("\n", "\r\n").encode())
    )
    Path("b.v").write_text(second)
    Path("c.v").write_text(first + "module unused; inv i (); endmodule\n")
    parts = ("a.v.gz", "--verilog", "c.v", "--lef", LEF)
    assert "choose with --top" in quoin.refusal("info", *parts)
    assert nets(quoin, *parts, "--top", "styles") == whole


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("assign out =", "always @(posedge clk) out <=", "synthesise it first"),
        ("copy = implicit", "copy = implicit & clk", "synthesise it first"),
        (".a(in[1])", ".a(~in[1])", "synthesise it first"),
        ("nand2 gate", "nand3 gate", "instance 'gate' uses 'nand3'"),
        (".a(in[1])", ".z(in[1])", "'nand2' has no port 'z'"),
        (".a(in[1])", ".a(in[4])", "'in' has no bit 4"),
        (".a(in[1]), .b(1'b1), .y(implicit)", "in[1]", "a LEF has no order of ports"),
        ("1'b1", "1'b2", "no number in its base"),
        ("ram spare", "ram front", "already defined on line"),
        ("ram bank", "store bank", "module 'store' includes itself"),
        ("`define WIDE 1", '`include "styles.v"', "does one use itself"),
        ("[`WIDE:0]", "[`NARROW:0]", "'NARROW' is not defined"),
        ("input [3:0] in;", "input [99999999:0] in;", "at most 1048576 bits"),
    ],
)
def test_a_bad_netlist_is_refused_at_its_line(quoin, old, new, cause):
    line = Path(NETLIST).read_text().split(old)[0].count("\n") + 1
    edit(NETLIST, old, new)
    refusal = quoin.refusal("info", *STYLES)
    assert refusal.startswith(f"{NETLIST}:{line}: error: ") and cause in refusal


def test_an_empty_netlist_is_refused(quoin):
    Path("a.v").touch()
    assert "there is no module with instances" in quoin.refusal("info", "a.v", "--lef", LEF)


def test_a_hierarchy_that_multiplies_is_refused(quoin):
    levels = "".join(f"module m{n + 1}; m{n} a (), b (); endmodule\n" for n in range(60))
    Path("a.v").write_text(f"module m0; inv i (); endmodule\n{levels}")
    assert "beyond the limit" in quoin.refusal("info", "a.v", "--lef", LEF)


def test_the_floor_follows_the_options(quoin):
    given = quoin.result("place", *STYLES, *QUICK, "--die", "200x100", "--margin", 8)
    assert given["outline"] == {"x": 8, "y": 8, "width": 184, "height": 84}
    core = quoin.result("place", *STYLES, *QUICK, "--utilization", 40, "--aspect", 2)["outline"]
    assert core["width"] / core["height"] == pytest.approx(2, rel=0.06)
    assert 4875.2 / (core["width"] * core["height"]) == pytest.approx(0.4, rel=0.06)
    assert len(given["pins"]) == 8
    assert "give --die or --utilization" in quoin.refusal("place", *STYLES)
    assert "did you mean 'core'" in quoin.refusal(
        "place", *STYLES, "--die", "99x99", "--site", "cor"
    )
    assert "need a .v netlist" in quoin.refusal("place", "examples/filter.yal", "--die", "9x9")


def test_the_smallest_die_is_the_fullest_that_passes(quoin):
    result = quoin.result("place", *STYLES, *QUICK, "--utilization", "auto", "--halo", 4)
    best = [die for die in result["dies"] if die["passes"]][-1]
    assert (result["width"], result["height"]) == (best["width"], best["height"])
    assert result["legal"] and best["overflow"] == 0 and best["utilization"] > 25


def test_a_larger_die_spreads_the_cells_unless_their_density_is_given(quoin):
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)
    job = ("soc.v", "--lef", LEF, "--lef", "memories.lef", *QUICK, "--utilization", "auto")
    densities = [die["cell_density"] for die in quoin.result("place", *job)["dies"]]
    assert densities == sorted(densities) and densities[0] < densities[-1] <= 0.75
    given = quoin.result("place", *job, "--cell-density", 0.6)
    assert {die["cell_density"] for die in given["dies"]} == {0.6}


def test_the_script_makes_the_floorplan_that_the_def_has(quoin, openroad):
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)
    job = ("soc.v", "--lef", LEF, "--lef", "memories.lef", "--utilization", 55, "--halo", 8)
    assert len(quoin.result("place", *job, *QUICK, "-o", "o.def", "-o", "o.tcl")["blocks"]) == 25
    show = """set block [ord::get_db_block]
proc corners {box} { list [$box xMin] [$box yMin] [$box xMax] [$box yMax] }
puts "= [corners [$block getDieArea]]"
foreach row [$block getRows] { puts "= [$row getOrient] [corners [$row getBBox]]" }
foreach grid [$block getTrackGrids] { puts "= [[$grid getTechLayer] getName] [$grid getGridX]" }
foreach pin [$block getBTerms] { puts "= [$pin getName] [corners [$pin getBBox]]" }
foreach inst [$block getInsts] {
  if {[$inst isFixed]} { puts "= [$inst getName] [$inst getOrient] [corners [$inst getBBox]]" }
}"""
    lefs = f"read_lef {LEF}\nread_lef memories.lef\n"
    linked = openroad(
        f"{lefs}read_verilog soc.v\nlink_design soc\nsource o.tcl\nsource o.tcl\n{show}"
    )
    assert sorted(linked) == sorted(openroad(f"{lefs}read_def o.def\n{show}"))


def test_reserved_names_keep_their_connections(quoin):
    Path("a.v").write_text(
        "module top (p); input p; wire zero_; inv PIN (.a(p), .y(zero_));\n"
        "ram a (.clk(zero_)); ram b (.clk(1'b0)); endmodule\n"
    )
    assert nets(quoin, "a.v", "--lef", LEF) == {
        "p": ["PIN p", r"\PIN a"],
        "zero_": [r"\PIN y", "a clk"],
        "zero__": ["b clk"],
    }
    assert "( b clk ) + USE GROUND ;" in Path("o.def").read_text()


def test_a_net_that_is_both_high_and_low_is_refused(quoin):
    Path("a.v").write_text("module top; supply1 n; assign n = 1'b0; inv i (.a(n)); endmodule\n")
    assert "'n' is tied both to 0 and to 1" in quoin.refusal("info", "a.v", "--lef", LEF)


def test_an_empty_module_with_no_lef_is_a_warning(quoin):
    Path("a.v").write_text(
        "module top (p); input p; rom m (.clk(p)); inv i (.a(p)); endmodule\n"
        "(* blackbox *) module rom (clk); input clk; endmodule\n"
    )
    assert "a.v:2: warning: module 'rom' is empty" in quoin("info", "a.v", "--lef", LEF).stderr


def test_a_partition_keeps_its_constants(quoin):
    edit(NETLIST, ".a(d[1])", ".a(1'b1)")
    job = ("--utilization", 30, "--partition", "front", "--export", "partitions=.")
    quoin("place", *STYLES, *QUICK, *job)
    assert "( second a ) + USE POWER ;" in Path("front.def").read_text()


@pytest.mark.parametrize("placement", ["a.json", "a.def"])
@pytest.mark.parametrize("command", ["check", "legalize", "convert"])
def test_a_placement_gives_the_netlist_its_die(quoin, command, placement):
    placed = quoin.result("place", *STYLES, "--utilization=31", *QUICK, "-o", placement)
    again = quoin.result(command, NETLIST, placement, *STYLES[1:], "--threads=1")
    assert all(again[key] == placed[key] for key in ("width", "height", "outline", "blocks"))
