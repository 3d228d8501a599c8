"""The die, rows and tracks that a netlist gets, against those that OpenROAD makes."""

import random
import re
from pathlib import Path

import pytest

from tests.support.small_chips import edit

LEF = "examples/timing/cells.lef"
NETLIST = ("a.v", "--lef", LEF)
LINK = f"read_lef {LEF}\nread_verilog a.v\nlink_design top\n"
L_SHAPE = "0,0,300,0,300,120,160,120,160,240,0,240"


@pytest.fixture(autouse=True)
def netlist(quoin):
    Path("a.v").write_text(
        "module top (clk, o); input clk; output o; wire n, q;\n"
        "ram m (.clk(clk), .q({n, q})); flop f (.clk(clk), .d(n), .q(q2)); inv i (.a(q2), .y(o));\n"
        "endmodule\n"
    )


def floor_of(path):
    lines = [line.split() for line in Path(path).read_text().splitlines()]
    rows = sorted(words[2:] for words in lines if words[:1] == ["ROW"])
    return rows, sorted(words for words in lines if words[:1] == ["TRACKS"])


def add_tall_cells():
    edit(LEF, "MACRO ram", "SITE tall CLASS CORE ; SIZE 0.4 BY 8 ; END tall\nMACRO ram")
    text = Path(LEF).read_text()
    Path(LEF).write_text(
        re.sub(r"SIZE 6 BY 4 ;([^P]*)SITE core", r"SIZE 3.2 BY 8 ;\1SITE tall", text)
    )


def test_rows_and_tracks_are_those_of_openroad(quoin, openroad):
    add_tall_cells()
    edit(LEF, "WIDTH 0.2 ;", "WIDTH 0.2 ; OFFSET 0 ;")
    row_pitch = 'PROPERTY LEF58_PITCH "PITCH 0.4 FIRSTLASTPITCH 0.6 ;" ;'
    edit(LEF, "END m2", f"{row_pitch}\nEND m2")
    edit(
        LEF,
        "LAYER m1\n",
        "PROPERTYDEFINITIONS LAYER LEF58_PITCH STRING ; END PROPERTYDEFINITIONS\nLAYER m1\n",
    )
    scripts = []
    for seed in range(8):
        draw = random.Random(seed)
        commands = "make_tracks\n" if seed == 0 else ""
        for layer in draw.choices(["m1", "m2", "m3", "m4"], k=4 if seed else 0):
            options = [
                f"-{axis}_{kind} {draw.choice(values)}"
                for axis in "xy"
                for kind, values in [("offset", [0, 0.05, 0.33, 7]), ("pitch", [0.4, 0.483, 2])]
            ]
            commands += (
                f"make_tracks {layer} {' '.join(draw.sample(options, draw.randint(1, 4)))}\n"
            )
        Path(f"{seed}.tcl").write_text(commands)
        width, height = (round(draw.uniform(150, 250), 1) for _ in range(2))
        tracks = ("--tracks", f"{seed}.tcl") if seed else ()
        quoin(
            "convert",
            *NETLIST,
            "--die",
            f"{width}x{height}",
            "--margin",
            "5,6,7,8",
            *tracks,
            "-o",
            f"{seed}.def",
        )
        areas = f"-die_area {{0 0 {width} {height}}}"
        areas += f" -core_area {{5 6 {width - 7:.1f} {height - 8:.1f}}}"
        scripts.append(
            f"{LINK}initialize_floorplan {areas} -site core\n{commands}write_def own{seed}.def"
        )
    openroad(*scripts)
    for seed in range(8):
        assert floor_of(f"{seed}.def") == floor_of(f"own{seed}.def")
    assert {row[0] for row in floor_of("0.def")[0]} == {"core", "tall"}


def test_a_polygon_die_is_the_same_in_the_def_and_the_script(quoin, openroad):
    job = ("place", *NETLIST, "--die-polygon", L_SHAPE, "--halo", 2, "--effort", 1)
    result = quoin.result(*job, "-o", "o.def", "-o", "o.tcl")
    openroad(f"{LINK}source o.tcl\nwrite_def own.def")
    assert floor_of("o.def") == floor_of("own.def")
    assert all(b["x"] + b["width"] <= 144 or b["y"] + b["height"] <= 104 for b in result["blocks"])
    assert len(re.search("DIEAREA.*", Path("o.def").read_text())[0].split("(")) == 7
    quoin("check", "o.def", "o.def", "--lef", LEF)


def test_the_script_says_that_it_replaces_tracks(quoin, openroad):
    quoin("place", *NETLIST, "--die", "200x200", "--effort", 1, "-o", "o.tcl")
    echo = 'rename puts say\nproc puts text { say "= $text" }\n'
    first, second = (openroad(LINK + echo + "source o.tcl\n" * count) for count in (1, 2))
    assert first == [] and "replaces the design's tracks" in " ".join(second[0])


@pytest.mark.parametrize(
    "option, value, cause",
    [
        ("--die-polygon", "0,0,9,0,9,9", "for each of 4"),
        ("--die-polygon", "0,0,200,0,200,200,10,190", "neither horizontal nor vertical"),
        ("--die-polygon", "0,0,300,0,300,99,200,99,200,20,99,20,99,99,0,99", "a core in one piece"),
        ("--margin", "1,2", "or four for left"),
    ],
)
def test_a_bad_floor_is_refused(quoin, option, value, cause):
    assert cause in quoin.refusal("place", *NETLIST, option, value)


@pytest.mark.parametrize(
    "command, cause",
    [
        ("make_tracks m5", "'m5' is no routing layer"),
        ("make_tracks m1 -x_pitch 0", "-x_pitch must be from 0.005"),
        ("exec touch made", "a script of tracks may not use 'exec'"),
    ],
)
def test_bad_tracks_are_refused_at_their_line(quoin, command, cause):
    Path("t.tcl").write_text(f"make_tracks m2\n{command}\n")
    refusal = quoin.refusal("info", *NETLIST, "--die", "200x200", "--tracks", "t.tcl")
    assert refusal.startswith("t.tcl:2: error: ") and cause in refusal
