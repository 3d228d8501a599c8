"""--from, diff and --explain: living with a floorplan."""

import json
import random
from pathlib import Path

import pytest

from tests.support.small_chips import FILES, edit, logic, master, write_chip

RAMS = [f"ram{number}" for number in range(6)]
QUICK = ("--halo", 1, "--effort", 1)
PIPELINE = "examples/timing/pipeline"
TIMED = [f"{PIPELINE}.def", f"--sdc={PIPELINE}.sdc"]
TIMED += [f"--{kind}=examples/timing/cells.{kind}" for kind in ("lef", "lib")]


def write(names=RAMS, sizes=(), die=(200, 160)):
    """`sizes` has those of the first macros, where they are not the usual one."""
    masters = [master("ram", 30, 20.3), master("gate", 4, 4, "CORE", 2)]
    masters += [master(f"odd{index}", *size) for index, size in enumerate(sizes)]
    kinds = [f"odd{index}" for index in range(len(sizes))] + ["ram"] * len(names)
    cells, nets = logic(names[: len(RAMS)])
    write_chip([*map("{} {}".format, names, kinds), *cells], masters, die, more=nets)


def places(result):
    return {block["name"]: (block["x"], block["y"], block["orient"]) for block in result["blocks"]}


@pytest.fixture
def before(quoin):
    write()
    quoin("place", *FILES, *QUICK, "-o", "old.json", "-o", "old.def", "-o", "old.pl")
    return json.loads(Path("old.json").read_text())


def again(quoin, earlier="old.json"):
    return quoin.result("place", *FILES, *QUICK, "--seed", 2, "--from", earlier)


@pytest.mark.parametrize("earlier", ["old.json", "old.def", "old.pl"])
def test_what_fits_stays_as_macros_come_and_go(quoin, before, earlier):
    write(["new", *RAMS[1:]], [(12, 11.2)])
    after = again(quoin, earlier)
    assert all(places(after)[name] == places(before)[name] for name in RAMS[1:])
    # A .pl file says nothing of a block's size, so the new one is taken for the old.
    changes = ([], [], []) if earlier == "old.pl" else ([], ["new"], ["ram0"])
    assert (after["moved"], after["added"], after["removed"]) == changes


@pytest.mark.parametrize("earlier", ["old.json", "old.def"])
def test_renamed_macros_are_known_by_their_connections(quoin, before, earlier):
    names = random.Random(1).sample([f"bank{number}" for number in range(6)], 6)
    write(names)
    after = again(quoin, earlier)
    assert [places(after)[name] for name in names] == [places(before)[name] for name in RAMS]
    assert (after["moved"], after["added"], after["removed"]) == ([], [], [])


def test_a_larger_macro_pushes_and_the_summary_says_why(quoin, before):
    write(sizes=[(45, 35)])
    summary = quoin("place", *FILES, *QUICK, "--from", "old.json", "-o", "new.json").stdout
    after = json.loads(Path("new.json").read_text())
    moved = [name for name in RAMS if places(after)[name] != places(before)[name]]
    assert moved == after["moved"] and 0 < len(moved) < len(RAMS)
    assert all(f"moved       {name} by " in summary for name in moved)


def test_where_there_is_no_room_at_most_two_make_way(quoin):
    names = [f"ram{number}" for number in range(9)]
    write(names, die=(140, 100))
    grid = [
        f"{name} {18 + 37 * (n % 3)} {8.4 + 28 * (n // 3):.1f}\n" for n, name in enumerate(names)
    ]
    Path("old.pl").write_text("".join(grid))
    write(["new", *names], [(30, 20.3)], die=(140, 100))
    after = again(quoin, "old.pl")
    assert after["added"] == ["new"] and 1 <= len(after["moved"]) <= 2


@pytest.mark.parametrize("die", [(220, 176), (180, 144)])
def test_on_another_die_macros_keep_their_edges_and_their_order(quoin, die):
    write()
    corners = [(1, 1), (33, 1), (169, 1), (169, 23.4), (1, 138.6), (169, 138.6)]
    blocks = [{"name": name, "x": x, "y": y} for name, (x, y) in zip(RAMS, corners, strict=True)]
    outline = {"x": 0, "y": 0, "width": 200, "height": 160}
    Path("old.json").write_text(json.dumps({"blocks": blocks, "outline": outline}))
    write(die=die)
    after = places(again(quoin))
    for name, (x, y) in zip(RAMS, corners, strict=True):
        expected = (x + (x > 100) * (die[0] - 200), y + (y > 100) * (die[1] - 160))
        assert after[name][:2] == pytest.approx(expected, abs=0.7)


def test_a_netlist_keeps_its_die_and_pins_until_the_utilization_changes(quoin):
    job = ("place", "in.v", "--lef=examples/timing/cells.lef", "--effort", 1)
    gates = "".join(f"inv g{n} (.a(a[{n % 4}]), .y(w{n}));\n" for n in range(200))
    Path("in.v").write_text(f"module t (input [3:0] a);\n{gates}ram m ();\nendmodule\n")
    before = quoin.result(*job, "--utilization", 30, "-o", "old.json")
    edit("in.v", "inv g1 ", "flop f1 ();\nnand2 g1 ")
    edit("in.v", "input [3:0] a", "input [3:0] a, input b")
    for floor in (["--utilization", 30], []):
        after = quoin.result(*job, *floor, "--from", "old.json")
        assert (after["outline"], after["blocks"]) == (before["outline"], before["blocks"])
        assert after["pins"][:4] == before["pins"] and len(after["pins"]) == 5
    assert quoin.result(*job, "--utilization", 25, "--from", "old.json")["area"] > before["area"]


def test_a_poor_floorplan_is_kept_with_advice(quoin):
    write()
    corners = [(1, 1), (169, 138.6), (1, 138.6), (169, 1), (85, 138.6), (85, 1)]
    Path("old.pl").write_text(
        "".join(f"{n} {x} {y}\n" for n, (x, y) in zip(RAMS, corners, strict=True))
    )
    summary = quoin("place", *FILES, *QUICK, "--from", "old.pl").stdout
    assert "kept        6 of 6" in summary and "a fresh search" in summary


@pytest.mark.parametrize("seed", range(5))
def test_a_circuit_of_blocks_takes_a_new_one(quoin, seed):
    job = ("place", "examples/soc/soc.blocks", "--whitespace", 60, "--effort", 1, "--seed", seed)
    before = quoin.result(*job)
    gone = min(before["blocks"], key=lambda block: block["width"] * block["height"])
    before["blocks"].remove(gone)
    Path("old.json").write_text(json.dumps(before))
    after = quoin.result(*job, "--from", "old.json")
    assert (after["added"], after["moved"]) == ([gone["name"]], [])


def test_the_options_of_a_result_repeat_it(quoin):
    first = quoin.result("place", *TIMED, "--halo", "2x3", "--effort", 1, "--seed", 7, "--mirror")
    options = dict(first["options"])
    words = [options.pop("command"), options.pop("design")]
    words += [
        f"--{name}" if value is True else f"--{name}={value}" for name, value in options.items()
    ]
    assert quoin.result(*words) | {"seconds": 0} == first | {"seconds": 0}


def test_diff_names_what_has_changed(quoin, before):
    after = json.loads(Path("old.json").read_text())
    a, b = after["blocks"][:2]
    a["name"], b["name"] = b["name"], a["name"]
    after["blocks"].append({"name": "<b>", "x": 0, "y": 0, "width": 1, "height": 1})
    Path("new.json").write_text(json.dumps(after))
    job = ("diff", "in.def", "old.json", "new.json", "--lef", "in.lef")
    assert "2 of 6 blocks moved" in quoin(*job, "-o", "d.html", "-o", "d.json").stdout
    changes = json.loads(Path("d.json").read_text())
    assert (changes["moved"], changes["added"]) == (RAMS[:2], ["<b>"])
    assert changes["figures"]["hpwl"]["after"] != changes["figures"]["hpwl"]["before"]
    assert "<b>" not in Path("d.html").read_text()
    assert "replace this input" in quoin.refusal(*job, "-o", "new.json")


def test_diff_compares_no_wires_of_unlike_placements(quoin, before):
    fewer = json.loads(Path("old.json").read_text())
    fewer["blocks"].pop()
    Path("fewer.json").write_text(json.dumps(fewer))
    said = quoin("diff", "in.def", "fewer.json", "old.json", "--lef", "in.lef").stdout
    assert "do not place the same blocks" in said and "hpwl" not in said


def test_explain_gives_dataflow_in_bits_and_hops(quoin):
    Path("in.v").write_text("""module t (input clk, input [1:0] bus);
      wire [1:0] a, b; ram first (.clk(clk), .d(bus), .q(a));
      flop \\pipe.f0 (.clk(clk), .d(a[0]), .q(c)); inv i0 (.a(c), .y(b[0]));
      flop \\pipe.f1 (.clk(clk), .d(a[1]), .q(b[1])); ram second (.clk(clk), .d(b));
    endmodule""")
    job = ("place", "in.v", "--lef=examples/timing/cells.lef", "--utilization", 30, "--effort", 1)
    (macro,) = quoin.result(*job, "--explain", "first")["explained"]
    assert sorted(macro["dataflow"], key=lambda flow: flow["kind"]) == [
        {"from": "bus", "kind": "bus", "bits": 2, "hops": 0},
        {"to": "second", "kind": "macro", "bits": 2, "hops": 1},
        {"to": "pipe", "kind": "module", "bits": 2, "hops": 0},
    ]
    assert macro["wire"] > 0 and "matches no macro" in quoin.refusal(*job, "--explain", "third")


def test_the_stages_of_a_path_add_up(quoin):
    for path in quoin.result("place", *TIMED, "--effort", 1)["worst_paths"]:
        stages = path["stages"]
        assert [stage["pin"] for stage in stages] == path["pins"]
        total = sum(stage["wire"] + stage["cell"] for stage in stages)
        assert total == pytest.approx(stages[-1]["arrival"], abs=0.002) and total > 0
