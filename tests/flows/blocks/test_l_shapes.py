"""Soft blocks that may take an L shape."""

import json
from itertools import combinations
from pathlib import Path

import pytest

JOB = ("l.blocks", "--constraints", "c.xml")
# In 100 x 100 they fit only with an L.
CROWDED = {"ram": (60, 60), "logic": 6400}


def write_job(blocks, rules, outline=(100, 100)):
    """A block is a size if it is hard, and an area if it is soft."""
    lines = ["UCSC blocks 1.0"]
    for name, size in blocks.items():
        if isinstance(size, tuple):
            width, height = size
            corners = f"(0, 0) (0, {height}) ({width}, {height}) ({width}, 0)"
            lines.append(f"{name} hardrectilinear 4 {corners}")
        else:
            lines.append(f"{name} softrectangular {size} 0.5 2")
    Path("l.blocks").write_text("\n".join(lines) + "\n")
    frame = '<outline width="{}" height="{}"/>'.format(*outline)
    Path("c.xml").write_text(f"<constraints>\n{frame}\n{rules}\n</constraints>\n")


def shared_area(one, other):
    area = 1
    for low, size in (("x", "width"), ("y", "height")):
        high = min(box[low] + box[size] for box in (one, other))
        area *= max(0, high - max(one[low], other[low]))
    return area


def signed_parts(block):
    return [(1, block), *([(-1, block["notch"])] if "notch" in block else [])]


def overlap(one, other):
    return sum(
        a * b * shared_area(first, second)
        for a, first in signed_parts(one)
        for b, second in signed_parts(other)
    )


CASES = {
    "around a block": (CROWDED, "", (100, 100)),
    "around a blockage": (
        {"logic": 6000},
        '<blockage x="0" y="40" width="60" height="60"/>',
        (100, 100),
    ),
    "with a halo": (
        {"ram": (60, 60), "logic": 5000},
        '<halo blocks="*" left="1" bottom="2" top="1"/>',
        (100, 100),
    ),
    "two among others": (
        {"ram": (60, 60), "rom": (60, 60), "pll": (10, 10), "logic": 6000, "lsu": 5800},
        '<fixed blocks="ram" x="0" y="0"/><fixed blocks="rom" x="140" y="40"/>',
        (200, 100),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_blocks_bend_where_rectangles_do_not_fit(quoin, case):
    blocks, rules, outline = CASES[case]
    write_job(blocks, rules + '<l-shape blocks="*"/>', outline)
    result = quoin.result("place", *JOB, "-o", "bent.json")
    assert result["legal"] and any("notch" in block for block in result["blocks"])
    for block in result["blocks"]:
        if not isinstance(area := blocks[block["name"]], tuple):
            assert area - 1e-6 <= overlap(block, block) <= 1.01 * area
    assert all(abs(overlap(*pair)) < 1e-6 for pair in combinations(result["blocks"], 2))
    for command in ("check", "legalize"):
        again = quoin.result(command, "l.blocks", "bent.json", *JOB[1:])
        assert again["legal"] and again["blocks"] == result["blocks"]


def test_a_locked_result_is_found_again(quoin):
    write_job(CROWDED, '<l-shape blocks="logic"/>')
    first = quoin.result("place", *JOB, "-o", "locked.xml")
    again = quoin.result("place", "l.blocks", "--constraints", "locked.xml")
    assert [block.get("notch") for block in again["blocks"]] == [
        block.get("notch") for block in first["blocks"]
    ]


def test_the_rule_is_there_in_tcl(tcl):
    write_job(CROWDED, "")
    printed = tcl("""quoin::read_design l.blocks
        quoin::set_l_shape logic
        puts [dict exists [lindex [dict get [quoin::place -outline 100x100] blocks] 1] notch]""")
    assert printed == "1\n"


def test_blocks_stay_rectangles_where_those_fit(quoin):
    write_job({"ram": (30, 30), "logic": 4000}, '<l-shape blocks="logic"/>')
    result = quoin.result("place", *JOB)
    assert result["legal"] and not any("notch" in block for block in result["blocks"])


def test_the_outputs_have_the_shape(quoin):
    write_job(CROWDED, '<l-shape blocks="logic"/>')
    quoin("place", *JOB, "-o", "o.def", "-o", "o.svg")
    assert Path("o.lef").read_text().split("LAYER OVERLAP ;")[1].split("END")[0].count("RECT") == 2
    assert Path("o.svg").read_text().count('class="part"') == 2


@pytest.mark.parametrize(
    "rule, notch, cause",
    [
        ("", (0, 0, 60, 60), "no l-shape rule"),
        ('<l-shape blocks="logic"/>', (0, 0, 61, 60), "needs an area of 6400"),
        ('<l-shape blocks="logic"/>', (0, 20, 60, 60), "not one of its corners"),
        ('<l-shape blocks="logic"/>', (40, 40, 60, 60), "overlap"),
    ],
)
def test_a_wrong_notch_is_a_violation(quoin, rule, notch, cause):
    write_job(CROWDED, rule)
    logic = {"name": "logic", "x": 0, "y": 0, "width": 100, "height": 100}
    logic["notch"] = dict(zip(("x", "y", "width", "height"), notch, strict=True))
    Path("p.json").write_text(json.dumps({"blocks": [{"name": "ram", "x": 0, "y": 0}, logic]}))
    result = quoin.result("check", "l.blocks", "p.json", *JOB[1:], status=1)
    assert any(cause in violation["message"] for violation in result["violations"])


def test_the_rule_needs_a_soft_block(quoin):
    write_job({"ram": (60, 60), "logic": 3000}, '<l-shape blocks="ram"/>')
    assert "c.xml:3" in quoin.refusal("place", *JOB)
