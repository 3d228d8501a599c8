"""Parts of a chip as blocks."""

import json
import re
import signal
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

from bench.tables.partitions import COUNT_INSIDE
from tests.support.small_chips import FILES, edit, logic, section, write_chip

LEFS = ("--lef", "examples/timing/cells.lef", "--lef", "memories.lef")
READ_LEFS = "read_lef examples/timing/cells.lef\nread_lef memories.lef\n"
JOB = ("soc.v", *LEFS, "--utilization", 55, "--halo", 4, "--effort", 1)


@pytest.fixture
def soc(quoin):
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)


def holds(outer, inner):
    return all(
        outer[low] <= inner[low] and inner[low] + inner[size] <= outer[low] + outer[size] + 1e-6
        for low, size in (("x", "width"), ("y", "height"))
    )


def in_own_frame(partition, thing):
    """The middle of a macro or pin, from that of the partition, and without its mirroring."""
    flips = (partition["orient"] in ("FN", "S"), partition["orient"] in ("FS", "S"))
    return [
        round(
            (thing[low] + thing.get(size, 0) / 2 - partition[low] - partition[size] / 2)
            * (-1 if flips[axis] else 1),
            3,
        )
        for axis, (low, size) in enumerate((("x", "width"), ("y", "height")))
    ]


def test_copies_share_a_floorplan_and_rules_hold(quoin, soc, openroad):
    Path("c.xml").write_text('<constraints><boundary blocks="core2" side="left"/></constraints>')
    outputs = ("-o", "o.def", "-o", "o.tcl", "--export", "partitions=parts")
    job = (*JOB, "--partition", "core*", "--constraints", "c.xml", "--min-channel", 5)
    result = quoin.result("place", *job, *outputs)
    partitions = {each["name"]: each for each in result["partitions"]}
    assert sorted(partitions) == ["core0", "core1", "core2", "core3"]
    assert partitions["core2"]["x"] == result["outline"]["x"]
    blocks = {block["name"]: block for block in result["blocks"]}
    for name, block in blocks.items():
        around = [name for name, box in partitions.items() if holds(box, block)]
        assert around == re.findall(r"^(core\d)/", name)
    plans = [
        [own["module"], own["width"], own["height"]]
        + [in_own_frame(own, blocks[name]) for name in own["macros"]]
        + [(pin["port"], pin["layer"], in_own_frame(own, pin)) for pin in own["pins"]]
        for own in partitions.values()
    ]
    assert plans == [plans[0]] * 4 and len(plans[0]) == 3 + 4 + 65

    assert len(list(Path("parts").iterdir())) == 8
    assert "PIN reply[31]" in Path("parts/core1.lef").read_text()
    alone = quoin.result("check", "parts/core1.def", "parts/core1.def", *LEFS)
    assert alone["legal"] and len(alone["blocks"]) == 4

    show = """foreach group [[ord::get_db_block] getGroups] {
  set box [lindex [[$group getRegion] getBoundaries] 0]
  puts "= [$group getName] [llength [$group getInsts]] [$box xMin] [$box yMax]"
}\n"""
    counts = COUNT_INSIDE.replace('"INSIDE', '"=')
    *written, _, (inside, count) = openroad(f"{READ_LEFS}read_def o.def\n{show}{counts}")
    assert inside == count and int(count) > 10_000
    linked = f"{READ_LEFS}read_verilog soc.v\nlink_design soc\nsource o.tcl\nsource o.tcl\n"
    assert len(written) == 4 and sorted(openroad(linked + show)) == sorted(written)


def pair_of_modules(second_gate):
    ports = "(input a, output y); wire w; inv first (.a(a), .y(w));"
    Path("in.v").write_text(
        f"module half_1 {ports} inv second (.a(w), .y(y)); endmodule\n"
        f"module half_2 {ports} {second_gate} endmodule\n"
        "module both (input a, output y); half_1 u (a, w); half_2 v (w, y); endmodule\n"
    )
    return ("place", "in.v", *LEFS[:2], "--die", "150x150", "--partition", "?", "--effort", 1)


def test_modules_that_were_only_renamed_share_a_master_and_others_are_named(quoin):
    done = quoin(*pair_of_modules("inv second (.a(w), .y(y));"), "--export", "blocks=same")
    assert {path.stem for path in Path("same").iterdir()} == {"top", "half_1"} and not done.stderr
    assert "half_2" not in Path("same/top.v").read_text()

    Path("c.xml").write_text('<constraints><same-shape blocks="u v"/></constraints>')
    job = pair_of_modules("".join(f"inv g{n} (.a(w));" for n in range(40)) + "assign y = w;")
    done = quoin(*job, "--constraints", "c.xml", "--export", "blocks=other", "-o", "o.json")
    assert "'v' is a block of its own, as it differs from 'u' in its cells" in done.stderr
    u, v = json.loads(Path("o.json").read_text())["partitions"]
    assert (u["width"], u["height"], v["module"]) == (v["width"], v["height"], "half_2")


@pytest.mark.parametrize("divider, pattern", [(".", "cpu"), ("\\/", "cpu"), ("_", "cpu_*")])
def test_a_flattened_design_is_cut_by_a_prefix(quoin, divider, pattern):
    cells, nets = logic(["cpu@ram", "other"])
    write_chip(["cpu@ram ram", "other ram", *cells], more=nets)
    edit("in.def", " g1", " cpu@g1")
    edit("in.def", "@", divider)
    job = ("place", *FILES, "--partition", pattern, "--effort", 1, "--export", "blocks=.")
    (partition,) = quoin.result(*job, "-o", "o.html")["partitions"]
    assert (partition["name"], partition["cells"], len(partition["macros"])) == ("cpu", 11, 1)
    assert "- g10 gate ;" in Path("cpu.def").read_text()
    assert "g10" not in Path("top.def").read_text() + Path("top.v").read_text()
    assert ('"name":"cpu","share"' in Path("o.html").read_text()) == (divider != "_")
    for name, lefs in (("top", ["--lef", "cpu.lef"]), ("cpu", [])):
        counts = [
            quoin("info", name + kind, "--lef", "in.lef", *lefs).stdout for kind in (".v", ".def")
        ]
        assert len({re.sub(r"(?s)\d+ nets.*?\n|\nblocks .*", "", text) for text in counts}) == 1


@pytest.mark.parametrize("seed", range(3))
def test_pins_of_a_macro_do_not_look_at_the_edge_of_its_partition(quoin, seed):
    """Its nets go to the left of the die, and its pins are on its own left."""
    ports = [f"p{n} + NET p{n} + FIXED ( 0 {70 + n}000 ) N" for n in range(4)]
    nets = [f"p{n} ( PIN p{n} ) ( u.ram d[{n}] )" for n in range(4)]
    nets += [f"n{n} ( u.g{n - 1} d[1] ) ( u.g{n} d[0] )" for n in range(1, 40)]
    components = ["u.ram ram", *(f"u.g{n} gate" for n in range(40))]
    write_chip(components, more=section("PINS", ports) + section("NETS", nets))
    result = quoin.result("place", *FILES, "--partition", "u", "--effort", 2, "--seed", seed)
    (partition,), (ram,) = result["partitions"], result["blocks"]
    left = ram["x"] - partition["x"]
    room = left if ram["orient"] in ("N", "FS") else partition["width"] - left - ram["width"]
    assert room > 12


def test_what_cannot_be_partitioned_is_refused(quoin, soc):
    assert "cor3" in quoin.refusal("place", *JOB, "--partition", "cor3")
    assert "--partition" in quoin.refusal("place", *JOB, "--export", "blocks=new")
    assert not Path("new").exists()
    assert "--partition" in quoin.refusal("place", "examples/filter.yal", "--partition", "*")


def test_from_keeps_the_partitions_and_their_macros(quoin, soc):
    job = (*JOB, "--partition", "core*")
    before = quoin.result("place", *job, "-o", "a.json")
    after = quoin.result("place", *job, "--from", "a.json", "--seed", 2)
    assert after["blocks"] == before["blocks"] and after["moved"] == []
    for one, other in zip(before["partitions"], after["partitions"], strict=True):
        assert holds(one, other) and holds(other, one)


@pytest.mark.parametrize("stage", range(4))
def test_an_interrupted_run_gives_a_legal_plan_or_none(quoin, soc, stage):
    job = ("place", *JOB[:-1], 4, "--partition=core*", "--verbose", "-o", "o.json", "-o", "o.def")
    command = [quoin.program, *map(str, job)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        for _ in range(1 + 3 * stage):
            assert process.stderr.readline()
        process.send_signal(signal.SIGINT)
        process.communicate()
    result = json.loads(Path("o.json").read_text())
    assert result["legal"] == (process.returncode == 0) == Path("o.def").exists()
    assert result["legal"] or "interrupted" in result["violations"][0]["message"]
    for one, other in combinations(result["partitions"] if result["legal"] else [], 2):
        assert any(
            min(one[low] + one[size], other[low] + other[size]) <= max(one[low], other[low]) + 1e-6
            for low, size in (("x", "width"), ("y", "height"))
        )
