"""Chips on which a placer could go wrong and say nothing."""

from pathlib import Path

import pytest

from tests.support.small_chips import FILES, edit, logic, master, rows, section, write_chip

CHECK = ("check", "in.def", *FILES)
PLACE = ("place", *FILES, "--effort", 1)


def rams(count, cells=40, **keywords):
    names = [f"m{n}" for n in range(count)]
    gates, nets = logic(names, cells)
    write_chip([f"{name} ram" for name in names] + gates, more=nets, **keywords)


def named(result, kind):
    return {name for w in result["warnings"] if w["kind"] == kind for name in w["blocks"]}


def touches(block, left, bottom, right, top):
    x, y = block["x"], block["y"]
    return x < right and left < x + block["width"] and y < top and bottom < y + block["height"]


@pytest.mark.parametrize(
    "floor, gap",
    [
        (rows(0, 0, 200, 80) + rows(0, 80, 90, 160), (90, 80, 200, 160)),
        (rows(0, 0, 200, 60) + rows(0, 100, 200, 160), (0, 60, 200, 100)),
        (rows(0, 0, 80, 160) + rows(120, 0, 200, 160), (80, 0, 120, 160)),
        (rows(0, 60, 200, 160) + rows(0, 0, 200, 20, "io"), (0, 0, 200, 60)),
    ],
)
def test_macros_stay_on_the_rows(quoin, floor, gap):
    rams(12, floor=floor)
    assert not any(touches(block, *gap) for block in quoin.result(*PLACE)["blocks"])


def test_a_gap_that_was_cut_for_a_macro_is_core(quoin):
    floor = (
        rows(0, 0, 200, 40) + rows(0, 40, 38, 64) + rows(72, 40, 200, 64) + rows(0, 64, 200, 160)
    )
    write_chip(["a ram + PLACED ( 40000 42000 ) N"], floor=floor)
    assert quoin.result(*CHECK)["legal"]
    Path("p.pl").write_text("a 120 100\n")
    moved = quoin.result("check", "in.def", "p.pl", "--lef", "in.lef")
    assert "rows" in [warning["kind"] for warning in moved["warnings"]]


def test_a_macro_in_a_notch_of_the_rows_is_a_violation(quoin):
    macros = ["a ram + PLACED ( 0 0 ) N", "b ram + PLACED ( 150000 120000 ) N"]
    write_chip(macros, floor=rows(0, 0, 200, 80) + rows(0, 80, 90, 160))
    assert "'b' overlaps a part of the core with no rows" in quoin(*CHECK, status=1).stdout


@pytest.mark.parametrize(
    "count, cells, options, rules, held",
    [
        (8, 40, ("--min-channel", 9), "", set()),
        (42, 2, (), "", set()),
        (8, 40, (), '<boundary blocks="m1 m2" side="top"/>', {"m1", "m2"}),
        (
            8,
            40,
            (),
            '<align blocks="m1 m2" edge="left"/><distance blocks="m3 m4" max="50"/>',
            set(),
        ),
    ],
)
def test_pins_are_on_tracks_unless_a_rule_holds_their_macro(
    quoin, count, cells, options, rules, held
):
    rams(count, cells, die=(184, 148))
    Path("c.xml").write_text(f"<constraints>{rules}</constraints>")
    assert named(quoin.result(*PLACE, "--constraints", "c.xml", *options), "tracks") <= held


def test_fixed_macros_that_overlap_are_illegal_until_they_may_move(quoin):
    write_chip(["a ram + FIXED ( 9000 9000 ) N", "b ram + FIXED ( 20000 20000 ) N"])
    quoin(*CHECK, status=1)
    quoin("legalize", *CHECK[1:], "-o", "o.def", status=1)
    assert quoin.result("legalize", *CHECK[1:], "--move-fixed", "-o", "o.def")["movement"] > 0
    quoin("check", "o.def", "o.def", "--lef", "in.lef")
    edit("in.def", "b ram + FIXED", "b ram + COVER")
    assert named(quoin.result(*CHECK), "overlap") == {"a", "b"}


def test_macros_nest_in_an_l_shaped_one(quoin):
    outline = "OBS LAYER shape ; POLYGON 0 0 200 0 200 40 40 40 40 160 0 160 ; END"
    masters = [master("ell", 200, 160, pins=0, more=outline), master("ram", 30, 20)]
    write_chip(["e ell + FIXED ( 0 0 ) FN", "a ram + PLACED ( 20000 60000 ) N"], masters)
    quoin(*CHECK)
    placed = quoin.result(*PLACE)["blocks"][1]
    assert not touches(placed, 160, 0, 200, 160) and not touches(placed, 0, 0, 200, 40)
    edit("in.def", "( 0 0 ) FN", "( 0 0 ) N")
    assert "overlap by 20 x 20" in quoin(*CHECK, status=1).stdout


def test_tall_and_chosen_masters_are_macros(quoin):
    masters = [master("tall", 30, 40, "CORE"), master("flop", 9, 8, "CORE")]
    write_chip(
        ["a tall", "b flop", "c corner"], [*masters, master("corner", 40, 40, "ENDCAP TOPLEFT")]
    )
    assert [block["name"] for block in quoin.result(*PLACE)["blocks"]] == ["a"]
    assert len(quoin.result(*PLACE, "--macro", "fl*")["blocks"]) == 2
    assert "did you mean 'flop'" in quoin.refusal(*PLACE, "--macro", "flip")


def test_a_halo_with_a_width_and_a_height_is_written_for_fixed_macros_too(quoin):
    write_chip(["a ram + FIXED ( 50000 50000 ) N", "b ram"])
    quoin(*PLACE, "--halo", "3x1.5", "-o", "o.def")
    assert Path("o.def").read_text().count("HALO 3000 1500 3000 1500") == 2


@pytest.mark.parametrize(
    "second, kind, blocks",
    [
        ("b ram + PLACED ( 81000 50050 ) N", "pin-access", {"a", "b"}),
        ("b ram + PLACED ( 50000 73150 ) N", "narrow-channel", {"a", "b"}),
        ("b ram + FIXED ( 120001 100100 ) N", "off-grid", {"b"}),
        ("b odd + PLACED ( 120000 100100 ) N", "off-grid", {"b"}),
    ],
)
def test_warnings_name_their_macros_and_fail_a_strict_run(quoin, second, kind, blocks):
    masters = [master("ram", 30, 20, pins=20), master("odd", 30.002, 20)]
    write_chip(["a ram + PLACED ( 50000 50050 ) N", second], masters)
    assert named(quoin.result(*CHECK), kind) == blocks
    assert "--strict allows none" in quoin.refusal(*CHECK, "--strict", status=1)


def test_the_first_candidate_of_a_chip_is_the_best(quoin):
    rams(6)
    result = quoin.result(*PLACE, "--candidates", 3)
    costs = [sum(one["cost"].values()) for one in result["candidates"]]
    assert len(costs) > 1 and costs == sorted(costs)
    assert result["candidates"][0]["routed_length"] == result["routed_length"]


TWO = ["a ram + PLACED ( 0 0 ) N", "b ram + PLACED ( 60000 40000 ) N"]


@pytest.mark.parametrize(
    "port",
    [
        "+ LAYER up ( 9000 19000 ) ( 11000 21000 ) + FIXED ( 100100 51000 ) S",
        "+ PORT + POLYGON up ( 0 0 ) ( 0 200 ) ( 200 * ) + PLACED ( 90000 30900 ) N"
        " + PORT + LAYER up ( 0 0 ) ( 9 9 ) + PLACED ( 0 0 ) N",
    ],
)
def test_an_io_pin_lies_at_its_shape(quoin, port):
    nets = section("NETS", ["p ( PIN p ) ( a d[0] )"])
    write_chip(TWO, more=section("PINS", [f"p + NET p {port}"]) + nets)
    assert quoin.result(*CHECK)["hpwl"] == 120


@pytest.mark.parametrize(
    "path, old, new",
    [
        ("in.def", "( a d[0] ) ( b d[0] )", "( * d[0] )"),
        ("in.def", "DIEAREA", 'HISTORY run #3, the "odd one ;\nDIEAREA'),
        ("in.def", " STEP 1000 0", ""),
        ("in.lef", "MACRO ram", "MACRO unused CLASS BLOCK ; END unused\nMACRO ram"),
        ("in.lef", "MACRO ram", "NONDEFAULTRULE w LAYER up WIDTH 1 ; END up END\nMACRO ram"),
        ("in.lef", "MACRO ram", "NONDEFAULTRULE w LAYER up WIDTH 1 ; END up END w\nMACRO ram"),
        ("in.lef", "d[0]", "d<0>"),
        ("in.def", "d[0]", "d<0>"),
    ],
)
def test_other_ways_to_write_the_same_chip(quoin, path, old, new):
    write_chip(TWO, more=section("NETS", ["n ( a d[0] ) ( b d[0] )"]))
    edit(path, old, new)
    if "<" in new:
        edit(path, "VERSION 5.8 ;", 'VERSION 5.8 ; BUSBITCHARS "<>" ;')
    assert quoin(*CHECK).stderr == ""
    result = quoin.result(*CHECK)
    assert (result["hpwl"], result["outline"]["width"]) == (100, 200)


def test_a_used_master_needs_a_size(quoin):
    write_chip(TWO, ["MACRO ram CLASS BLOCK ; END ram\n"])
    assert quoin.refusal(*CHECK) == "in.lef:9: error: macro 'ram' has no SIZE"


def test_a_def_with_no_die_can_be_described_but_not_placed(quoin):
    write_chip(TWO, floor="")
    edit("in.def", "DIEAREA", "# DIEAREA")
    assert "2 blocks" in quoin("info", *FILES).stdout
    quoin("convert", *FILES, *(f"--output=o.{kind}" for kind in ("def", "svg", "html", "json")))
    assert Path("o.def").read_text() == Path("in.def").read_text()
    assert "neither DIEAREA nor rows" in quoin.refusal(*PLACE)


def test_yal_says_what_is_wrong_with_a_library_and_with_repeated_pins(quoin):
    module = "MODULE m; TYPE GENERAL; DIMENSIONS 0 0 0 9 9 9 9 0;\nIOLIST; "
    module += "a B 0 1; a B 9 1; b B 0 2; b B 9 2; ENDIOLIST; ENDMODULE;\n"
    Path("a.yal").write_text(module)
    assert "a library" in quoin.refusal("info", "a.yal")
    parent = "MODULE t; TYPE PARENT; NETWORK; i m x y z; ENDNETWORK; ENDMODULE;\n"
    Path("a.yal").write_text(module + parent)
    assert "repeated pin names, such as 'a'" in quoin.refusal("info", "a.yal")


def test_weights_may_use_parquet_s_names_for_unnamed_nets(quoin):
    square = "hardrectilinear 4 (0, 0) (0, 2) (2, 2) (2, 0)"
    Path("t.blocks").write_text(f"a {square}\nb {square}\n")
    Path("t.nets").write_text("NetDegree : 2 first\na B\nb B\nNetDegree : 2\na B\nb B\n")
    Path("t.wts").write_text("N1 7\n")
    Path("p.pl").write_text("a 0 0\nb 2 0\n")
    assert quoin.result("check", "t.blocks", "p.pl")["hpwl"] == 2 + 7 * 2
