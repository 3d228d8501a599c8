"""Metal counts wherever it lies: beyond a master's SIZE, under I/O pins, and under the grid."""

import json
from itertools import product
from pathlib import Path

import pytest

from bench.dead_chips import faults_in_openroad, is_refused
from bench.random_chips import EXAMPLE, RandomChip
from tests.support.findings import kinds, messages
from tests.support.small_chips import FILES, edit, logic, master, section, write_chip

ORIENTATIONS = ("N", "S", "FN", "FS", "W", "E", "FW", "FE")
GATE = master("gate", 4, 4, "CORE", 2)
BODY = "LAYER across ; RECT 0 0 30 30 ;"


def write_places(*places):
    blocks = [
        {"name": f"m{n}", "x": x, "y": y, "orient": orient}
        for n, (x, y, orient) in enumerate(places)
    ]
    Path("p.json").write_text(json.dumps({"blocks": blocks}))
    return "check", FILES[0], "p.json", *FILES[1:]


def write_macros(count, beyond, **more):
    ram = master("ram", 30, 30, more=f"OBS {BODY} {beyond} END").replace("X Y", "X Y R90")
    write_chip([f"m{n} ram" for n in range(count)], [ram, GATE], **more)


def test_the_public_case_is_kept_apart_and_its_master_is_named(quoin, cases, nangate):
    folder = cases / "metal-outside-size"
    job = (folder / "in.v", *nangate, f"--lef={folder}/in.lef", "--die=150x130", "--halo=2")
    result = quoin.result("place", *job, "--effort=1")
    assert "the metal of 'rf' reaches 10.32 beyond" in messages(result, "input", "warnings")[0]

    def metal(block):
        left = block["x"] - (0 if block["orient"] in ("FN", "S") else 10.32)
        bottom = block["y"] - (0 if block["orient"] in ("FS", "S") else 6)
        return left, bottom, left + 40.72, bottom + 17.2

    for a, b in product(map(metal, result["blocks"]), repeat=2):
        assert a[0] >= 0 and a[1] >= 0 and a[2] <= 150 and a[3] <= 130
        assert a == b or any(a[n + 2] < b[n] or b[n + 2] < a[n] for n in (0, 1))
    quoin("place", *job, "--effort=1", "--strict", status=1)


@pytest.mark.parametrize("orient", ORIENTATIONS)
def test_an_overhang_turns_with_its_macro(quoin, orient):
    write_macros(2, "RECT -8 0 0 30 ;")
    beside = {"left": (45, 60), "right": (115, 60), "below": (80, 25), "above": (80, 95)}
    side = {"N": "left", "FS": "left", "S": "right", "FN": "right", "W": "below", "FW": "below"}
    for name, place in beside.items():
        away = {"left": "N", "right": "FN", "below": "W", "above": "E"}[name]
        is_hit = name == side.get(orient, "above")
        result = quoin.result(*write_places((80, 60, orient), (*place, away)), status=int(is_hit))
        assert kinds(result) == ({"short"} if is_hit else set())


@pytest.mark.parametrize(
    "beyond",
    [
        "WIDTH 4 ; PATH 0 15 -6 15 ;",
        "RECT ITERATE 0 0 1 1 DO 3 BY 2 STEP -4 5 ;",
        "POLYGON -8 0 0 0 0 9 -4 9 -4 4 -8 4 ;",
    ],
)
def test_every_kind_of_shape_counts(quoin, beyond):
    write_macros(2, beyond)
    assert kinds(quoin.result(*write_places((80, 60, "N"), (42.5, 60, "N")), status=1)) == {"short"}
    quoin(*write_places((80, 60, "N"), (41.5, 60, "N")))


def test_metal_on_another_layer_is_no_short_but_the_dies_edge_is(quoin):
    write_macros(2, "LAYER up ; RECT -8 0 0 30 ;")
    quoin(*write_places((80, 60, "N"), (49, 60, "N")))
    job = write_places((80, 60, "N"), (5, 60, "N"))
    assert "leaves the die" in messages(quoin.result(*job, status=1), "short")[0]
    assert kinds(quoin.result(*job, "--allow=short"), "waived") == {"short"}
    assert quoin.result("legalize", *job[1:])["movement"] > 0


def test_pins_of_one_net_may_meet(quoin):
    pin = "PIN link PORT LAYER up ; RECT -1 10 31 11 ; END END link"
    for nets, status in (
        (["n ( m0 link ) ( m1 link )"], 0),
        (["a ( m0 link )", "b ( m1 link )"], 1),
    ):
        masters = [master("ram", 30, 30, more=pin)]
        write_chip(["m0 ram", "m1 ram"], masters, more=section("NETS", nets))
        quoin(*write_places((40, 60, "N"), (70, 60, "N")), status=status)


def test_overhangs_may_lie_over_neighbours_where_nothing_else_fits(quoin):
    write_macros(3, "LAYER up ; RECT -8 0 0 30 ;", die=(110, 32), floor="")
    edit("in.def", "DIEAREA ( 0 0 )", "DIEAREA ( -10000 0 )")
    assert quoin.result("place", *FILES, "--outline=92x32", "--no-rotate", "--effort=1")["legal"]


def test_macros_keep_off_the_designs_pins(quoin):
    cells, nets = logic(["m0", "m1"])
    shape = "+ LAYER across ( -1000 -1000 ) ( 1000 1000 )"
    places = product((15, 185), (15, 145))
    pins = [
        f"p{n} + NET p{n} {shape} + FIXED ( {x}000 {y}000 ) N" for n, (x, y) in enumerate(places)
    ]
    ram = master("ram", 30, 30, more=f"OBS {BODY} END")
    write_chip(["m0 ram", "m1 ram", *cells], [ram, GATE], more=section("PINS", pins) + nets)
    found = messages(quoin.result(*write_places((0, 0, "N"), (80, 60, "N")), status=1), "short")
    assert found == ["the metal of block 'm0' lies on the pin of net 'p0' on across"]
    assert quoin.result("place", *FILES, "--effort=1")["legal"]


def test_new_pins_keep_off_a_macro_at_the_dies_edge(quoin):
    pins = [f"p{n} + NET n{n}" for n in range(4)]
    nets = [f"n{n} ( PIN p{n} ) ( m0 d[{n}] )" for n in range(4)]
    write_macros(
        1, "LAYER up ; RECT 0 0 30 30 ;", more=section("PINS", pins) + section("NETS", nets)
    )
    Path("r.xml").write_text(
        '<constraints><boundary blocks="m0" side="bottom-left"/></constraints>'
    )
    result = quoin.result("place", *FILES, "--constraints=r.xml", "--place-pins", "--effort=1")
    assert len(result["pins"]) == 4 and all(max(pin["x"], pin["y"]) > 30 for pin in result["pins"])


def test_the_exit_status_says_whether_a_random_chip_works_in_openroad(quoin):
    chips = [RandomChip(EXAMPLE, seed, Path(f"chip{seed}").resolve()) for seed in range(24)]
    refusals = [is_refused(chip) for chip in chips]
    assert refusals == [fault != "" for fault in faults_in_openroad(chips)]
    assert 0 < sum(refusals) < 8


def test_vias_that_are_only_guessed_make_no_short(quoin, nangate):
    """The DEF's strap could reach one shape of the pin through the obstruction, and need not."""
    Path("a.lef").write_text("""MACRO ram CLASS BLOCK ; SIZE 30 BY 30 ;
        PIN VDD USE POWER ; PORT LAYER metal3 ; RECT 5 0 7 30 ; LAYER metal4 ; RECT 25 0 27 30 ;
        END END VDD OBS LAYER metal4 ; RECT 0 0 20 30 ; END END ram END LIBRARY""")
    Path("a.def").write_text("""DESIGN a ; UNITS DISTANCE MICRONS 1000 ;
        DIEAREA ( 0 0 ) ( 100000 100000 ) ;
        COMPONENTS 1 ; - m ram + FIXED ( 30000 30000 ) N ; END COMPONENTS
        SPECIALNETS 1 ; - VDD ( * VDD ) + USE POWER
        + ROUTED metal5 2000 + SHAPE STRIPE ( 0 45000 ) ( 100000 * ) ; END SPECIALNETS
        END DESIGN""")
    assert "the grid reaches" in quoin("check", "a.def", "a.def", *nangate, "--lef=a.lef").stdout
