"""Blocks that are no rectangles are placed and checked by their true shapes."""

import json
from collections import Counter
from pathlib import Path

import pytest

from tests.support.small_chips import FILES, master, write_chip

# Rows from the bottom. The pieces' boxes cannot fit.
TILING = ["uuuaaa", "utubba", "tttbca", "deebcc", "ddeeee"]
UNIT = 7


def piece(name):
    rows = [row for row in TILING if name in row]
    left = min(row.index(name) for row in rows)
    return "/".join(row[left:].replace(name, "#") for row in rows)


PIECES = {name: piece(name) for name in "utabcde"}


def squares(picture):
    rows = picture.split("/")
    return {(x, y) for y, row in enumerate(rows) for x, mark in enumerate(row) if mark == "#"}


def corners(picture):
    edges = set()
    for x, y in squares(picture):
        around = [(x, y), (x, y + 1), (x + 1, y + 1), (x + 1, y), (x, y)]
        edges |= set(zip(around, around[1:], strict=False))
    following = {start: end for start, end in edges if (end, start) not in edges}
    path = [min(following)]
    while following[path[-1]] != path[0]:
        path.append(following[path[-1]])
    return [(x * UNIT, y * UNIT) for x, y in path]


def write_pieces(pieces):
    lines = (
        f"{name} hardrectilinear {len(corners(picture))} {' '.join(map(str, corners(picture)))}\n"
        for name, picture in pieces.items()
    )
    Path("p.blocks").write_text("".join(lines))
    Path("p.nets").write_text("NetDegree : 2\n" + "\n".join(list(pieces)[:2]))


def covered(block, picture):
    """The unit squares under a placed block, worked out without the program."""
    cells = squares(picture)
    for _ in range("NWSE".index(block["orient"][-1])):
        cells = {(-y, x) for x, y in cells}
    if block["orient"].startswith("F"):
        cells = {(-x, y) for x, y in cells}
    left, bottom = map(min, zip(*cells, strict=True))
    return [(block["x"] + UNIT * (x - left), block["y"] + UNIT * (y - bottom)) for x, y in cells]


@pytest.mark.parametrize("objective", ["area", "wirelength"])
def test_pieces_tile_a_box_that_their_boxes_cannot_fit(quoin, objective):
    write_pieces(PIECES)
    job = ("p.blocks", "--outline", "42x35")
    result = quoin.result("place", *job, "--objective", objective, "-o", "p.pl")
    used = Counter(at for block in result["blocks"] for at in covered(block, PIECES[block["name"]]))
    assert used == {(UNIT * x, UNIT * y): 1 for x in range(6) for y in range(5)}
    assert result["density_percent"] == 100
    assert quoin.result("check", "p.blocks", "p.pl", *job[1:])["legal"]


@pytest.mark.parametrize("x, status", [(7, 0), (6, 1)])
def test_the_checker_allows_the_notch_and_no_more(quoin, x, status):
    write_pieces({"u": "###/#.#", "dot": "#"})
    blocks = [{"name": "u", "x": 0, "y": 0}, {"name": "dot", "x": x, "y": 7}]
    Path("p.json").write_text(json.dumps({"blocks": blocks}))
    violations = quoin.result("check", "p.blocks", "p.json", status=status)["violations"]
    assert [each["kind"] for each in violations] == ["overlap"] * status


def test_a_packer_of_rectangles_takes_the_boxes(quoin):
    write_pieces({"u": "###/#.#", "dot": "#"})
    assert quoin.result("place", "p.blocks", "--objective", "area")["area"] == 6 * UNIT**2
    boxed = quoin.result("place", "p.blocks", "--placer", "a0")
    assert boxed["area"] > 6 * UNIT**2 and not boxed["optimal"]


def test_a_written_lef_keeps_the_outlines(quoin):
    write_pieces(PIECES)
    quoin("place", "p.blocks", "--outline", "42x35", "-o", "p.def")
    assert quoin.result("check", "p.def", "p.def", "--lef", "p.lef")["legal"]


def test_macros_nest_where_their_boxes_do_not_fit(quoin):
    shape = "OBS LAYER shape ; RECT 0 0 60 20 ; RECT 0 20 20 60 ; END"
    write_chip(["a ell", "b ell"], [master("ell", 60, 60, more=shape)], die=(90, 84))
    assert quoin.result("place", *FILES, "--effort", 2)["legal"]
