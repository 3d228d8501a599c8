"""I/O pins, the routing estimate, and rules inside the search over arrangements."""

import json
import re
from itertools import pairwise
from pathlib import Path

import pytest

from tests.support.small_chips import FILES, edit, logic, master, section, write_chip

QUICK = ("--effort", 2)
GATE = master("gate", 4, 4, "CORE", 2)


def chip_with_pins(count=12):
    """A memory whose pins each have an unplaced I/O pin, beside some logic."""
    gates, nets = logic(["other"])
    more = "".join(f"- io[{n}] ( PIN io[{n}] ) ( m d[{n}] ) ;\n" for n in range(count))
    pins = [f"io[{n}] + NET io[{n}] + DIRECTION INPUT" for n in range(count)]
    pins[0] += " + LAYER up ( 0 0 ) ( 10 10 )"
    nets = nets.replace("NETS 39 ;\n", f"NETS {39 + count} ;\n{more}")
    masters = [master("ram", 30, 20.3, pins=count), GATE]
    write_chip(["m ram", "other ram", *gates], masters, more=section("PINS", pins) + nets)


def rules(text):
    Path("c.xml").write_text(f"<constraints>{text}</constraints>")
    return "--constraints", "c.xml"


def only_on(side):
    others = {"left", "right", "top", "bottom"} - {side}
    return "".join(f'<no-pins side="{other}"/>' for other in sorted(others))


@pytest.mark.parametrize("side", ["left", "right"])
def test_unplaced_pins_pull_from_where_they_may_go(quoin, side):
    chip_with_pins()
    result = quoin.result("place", *FILES, *QUICK, *rules(only_on(side)), "-o", "o.def")
    assert (result["blocks"][0]["x"] < 30) if side == "left" else (result["blocks"][0]["x"] > 140)
    assert "pins" not in result and "( 10 10 ) ;" in Path("o.def").read_text()


def test_placed_pins_obey_their_rules_and_all_outputs_agree(quoin, openroad):
    chip_with_pins()
    ordered = '<pins names="io[11] io[?]" side="top" from="20" to="60" ordered="true"/>'
    given = rules(ordered + '<no-pins side="top" from="30" to="40"/>')
    result = quoin.result(
        "place",
        *FILES,
        *QUICK,
        *given,
        "--place-pins",
        "-o",
        "o.def",
        "-o",
        "o.tcl",
        "-o",
        "o.json",
    )
    pins = {pin["name"]: pin for pin in result["pins"]}
    row = [pins[f"io[{n}]"] for n in (11, *range(10))]
    assert all(pin["y"] == 160 and pin["layer"] == "up" and pin["x"] % 0.5 == 0.25 for pin in row)
    assert all(20 <= pin["x"] < 30 or 40 < pin["x"] <= 60 for pin in row)
    assert len(pins) == 12 and all(b["x"] - a["x"] >= 1 for a, b in pairwise(row))
    for written in ("o.def", "o.json"):
        assert (
            quoin.result("check", FILES[0], written, *FILES[1:], *given)["pins"] == result["pins"]
        )

    show = """foreach pin [[ord::get_db_block] getBTerms] {
      set box [$pin getBBox]
      puts "= [$pin getName] [$box xMin] [$box yMin] [$box xMax] [$box yMax]"
    }"""
    from_def = openroad(f"read_lef in.lef\nread_def o.def\n{show}")
    assert (
        openroad(f"read_lef in.lef\nread_def in.def\nsource o.tcl\nsource o.tcl\n{show}")
        == from_def
    )


@pytest.mark.parametrize(
    "change, complaint",
    [
        ({"x": 100.1, "y": 0}, "off the tracks of up"),
        ({"x": 100.25, "y": 50}, "not on the die's edge"),
        ({"x": 10.25, "y": 0}, "less than a pitch from"),
        ({"x": 10.25, "y": 160}, "where no pin may"),
        ({"x": 5.25, "y": 0}, "comes before"),
        ({"x": 190.25, "y": 0}, "outside the span"),
    ],
)
def test_the_checker_verifies_pins(quoin, change, complaint):
    chip_with_pins()
    given = rules(
        '<no-pins side="top"/><pins names="io[0] io[1]" side="bottom" to="150" ordered="true"/>'
    )
    result = quoin.result("place", *FILES, *QUICK)
    result["pins"] = [
        {"name": "io[0]", "x": 10.25, "y": 0, "layer": "up"},
        {"name": "io[1]", "layer": "up", **change},
    ]
    Path("p.json").write_text(json.dumps(result))
    assert complaint in quoin("check", FILES[0], "p.json", *FILES[1:], *given, status=1).stdout


def test_pins_with_no_room_and_wrong_layers_are_refused(quoin):
    chip_with_pins()
    narrow = rules('<pins names="*" side="left" from="50" to="53"/>')
    assert "too few free tracks" in quoin.refusal(
        "place", *FILES, *narrow, "--place-pins", status=1
    )
    assert quoin.result("place", *FILES, *narrow, *QUICK)["legal"]
    assert "'up' is vertical" in quoin.refusal("place", *FILES, "--pin-layers", "up,across")
    assert "did you mean 'across'" in quoin.refusal(
        "place", *FILES, "--routing-layers", "up,accross"
    )


def test_written_cells_are_read_back_where_they_were(quoin):
    chip_with_pins()
    result = quoin.result("place", *FILES, *QUICK, "--place-pins", "--write-cells", "-o", "o.def")
    assert len(re.findall(r"gate \+ PLACED", Path("o.def").read_text())) == 40
    again = quoin.result("check", FILES[0], "o.def", *FILES[1:])
    assert again["hpwl"] == pytest.approx(result["hpwl"], rel=0.01)
    # Cells that are given get no allowance for what the flow will add.
    assert again["routed_length"] < result["routed_length"] < 1.1 * again["routed_length"]


def test_routing_blockages_and_fewer_layers_cost_tracks(quoin):
    chip_with_pins()
    assert quoin.result("place", *FILES, *QUICK, "-o", "o.def")["overflow"] == 0
    everywhere = [f"LAYER {layer} RECT ( 0 0 ) ( 200000 160000 )" for layer in ("up", "across")]
    edit("in.def", "END DESIGN", section("BLOCKAGES", everywhere) + "END DESIGN")
    chip = (FILES[0], "o.def", *FILES[1:])
    assert quoin.result("check", *chip, "--estimate")["overflow"] > 0


def banks(count, pins=4):
    names = [f"bank{n}" for n in range(count)]
    gates, nets = logic(names, 60)
    masters = [master("ram", 30, 20.3, pins=pins), GATE]
    write_chip([f"{name} ram" for name in reversed(names)] + gates, masters, (260, 200), more=nets)


@pytest.mark.parametrize("options", [(), ("--min-channel", 10), ("--halo", 0.3)])
def test_pins_get_their_channels_and_no_sliver_is_left(quoin, options):
    banks(12, pins=24)
    assert quoin.result("place", *FILES, *QUICK, *options)["warnings"] == []


def test_an_array_is_in_natural_order_from_the_lower_left(quoin):
    banks(12)
    given = rules('<array blocks="bank*" rows="3" columns="4"/>')
    result = quoin.result("place", *FILES, *QUICK, *given)
    in_order = sorted(result["blocks"], key=lambda block: (block["y"], block["x"]))
    assert [block["name"] for block in in_order] == [f"bank{n}" for n in range(12)]
    assert [len({block[axis] for block in in_order}) for axis in "xy"] == [4, 3]
    assert result["warnings"] == []

    in_order[0]["name"], in_order[1]["name"] = "bank1", "bank0"
    Path("p.json").write_text(json.dumps(result))
    assert "array: " in quoin("check", FILES[0], "p.json", *FILES[1:], *given, status=1).stdout
    wrong = rules('<array blocks="bank*" rows="2" columns="4"/>')
    assert "hold 8 blocks, but the rule names 12" in quoin.refusal("place", *FILES, *wrong)


def test_an_array_of_plain_blocks(quoin):
    Path("a.blocks").write_text("".join(f"b{n} 4 3\n" for n in range(6)) + "x 5 5\ny 2 9\n")
    given = rules('<array blocks="b*" rows="2" columns="3"/>')
    assert quoin.result("place", "a.blocks", *given)["legal"]


@pytest.mark.parametrize("soft", ["false", "true"])
def test_rules_are_met_inside_the_search(quoin, soft):
    banks(12)
    each = [
        'boundary blocks="bank0 bank1" side="top"',
        'align blocks="bank2 bank3 bank4" edge="left"',
        'cluster blocks="bank5 bank6 bank7"',
        'distance blocks="bank0 bank11" max="70"',
    ]
    mirror = f'<symmetry axis="vertical" soft="{soft}"><pair blocks="bank8 bank9"/></symmetry>'
    given = rules("".join(f'<{rule} soft="{soft}"/>' for rule in each) + mirror)
    result = quoin.result("place", *FILES, *QUICK, *given)
    assert result["placer"] == "analytic"
    assert {warning["kind"] for warning in result["warnings"]} <= {"tracks", "narrow-channel"}


def test_candidates_differ_and_the_best_is_first(quoin):
    banks(8)
    result = quoin.result("place", *FILES, *QUICK, "--candidates", 3, "-o", "c.tcl")
    costs = [sum(candidate["cost"].values()) for candidate in result["candidates"]]
    assert len(costs) == 3 and costs == sorted(costs)
    assert result["cost"] == result["candidates"][0]["cost"]
    assert len({Path(f"c-{number}.tcl").read_text() for number in (1, 2, 3)}) == 3


def test_a_turned_macro_at_the_cores_edge_is_handed_over(quoin, openroad):
    write_chip(["m ram"], [master("ram", 60, 20).replace("X Y", "X Y R90")])
    given = rules('<fixed blocks="m" x="180" y="0" orient="W"/>')
    quoin("place", *FILES, *given, "-o", "m.tcl")
    script = 'source m.tcl\nputs "= [[[ord::get_db_block] findInst m] getLocation]"'
    assert openroad(f"read_lef in.lef\nread_def in.def\n{script}") == [["180000", "0"]]
