"""The pad ring: closed, ordered, held by rules, checked and handed over."""

import json
import random
import re
from itertools import pairwise
from pathlib import Path

import pytest

from tests.support.pad_chips import (
    AXES,
    CHIP,
    LEFS,
    PADS,
    QUICK,
    READ,
    WIDTH,
    along,
    pinout,
    write_chip,
    write_rules,
)
from tests.support.small_chips import edit

JOINED = """connect_by_abutment
set nets {}
set count 0
foreach inst [[ord::get_db_block] getInsts] {
  if {[string match ram [[$inst getMaster] getName]] || [[$inst getMaster] isCore]} continue
  incr count
  foreach pin {VDD VSS} { dict set nets [[[$inst findITerm $pin] getNet] getName] 1 }
}
puts "= [dict size $nets] $count [[[ord::get_db_block] findBTerm {d[0]}] getFirstPinLocation]"
"""


@pytest.mark.parametrize("is_upside_down", [False, True])
def test_openroad_joins_the_ring_of_the_def_and_of_the_script(quoin, openroad, is_upside_down):
    write_chip()
    if is_upside_down:
        flipped = re.sub(
            r"RECT (\d+) (\d+) (\d+) (\d+)",
            lambda r: f"RECT {r[1]} {100 - int(r[4])} {r[3]} {100 - int(r[2])}",
            Path(PADS).read_text(),
        )
        Path(PADS).write_text(flipped)
    quoin("place", *CHIP, *QUICK, "--pad-offset", 10.5, "-o", "a.def", "-o", "a.tcl")
    linked = f"{READ}read_verilog chip.v\nlink_design chip\nsource a.tcl\nsource a.tcl\n"
    from_def, from_script = openroad(f"{READ}read_def a.def\n{JOINED}", linked + JOINED)
    assert from_def == from_script and from_def[0] == "2"
    assert quoin.result("check", "a.def", "a.def", *LEFS)["legal"]


@pytest.mark.parametrize("seed", range(20))
def test_rules_that_can_hold_do(quoin, seed):
    """The rules are drawn from a ring that exists, so they can all be met."""
    draw = random.Random(seed)
    write_chip(draw.randint(2, 5), draw.randint(2, 4))
    known = pinout(quoin, *CHIP)
    names = dict(zip(known, draw.sample(list(known), len(known)), strict=True))
    wanted = []
    for _ in range(draw.randint(1, 6)):
        side = draw.choice(list(AXES))
        rows = sorted((row for row in known.values() if row["side"] == side), key=along)
        rows = [row for row in rows if draw.random() < 0.6] or rows[:1]
        low, high = along(rows[0]) - draw.randint(0, 60), along(rows[-1]) + draw.randint(40, 99)
        span = draw.choice([(low, high), (0, 700)])
        wanted.append(([names[row["instance"]] for row in rows], side, *span, draw.random() < 0.5))
    rules = (
        f'<pads names="{" ".join(pads)}" side="{side}" from="{low}" to="{high}"'
        f' ordered="{str(is_ordered).lower()}"/>'
        for pads, side, low, high, is_ordered in wanted
    )
    found = pinout(quoin, *CHIP, *write_rules(*rules))
    for pads, side, low, high, is_ordered in wanted:
        places = [along(found[pad]) for pad in pads]
        assert {found[pad]["side"] for pad in pads} == {side}
        assert low <= min(places) and max(places) + WIDTH <= high
        assert not is_ordered or places == sorted(places)


def test_a_free_order_beats_the_alphabet_and_supplies_are_spread(quoin):
    write_chip()
    rows = list(pinout(quoin, *CHIP, "-o", "free.json").values())
    turns = [int(row["number"]) for row in rows if row["instance"].startswith("rail")]
    assert all(4 <= after - before <= 6 for before, after in pairwise(turns))
    assert [row["master"] for row in rows if not row["port"]] in (
        ["pad_vdd", "pad_vss"] * 2,
        ["pad_vss", "pad_vdd"] * 2,
    )
    names = sorted(row["instance"] for row in rows if row["port"])
    rules = (
        f'<pads names="{" ".join(names[4 * n : 4 * n + 4])}" side="{side}" ordered="true"/>'
        for n, side in enumerate(("left", "top", "bottom", "right"))
    )
    in_order = quoin.result("place", *CHIP, *QUICK, *write_rules(*rules))
    assert json.loads(Path("free.json").read_text())["hpwl"] < 0.8 * in_order["hpwl"]


@pytest.mark.parametrize(("memories", "utilization", "limit"), [(8, 60, "ring"), (2, 3, "core")])
def test_the_summary_says_what_sized_the_die(quoin, memories, utilization, limit):
    write_chip(memories)
    report = quoin("place", "chip.v", *LEFS, "--utilization", utilization, *QUICK).stdout
    assert f"as the {limit} needs" in report


def test_pads_that_are_deeper_than_the_corner_keep_clear_of_each_other(quoin):
    write_chip(8)
    edit(PADS, "INPUT ; SIZE 40 BY 100", "INPUT ; SIZE 40 BY 113")
    edit(PADS, "OUTPUT ; SIZE 40 BY 100", "OUTPUT ; SIZE 45 BY 107")
    assert quoin.result("place", "chip.v", *LEFS, "--utilization", 60, *QUICK)["legal"]


def test_the_netlists_own_corners_are_used(quoin):
    write_chip()
    edit("chip.v", "endmodule", "corner c0 (), c1 (), c2 (), c3 ();\nendmodule")
    assert "warning" not in quoin("place", *CHIP, *QUICK, "-o", "a.def").stderr
    corners = re.findall(r"- (\S+) corner .*FIXED", Path("a.def").read_text())
    assert corners == ["c0", "c1", "c2", "c3"]
    assert quoin.result("check", "chip.v", "a.def", *CHIP[1:])["legal"]


def test_the_die_grows_for_a_side_that_a_rule_fills(quoin):
    write_chip()
    rules = write_rules('<pads names="d_* q_*" side="top"/>')
    result = quoin.result("place", "chip.v", *LEFS, "--utilization", 50, *rules, *QUICK)
    assert result["width"] == 16 * WIDTH + 200 > result["height"]


@pytest.mark.parametrize(
    ("options", "rule", "change", "cause"),
    [
        (("--die", "390x390"), "", None, "need 40 more than the ring has"),
        (("--die", "700x600", "--margin", 90), "", None, "no room around the core by 10"),
        (CHIP[5:], 'names="d_pad?" side="top" to="400"', None, "need 20 more than their span"),
        (CHIP[5:], "", ("ENDCAP BOTTOMLEFT", "ENDCAP PRE"), "no LEF has a corner"),
        (CHIP[5:], "", ("INPUT ; SIZE 40", "INPUT ; SIZE 40.5"), "a gap of 0.5 is left"),
    ],
)
def test_a_ring_that_cannot_be_says_by_how_much(quoin, options, rule, change, cause):
    write_chip()
    if change:
        edit(PADS, *change)
    rules = write_rules(f"<pads {rule}/>" if rule else "")
    assert cause in quoin.refusal("place", "chip.v", *LEFS, *options, *rules, *QUICK, status=1)


@pytest.mark.parametrize(
    ("pattern", "new", "cause"),
    [
        (r"(IO_FILL_\S+ filler20 .*?FIXED \( )\d+ \d+", r"\g<1>300000 300000", "is open by 20"),
        (r"(SOUTH_WEST_INST corner .*?\)) N", r"\1 S", "must stand N"),
        (r"(pad_\w+ \+ FIXED \( \d+ 0 \)) N", r"\1 FS", "on the bottom it must stand N"),
        (r"(SPECIAL .*? FIXED \( )\d+ \d+", r"\g<1>350000 300000", "is not on its pad"),
    ],
)
def test_check_finds_a_broken_ring(quoin, pattern, new, cause):
    write_chip()
    quoin("place", *CHIP, *QUICK, "-o", "a.def")
    Path("b.def").write_text(re.sub(pattern, new, Path("a.def").read_text(), count=1))
    for job in (("b.def", "b.def", *LEFS), ("chip.v", "b.def", *CHIP[1:])):
        assert cause in str(quoin.result("check", *job, status=1)["violations"])


def test_pads_that_a_def_places_stay_and_the_ring_closes_around_them(quoin):
    write_chip()
    quoin("convert", *CHIP, "--margin", 150, "-o", "in.def")
    edit("in.def", "- d_pad3 pad_in", "- d_pad3 pad_in + FIXED ( 333000 20000 ) N")
    rows = pinout(quoin, "in.def", *LEFS, "-o", "a.def")
    assert (rows["d_pad3"]["x"], rows["d_pad3"]["y"]) == ("333", "20")
    assert {row["x"] for row in rows.values() if row["side"] == "left"} == {"20"}
    assert quoin.result("check", "a.def", "a.def", *LEFS)["legal"]


def test_a_result_and_a_lock_keep_the_ring_and_legalize_mends_it(quoin):
    write_chip()
    outputs = ("-o", "lock.xml", "-o", "a.svg", "-o", "a.json", "--export=librelane=l.json")
    pads = quoin.result("place", *CHIP, *QUICK, *outputs)["pads"]
    assert quoin.result("legalize", "chip.v", "a.json", *CHIP[1:])["pads"] == pads
    again = quoin.result("place", *CHIP, *QUICK, "--constraints", "lock.xml", "--seed", 2)
    assert again["pads"] == pads and all(pad["name"] in Path("a.svg").read_text() for pad in pads)
    south = json.loads(Path("l.json").read_text())["PAD_SOUTH"]
    assert south == [pad["name"] for pad in pads if pad["y"] == 0]
    Path("b.json").write_text(json.dumps(again | {"pads": pads[1:]}))
    assert "has no place" in str(quoin.result("check", "chip.v", "b.json", *CHIP[1:], status=1))
    assert len(quoin.result("legalize", "chip.v", "b.json", *CHIP[1:])["pads"]) == len(pads)
