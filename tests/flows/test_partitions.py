"""Module instances as soft blocks."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from bench.tables.partitions import COUNT_INSIDE

LEFS = ("--lef", "examples/timing/cells.lef", "--lef", "memories.lef")
READ_LEFS = "read_lef examples/timing/cells.lef\nread_lef memories.lef\n"
JOB = ("soc.v", *LEFS, "--utilization", 55, "--halo", 4, "--effort", 1)


@pytest.fixture(autouse=True)
def soc(quoin):
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)


def holds(outer, inner):
    return all(
        outer[low] <= inner[low] and inner[low] + inner[size] <= outer[low] + outer[size] + 1e-6
        for low, size in (("x", "width"), ("y", "height"))
    )


def test_macros_lie_in_their_partitions_and_rules_hold(quoin):
    Path("c.xml").write_text('<constraints><boundary blocks="core2" side="left"/></constraints>')
    result = quoin.result("place", *JOB, "--partition", "core*", "--constraints", "c.xml")
    partitions = {each["name"]: each for each in result["partitions"]}
    assert sorted(partitions) == ["core0", "core1", "core2", "core3"]
    assert partitions["core2"]["x"] == result["outline"]["x"]
    for block in result["blocks"]:
        around = [name for name, box in partitions.items() if holds(box, block)]
        assert around == re.findall(r"^(core\d)/", block["name"])


def test_openroad_keeps_cells_in_the_regions(quoin, openroad):
    quoin("place", *JOB, "--partition", "core*", "-o", "o.def", "-o", "o.tcl")
    counts = COUNT_INSIDE.replace('"INSIDE', '"=')
    inside, count = openroad(f"{READ_LEFS}read_def o.def\n{counts}")[-1]
    assert inside == count and int(count) > 10_000

    show = """foreach group [[ord::get_db_block] getGroups] {
  set box [lindex [[$group getRegion] getBoundaries] 0]
  puts "= [$group getName] [llength [$group getInsts]] [$box xMin] [$box yMax]"
}"""
    linked = f"{READ_LEFS}read_verilog soc.v\nlink_design soc\nsource o.tcl\nsource o.tcl\n"
    written = openroad(f"{READ_LEFS}read_def o.def\n{show}")
    assert len(written) == 4 and sorted(openroad(linked + show)) == sorted(written)


def test_a_partition_can_be_built_alone(quoin, openroad):
    Path("parts").mkdir()
    quoin("place", *JOB, "--partition", "core*", "--export", "partitions=parts")
    assert len(list(Path("parts").iterdir())) == 8
    alone = quoin.result("check", "parts/core1.def", "parts/core1.def", *LEFS)
    assert alone["legal"] and len(alone["blocks"]) == 4
    script = """read_lef parts/core1.lef
read_def parts/core1.def
set master [[ord::get_db] findMaster core1]
set block [ord::get_db_block]
puts "= [$master getWidth] [llength [$master getMTerms]]"
puts "= [[$block getDieArea] dx] [llength [$block getBTerms]]"
cut_rows
global_placement -density 0.9
detailed_placement
check_placement"""
    abstract, design = openroad(READ_LEFS + script)
    assert abstract == design and int(design[1]) > 64


def test_what_cannot_be_partitioned_is_refused(quoin):
    assert "cor3" in quoin.refusal("place", *JOB, "--partition", "cor3")
    assert "--partition" in quoin.refusal("place", *JOB, "--export", "partitions=.")
    assert "--partition" in quoin.refusal("place", "examples/filter.yal", "--partition", "*")
