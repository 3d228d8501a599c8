"""Macros that keep apart, and logos and seal rings outside the core."""

import math
import random
from pathlib import Path

import pytest

from tests.support.findings import messages
from tests.support.pad_chips import CHIP, QUICK, READ, write_chip, write_rules
from tests.support.small_chips import edit

SOC = "examples/soc/soc.blocks"


def nearest(result, name):
    blocks = {block["name"]: block for block in result["blocks"]}
    own = blocks.pop(name)

    def gap(other, low, size):
        return max(0, own[low] - other[low] - other[size], other[low] - own[low] - own[size])

    return min(
        math.hypot(gap(one, "x", "width"), gap(one, "y", "height")) for one in blocks.values()
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("is_chip", [True, False])
def test_blocks_keep_apart(quoin, is_chip, seed):
    write_chip()
    job, name = ((*CHIP[:6], "800x700", "--halo", 2), "m1") if is_chip else ((SOC,), "pll")
    least = random.Random(seed).randint(40, 120)
    rules = write_rules(f'<apart first="{name}" second="*" min="{least}"/>')
    assert nearest(quoin.result("place", *job, *QUICK, *rules, "--seed", seed), name) >= least

    together = f'<cluster blocks="{name} {"m2" if is_chip else "cpu0"}"/>'
    Path("near.xml").write_text(f"<constraints>{together}</constraints>")
    quoin("place", *job, *QUICK, "--constraints=near.xml", "-o", "near.json")
    assert (
        "too near"
        in messages(quoin.result("check", *job, "near.json", *rules, status=1), "apart")[0]
    )
    assert nearest(quoin.result("legalize", *job, "near.json", *rules), name) >= least


def test_a_distance_that_has_no_room_is_a_conflict(quoin):
    write_chip()
    rules = write_rules('<apart first="m0" second="m1" min="900"/>')
    assert "r.xml:2: error: blocks 'm0' and 'm1' have no room" in quoin.refusal(
        "place", *CHIP, *rules, status=1
    )


def write_marks(kind):
    edges = ("0 0 700 3", "0 597 700 600", "0 0 3 600", "697 0 700 600")
    seal = "".join(f"RECT {edge} ; " for edge in edges)
    Path("marks.lef").write_text(
        f"MACRO logo CLASS {kind} ; SIZE 20 BY 10 ; OBS LAYER m4 ; RECT 0 0 20 10 ; END END logo\n"
        f"MACRO seal CLASS COVER ; SIZE 700 BY 600 ; OBS LAYER m1 ; {seal}END END seal\n"
    )
    write_chip(2)
    edit("chip.v", "endmodule", "logo u_logo ();\nseal u_seal ();\nendmodule")
    return (*CHIP, "--lef=marks.lef", "--pad-offset=30")


def fixed(x, y):
    return write_rules(
        f'<fixed blocks="u_logo" x="{x}" y="{y}" outside-core="true"/>',
        '<fixed blocks="u_seal" x="0" y="0" outside-core="true"/>',
    )


@pytest.mark.parametrize("kind", ["BLOCK", "COVER"])
def test_a_logo_and_a_seal_ring_lie_outside_the_core(quoin, openroad, kind):
    job = write_marks(kind)
    outputs = ("-o", "a.def", "-o", "a.tcl", "-o", "a.json", "-o", "lock.xml")
    first = quoin.result("place", *job, *QUICK, *fixed(4, 4), *outputs)
    assert first["warnings"] == []
    for again in (("--constraints=lock.xml",), (*fixed(4, 4), "--from=a.json")):
        assert quoin.result("place", *job, *QUICK, *again)["blocks"] == first["blocks"]
    show = """foreach name {u_logo u_seal} {
      set inst [[ord::get_db_block] findInst $name]
      puts "= [$inst isFixed] [$inst getLocation]"
    }"""
    read = f"{READ}read_lef marks.lef\n"
    linked = f"{read}read_verilog chip.v\nlink_design chip\nsource a.tcl\n"
    places = [["1", "4000", "4000"], ["1", "0", "0"]]
    assert openroad(f"{read}read_def a.def\n{show}", linked + show) == 2 * places


@pytest.mark.parametrize(
    "place, cause",
    [
        ((25, 200), "lies on the pad ring"),
        ((710, 10), "out of the die"),
        ((1, 10), "on a seal ring"),
    ],
)
def test_a_logo_needs_a_free_place(quoin, place, cause):
    done = quoin("place", *write_marks("BLOCK"), *QUICK, *fixed(*place), status=1)
    assert cause in done.stdout + done.stderr
