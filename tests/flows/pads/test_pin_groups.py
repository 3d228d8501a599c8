"""Pins for blocks that others will abut: groups, and mirrored pairs."""

import json
import random
import re
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest

from bench.growth import JOBS
from tests.flows.chips.test_floor_objects import QUICK, RULES, small_chip, write_rules
from tests.support.small_chips import FILES

JOB = (*FILES, *RULES, *QUICK, "--place-pins")


@pytest.mark.parametrize("seed", range(12))
def test_groups_lie_side_by_side_and_pairs_straight_across(quoin, seed):
    draw = random.Random(seed)
    small_chip()
    names = draw.sample([f"p{n}" for n in range(30)], 30)
    first, second, group = names[:6], names[6:12], names[draw.choice([0, 6, 12]) :][:5]
    side = draw.choice(["left", "right", "top", "bottom"])
    write_rules(
        f'<pin-group names="{" ".join(group)}" ordered="true"/>',
        f'<mirror-pins first="{" ".join(first)}" second="{" ".join(second)}"/>',
        f'<pins names="{" ".join(draw.choice([first, second, names[20:]]))}" side="{side}"/>',
    )
    result = quoin.result("place", *JOB, "--seed", seed)
    pins = {pin["name"]: (pin["x"], pin["y"]) for pin in result["pins"]}
    ((x, y),) = {
        (round(after[0] - before[0], 3), round(after[1] - before[1], 3))
        for before, after in pairwise(map(pins.get, group))
    }
    assert min(x, y) == 0 < max(x, y) < 2
    for a, b in zip(first, second, strict=True):
        apart = tuple(abs(p - q) for p, q in zip(pins[a], pins[b], strict=True))
        assert apart in ((result["width"], 0), (0, result["height"]))


@pytest.mark.parametrize(
    "rule", ['pin-group names="b[*]"', 'mirror-pins first="b[5:0]" second="b[11:6]"']
)
def test_check_finds_a_pin_that_has_strayed_and_legalize_brings_it_back(quoin, rule):
    small_chip()
    write_rules(f"<{rule}/>", '<pins names="p0" side="left"/>', '<pins names="p1" side="top"/>')
    result = quoin.result("place", *JOB)
    pins = {pin["name"]: pin for pin in result["pins"]}
    stray = pins["p1" if pins["b[3]"]["x"] in (0, result["width"]) else "p0"]
    stray["name"], pins["b[3]"]["name"] = "b[3]", stray["name"]
    Path("a.json").write_text(json.dumps(result))
    given = (FILES[0], "a.json", *FILES[1:], *RULES)
    kinds = {found["kind"] for found in quoin.result("check", *given, status=1)["violations"]}
    assert rule.split()[0] in kinds and quoin.result("legalize", *given)["legal"]


@pytest.mark.parametrize(
    ("rules", "status", "cause"),
    [
        (['<mirror-pins first="b[*]" second="p1"/>'], 2, "r.xml:2: error: 'first' has 12 pins"),
        (['<mirror-pins first="p1 p2" second="p2 p3"/>'], 1, "'p2' is mirrored twice"),
        (['<pin-group names="p1 p2"/>', '<pin-group names="p2 p3"/>'], 1, "r.xml:2 and r.xml:3"),
    ],
)
def test_rules_that_cannot_hold_are_named(quoin, rules, status, cause):
    small_chip()
    write_rules(*rules)
    assert cause in quoin.refusal("place", *JOB, status=status)


def test_they_are_taken_from_openroad(openroad):
    script = """read_lef examples/timing/cells.lef
set design [open a.v w]
puts $design "module top (a, b, c, d, e); input a, b, c, d, e; endmodule"
close $design
read_verilog a.v
link_design top
initialize_floorplan -die_area {0 0 50 50} -core_area {4 4 44 44} -site core
package require quoin
set_io_pin_constraint -group -order -pin_names {b a}
set_io_pin_constraint -mirrored_pins {c d}
set_io_pin_constraint -pin_names e -region top:*
quoin::host::write_rules rules.xml
"""
    openroad(script)
    rules = Path("rules.xml").read_text()
    assert '<mirror-pins first="c" second="d"/>' in rules and 'names="e" side="top"' in rules
    assert re.search(r'<pin-group names="(b a|a b)" ordered="true"/>', rules)


def test_twenty_thousand_pins_in_groups_take_little_memory(quoin):
    job = JOBS["`pin-group`, 2,000 pins"](Path(), 10)
    capped = ["prlimit", f"--data={1 << 30}", quoin.program, *job, "--effort=1", "--threads=1"]
    subprocess.run(list(map(str, [*capped, "-o", "o.json"])), check=True)
    assert len(json.loads(Path("o.json").read_text())["pins"]) == 20_001
