"""A pin-out is a contract: --from keeps it, --pinout states it, and the ring can be bonded."""

import json
import random
import re
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.findings import messages
from tests.support.pad_chips import (
    AXES,
    CHIP,
    LEFS,
    QUICK,
    WIDTH,
    along,
    pinout,
    write_chip,
    write_rules,
)
from tests.support.small_chips import edit

BARE = ("chip.v", *LEFS, "--halo", 2)


def add_pads(*names):
    pads = "".join(f"pad_vdd {name} ();\n" for name in names)
    edit("chip.v", "endmodule", f"{pads}endmodule")


def remove_pad(name):
    Path("chip.v").write_text(re.sub(rf"\w+ {name} \(.*\n", "", Path("chip.v").read_text()))


def order(rows, among):
    return [(name, row["side"]) for name, row in rows.items() if name in among]


def numbers(rows):
    return {name: int(row["number"]) for name, row in rows.items()}


@pytest.mark.parametrize("first_seed", range(0, 100, 25))
def test_no_change_of_die_offset_or_netlist_reorders_a_pad(quoin, first_seed):
    write_chip(2, 6)
    rows = pinout(quoin, *CHIP, "--pad-offset", 10, "-o", "a.json", "-o", "a.def")
    for seed in range(first_seed, first_seed + 25):
        draw = random.Random(seed)
        spare = [name for name in rows if name.startswith("new")]
        removed = draw.sample(spare, min(len(spare), draw.randint(0, 2)))
        for name in removed:
            remove_pad(name)
        added = [f"new{seed}_{n}" for n in range(draw.randint(0, 2 if len(spare) < 4 else 0))]
        add_pads(*added)
        floor = ["--die", f"{draw.randint(650, 900)}x{draw.randint(650, 900)}"] * draw.randint(0, 1)
        floor += ["--pad-offset", draw.randint(0, 40) / 2] * draw.randint(0, 1)
        earlier = draw.choice(["a.json", "a.def"])
        now = pinout(quoin, *BARE, *floor, "--from", earlier, "-o", "a.json", "-o", "a.def")
        assert order(now, rows) == order(rows, now), seed
        result = json.loads(Path("a.json").read_text())
        assert (set(result["added"]), set(result["removed"])) == (set(added), set(removed))
        if earlier == "a.json":
            moved = {name for name in now if name in rows and now[name] != rows[name]}
            assert moved == set(result["moved"]) & set(now)
            assert added or numbers(now).items() <= numbers(rows).items()
        rows = now


@pytest.mark.parametrize("earlier", ["a.json", "a.def"])
def test_the_whole_floor_is_inherited(quoin, earlier):
    write_chip()
    floor = ("--pad-offset", 12, "--margin", 140)
    before = quoin.result("place", *CHIP, *QUICK, *floor, "-o", "a.json", "-o", "a.def")
    same = quoin.result("place", *BARE, *QUICK, "--from", earlier)
    assert (same["pads"], same["outline"], same["moved"]) == (before["pads"], before["outline"], [])
    larger = quoin.result("place", *BARE, *QUICK, "--from", earlier, "--die", "800x700")
    assert larger["pads"][0]["x"] == 12 and larger["outline"]["x"] == before["outline"]["x"]


def test_a_new_pad_takes_a_free_number_or_the_next(quoin):
    write_chip(supplies=6)
    before = pinout(quoin, *CHIP, "-o", "a.json")
    add_pads("extra")
    grown = pinout(quoin, *BARE, "--from", "a.json", "-o", "b.json")
    assert numbers(grown) == numbers(before) | {"extra": len(before) + 1}
    assert sum(grown[name] != row for name, row in before.items()) <= 2

    remove_pad("rail2")
    add_pads("spare")
    traded = pinout(quoin, *BARE, "--from", "b.json", "-o", "c.json")
    assert {name: row for name, row in traded.items() if name != "spare"}.items() <= grown.items()
    quoin("diff", *CHIP, "b.json", "c.json", "-o", "d.json")
    changes = json.loads(Path("d.json").read_text())
    assert (changes["added"], changes["removed"], changes["moved"]) == (["spare"], ["rail2"], [])


def test_renamed_pads_are_known_by_their_ports(quoin):
    write_chip()
    before = pinout(quoin, *CHIP, "-o", "a.json")
    edit("chip.v", "d_pad", "in_pad")
    after = pinout(quoin, *BARE, "--from", "a.json", "-o", "b.json")
    assert [row["port"] for row in after.values()] == [row["port"] for row in before.values()]
    assert {"name": "in_pad3", "was": "d_pad3"} in json.loads(Path("b.json").read_text())["renamed"]


def test_an_order_that_cannot_be_kept_is_an_error(quoin):
    write_chip()
    rows = pinout(quoin, *CHIP, "-o", "a.json")
    first, _, third = [name for name, row in rows.items() if row["side"] == "bottom"][:3]
    for options, rule, cause in [
        (("--die", "390x900"), "", "to keep their sides and their order"),
        ((), f'<pads names="{first}" side="top"/>', "two places, here and by a.json"),
        ((), f'<pads names="{third} {first}" side="bottom" ordered="true"/>', "breaks the order"),
        (
            (),
            f'<pads names="{first} {third}" together="true"/>',
            "r.xml:2: error: this rule breaks",
        ),
    ]:
        job = (*BARE, *QUICK, *options, *write_rules(rule), "--from", "a.json")
        assert cause in quoin.refusal("place", *job, status=1)


def as_saved(rows, style):
    table = [list(rows[0]), *(list(row.values()) for row in rows)]
    if style == "semicolons":
        lines = [";".join(row).replace(".", ",") for row in table]
        return ("sep=;\r\n" + "\r\n".join(lines) + "\r\n;;;;;;\r\n").encode("utf-8-sig")
    if style == "tabs":
        table[0] = [title.upper() for title in table[0]]
        return "\r\n".join("\t".join(reversed(row)) for row in table).encode("utf-16")
    head, *body = (",".join(f'"{field}"' for field in row) for row in table)
    return "\n".join(["Package QFN48,,", "", head, *reversed(body)]).encode()


@pytest.mark.parametrize("style", ["semicolons", "tabs", "quoted and shuffled"])
def test_an_exported_pin_out_reads_back_as_a_spreadsheet_saves_it(quoin, style):
    write_chip()
    job = (*CHIP, "--pad-offset", 10.5)
    rows = pinout(quoin, *job)
    Path("in.csv").write_bytes(as_saved(list(rows.values()), style))
    assert pinout(quoin, *job, "--pinout", "in.csv", "--seed", 2) == rows
    job = (*CHIP, *QUICK, "--pinout", "in.csv")
    assert "give the die and the --pad-offset" in quoin.refusal("place", *job, status=1)


def test_ports_and_numbers_order_the_pads_that_they_name(quoin):
    write_chip()
    table = "Number,Side,Port\n2,W,q[1]\n3,left,d[7]\n4,left,NC\n40,Top,d[0]\n41,north,q[5]\n"
    Path("in.csv").write_text(table)
    rows = pinout(quoin, *CHIP, "--pinout", "in.csv", "-o", "a.json")
    found = numbers(rows)
    assert found["d_pad7"] == found["q_pad1"] + 1 and rows["q_pad1"]["side"] == "left"
    assert (found["d_pad0"], found["q_pad5"], rows["q_pad5"]["side"]) == (40, 41, "top")
    edit("in.csv", "41,", "39,")
    checked = quoin.result("check", *CHIP, "a.json", "--pinout", "in.csv", status=1)
    assert "comes before" in messages(checked, "pads")[0]


@pytest.mark.parametrize(
    "row, cause",
    [
        ("2,top,d_pd1,", "in.csv:3: error: the design has no pad 'd_pd1' (did you mean 'd_pad1'?)"),
        ("2,top,,d[0]", "in.csv:3: error: pad 'd_pad0' is given twice, first on line 2"),
        ("1,top,d_pad1,", "in.csv:3: error: number 1 is given twice, first on line 2"),
        ("2,up,d_pad1,", "in.csv:3: error: the side is 'up'"),
        ("2.5,top,d_pad1,", "in.csv:3: error: the number is '2.5'"),
        ("2,top,d_pad1,d[2]", "in.csv:3: error: pad 'd_pad1' has the port 'd[1]', and not 'd[2]'"),
    ],
)
def test_a_wrong_row_is_named(quoin, row, cause):
    write_chip()
    Path("in.csv").write_text(f"number,side,instance,port\n1,top,d_pad0,\n{row}\n")
    assert cause in quoin.refusal("place", *CHIP, "--pinout", "in.csv")


@pytest.mark.parametrize("seed", range(8))
def test_pads_keep_their_pitch_and_groups_stay_together(quoin, seed):
    draw = random.Random(seed)
    write_chip()
    names = draw.sample([f"{bus}_pad{n}" for bus in "dq" for n in range(8)] + ["rail0"], 7)
    groups = {f'side="{draw.choice(list(AXES))}"': names[:3], 'ordered="true"': names[3:]}
    rules = write_rules(
        *(
            f'<pads names="{" ".join(pads)}" together="true" {more}/>'
            for more, pads in groups.items()
        )
    )
    pitch = draw.randint(45, 70)
    rows = pinout(quoin, *CHIP, *rules, "--pad-pitch", pitch, "-o", "a.json")
    for one, other in pairwise(rows.values()):
        assert one["side"] != other["side"] or abs(along(one) - along(other)) >= pitch
    for pads in groups.values():
        own = [numbers(rows)[pad] for pad in pads]
        assert max(own) - min(own) == len(pads) - 1
    assert [along(rows[pad]) for pad in names[3:]] == sorted(along(rows[pad]) for pad in names[3:])
    assert min(along(row) for row in rows.values()) > 100


def test_check_and_the_die_know_the_pitch_and_the_groups(quoin):
    write_chip()
    first, second, third = list(pinout(quoin, *CHIP, "-o", "a.json"))[:3]
    rules = write_rules(f'<pads names="{first} {third}" together="true"/>')
    found = messages(
        quoin.result("check", *CHIP, "a.json", *rules, "--pad-pitch", 99, status=1), "pads"
    )
    assert f"'{second}' lies between" in found[0] and "less than the pitch of 99" in found[1]
    job = (*BARE, *QUICK, "--utilization", 60)
    tight, wide = (
        quoin.result("place", *job, "--pad-pitch", pitch) for pitch in (WIDTH, 3 * WIDTH)
    )
    assert wide["width"] + wide["height"] > tight["width"] + tight["height"] + 500


def test_the_pictures_show_the_numbers(quoin):
    write_chip()
    rows = pinout(quoin, *CHIP, "-o", "a.svg", "-o", "a.html", "--export=bonding=b.svg")
    labels = [node.text for node in ElementTree.parse("b.svg").iterfind(".//{*}text")]
    for name, row in rows.items():
        assert all(
            f"{row['number']} {name}" in Path(page).read_text() for page in ("a.svg", "a.html")
        )
        assert any(label.startswith(f"{row['number']}  {row['port'] or name} ") for label in labels)
