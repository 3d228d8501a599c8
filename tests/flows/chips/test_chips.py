"""LEF and DEF in, DEF and scripts out."""

import gzip
import json
import re
import subprocess
from itertools import combinations, permutations
from pathlib import Path

import pytest

DEF = Path("examples/chip/chip.def")
TECH, CELLS = Path("examples/chip/tech.lef"), Path("examples/chip/cells.lef")
LEFS = ("--lef", TECH, "--lef", CELLS)
QUICK = ("--effort", 1)
OPENROAD = dict(N="R0", S="R180", FN="MY", FS="MX", W="R90", E="R270", FW="MXR90", FE="MYR90")


def edit(path, old, new, count=1):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, count))


def box(block, halo=0):
    x, y = block["x"], block["y"]
    return x - halo, y - halo, x + block["width"] + halo, y + block["height"] + halo


def overlap(a, b):
    return min(a[2], b[2]) - max(a[0], b[0]) > 1e-6 and min(a[3], b[3]) - max(a[1], b[1]) > 1e-6


def place(quoin, *options):
    return quoin.result("place", DEF, *LEFS, *QUICK, "-o", "o.def", *options)


def assert_klayout_agrees(klayout_boxes, result, lefs, units=1000):
    found = klayout_boxes("o.def", lefs, units)
    for block in result["blocks"]:
        seen = found.get(block["name"]) or found[block["name"].replace("\\", "")]
        assert seen[0] == pytest.approx([block[key] for key in ("x", "y", "width", "height")])


def test_macros_are_placed_in_the_core_on_tracks_and_klayout_agrees(quoin, klayout_boxes):
    result = place(quoin)
    boxes = [box(block, halo=1) for block in result["blocks"]]
    assert len(boxes) == 9 and result["warnings"] == []
    assert not any(overlap(a, b) for a, b in combinations(boxes, 2))
    assert all(b[0] >= 4 and b[1] >= 4 and b[2] <= 124 and b[3] <= 116 for b in boxes)
    for ram in result["blocks"][:8]:
        pin = 5.3 if ram["orient"] in ("N", "FN") else 26.1 - 5.3
        assert round((ram["y"] + pin) * 1000) % 400 == 200
    assert result["peak_congestion"] > result["mean_congestion"] > 0
    assert_klayout_agrees(klayout_boxes, result, [TECH, CELLS])


def test_only_the_macros_change(quoin):
    edit(DEF, "END NETS\n", 'END NETS\nFUTURE 1 ;\n- a "; END FUTURE" ;\nEND FUTURE\n')
    DEF.write_bytes(b"# \xb5m\r\n" + DEF.read_bytes().replace(b"\n", b"\r\n"))
    place(quoin)
    assert (
        re.sub(rb"(?<=1000 )\+ FIXED \( \d+ \d+ \) \w+ ", b"", Path("o.def").read_bytes())
        == DEF.read_bytes()
    )
    quoin("check", DEF, "o.def", *LEFS)


def test_the_result_depends_on_neither_lef_order_nor_threads_nor_old_places(quoin):
    place(quoin, "--threads", 2)
    first = Path("o.def").read_text()
    DEF.write_text(re.sub(r"1000 \+ FIXED \( \d+ \d+ \) \w+", "1000 + PLACED ( 5 5 ) S", first))
    quoin("place", DEF, "--lef", CELLS, "--lef", TECH, *QUICK, "--threads", 1, "-o", "o.def")
    assert Path("o.def").read_text() == first


def test_fixed_macros_stay_and_a_cover_may_overlap_them(quoin):
    edit(DEF, "ram + HALO", "ram + FIXED ( 50000 50000 ) FS + HALO")
    edit(DEF, "rom + HALO", "rom + COVER ( 55000 55000 ) N + HALO")
    result = place(quoin)
    assert "overlap" in [warning["kind"] for warning in result["warnings"]]
    assert (result["blocks"][0]["x"], result["blocks"][0]["orient"]) == (50, "FS")
    assert "COVER ( 55000 55000 ) N" in Path("o.def").read_text()


def test_a_polygon_die(quoin):
    corners = "( 0 0 ) ( 128000 0 ) ( 128000 80000 ) ( 80000 80000 ) ( 80000 120000 ) ( 0 120000 )"
    place(quoin)
    edit(DEF, "( 0 0 ) ( 128000 120000 )", corners)
    assert not any(overlap(box(block), (80, 80, 128, 120)) for block in place(quoin)["blocks"])
    Path("p.pl").write_text("boot/rom 85 90\n")
    assert "overlaps the edge of the die" in quoin("check", DEF, "p.pl", *LEFS, status=1).stdout


def test_regions(quoin):
    regions = "REGIONS 2 ;\n- low ( 4000 4000 ) ( 60000 40000 ) + TYPE FENCE ;\n"
    regions += "- high ( 80000 70000 ) ( 124000 116000 ) ;\nEND REGIONS\n"
    edit(DEF, "COMPONENTS 153", regions + "COMPONENTS 153")
    edit(DEF, "ram + HALO", "ram + REGION high + HALO")
    edit(DEF, "END DESIGN", "GROUPS 1 ;\n- boot boot/* + REGION low ;\nEND GROUPS\nEND DESIGN")
    *rams, rom = map(box, place(quoin)["blocks"])
    assert rom[2] <= 60 and rom[3] <= 40 and rams[0][0] >= 80 and rams[0][1] >= 70
    assert not any(overlap(ram, (4, 4, 60, 40)) for ram in rams)


def test_a_blockage_moves_with_its_component(quoin):
    edit(DEF, "rom + HALO", "rom + PLACED ( 10000 10000 ) N + HALO")
    blockage = "- PLACEMENT + COMPONENT boot/rom RECT ( 40000 10000 ) ( 45000 26000 ) ;"
    edit(DEF, "NETS 150", f"BLOCKAGES 1 ;\n{blockage}\nEND BLOCKAGES\nNETS 150")
    Path("c.xml").write_text(
        '<constraints><fixed blocks="boot/rom" x="50" y="40" orient="W"/></constraints>'
    )
    result = place(quoin, "--constraints", "c.xml")
    assert "RECT ( 50000 70000 ) ( 66000 75000 ) ;" in Path("o.def").read_text()
    assert not any(overlap(box(block), (50, 70, 66, 75)) for block in result["blocks"])


def test_a_non_zero_origin(quoin, klayout_boxes):
    plain = place(quoin)

    def shifted(match):
        return "RECT " + " ".join(
            f"{float(v) - d:g}" for v, d in zip(match.groups(), (2, 3, 2, 3), strict=True)
        )

    edit(CELLS, "ORIGIN 0 0", "ORIGIN 2 3", -1)
    CELLS.write_text(re.sub(r"RECT (\S+) (\S+) (\S+) (\S+)", shifted, CELLS.read_text()))
    Path("p.json").write_text(json.dumps(plain))
    assert quoin.result("check", DEF, "p.json", *LEFS)["warnings"] == []  # still on tracks
    assert_klayout_agrees(klayout_boxes, place(quoin), [TECH, CELLS])


def test_lef_and_def_with_different_units(quoin, klayout_boxes):
    edit(TECH, "MICRONS 1000", "MICRONS 2000")
    DEF.write_text(
        re.sub(r"(?<=[ -])(\d+)00 ", r"\g<1>0 ", DEF.read_text()).replace("DO 30 BY", "DO 300 BY")
    )
    result = place(quoin)
    assert "MICRONS 100 " in Path("o.def").read_text()
    assert (result["blocks"][0]["width"], result["outline"]["width"]) == (18, 120)
    assert_klayout_agrees(klayout_boxes, result, [TECH, CELLS], units=100)


def test_halo_and_min_channel(quoin):
    boxes = [
        box(block, halo=1.5) for block in place(quoin, "--halo", 1.5, "--min-channel", 6)["blocks"]
    ]
    gaps = [gap for b in boxes for gap in (b[0] - 4, b[1] - 4, 124 - b[2], 116 - b[3])]
    for a, b in permutations(boxes, 2):
        gaps += [b[0] - a[2]] if min(a[3], b[3]) - max(a[1], b[1]) > 1e-6 else []
        gaps += [b[1] - a[3]] if min(a[2], b[2]) - max(a[0], b[0]) > 1e-6 else []
    assert not [gap for gap in gaps if 0.4 - 1e-6 < gap < 6 - 1e-6]  # under a pitch is closed
    assert Path("o.def").read_text().count("HALO 1500 1500 1500 1500") == 9


def test_a_missing_master_is_named_with_its_line(quoin):
    edit(DEF, "boot/rom rom", "boot/rom rum")
    line = quoin.refusal("place", DEF, *LEFS)
    assert line.startswith(f"{DEF}:47: error: component 'boot/rom' uses master 'rum'")


def test_legalize_and_markers(quoin):
    from klayout import rdb

    result = place(quoin)
    result["blocks"][1].update(x=result["blocks"][0]["x"] + 0.001, y=result["blocks"][0]["y"])
    Path("bad.json").write_text(json.dumps(result))
    found = quoin.result("check", DEF, "bad.json", *LEFS, "-o", "bad.lyrdb", status=1)
    assert {violation["kind"] for violation in found["violations"]} >= {"overlap", "grid"}
    markers = rdb.ReportDatabase("")
    markers.load("bad.lyrdb")
    assert markers.num_items() == len(found["violations"]) + len(found["warnings"])
    assert quoin.result("legalize", DEF, "bad.json", *LEFS, "-o", "o.def")["movement"] > 0
    assert quoin.result("legalize", DEF, "o.def", *LEFS)["movement"] == 0


def recorded_calls(script):
    """Runs a script in tclsh, with every tool command replaced by one that prints its words."""
    recorder = "proc unknown {args} { puts [join $args \\x1f] }\nsource " + script
    done = subprocess.run(["tclsh"], input=recorder, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    return [line.split("\x1f") for line in done.stdout.splitlines()]


@pytest.mark.parametrize("name", ["boot/rom", "a\\[0\\]/$b[exit]", 'x{\\;"y', "z}[exit]{"])
def test_scripts_give_each_tool_its_names_and_numbers(quoin, name):
    edit(DEF, "boot/rom", name, -1)
    exports = ("--export", "innovus=i.tcl", "--export", "librelane=l.json")
    rom = place(quoin, "-o", "r.tcl", "-o", "m.cfg", *exports)["blocks"][8]
    x, y, plain = str(rom["x"]), str(rom["y"]), name.replace("\\", "")
    assert [
        *("place_macro", "-macro_name", name, "-location", f"{x} {y}"),
        *("-orientation", OPENROAD[rom["orient"]], "-exact"),
    ] in recorded_calls("r.tcl")
    assert recorded_calls("i.tcl")[16][:4] == ["placeInstance", plain, x, y]
    assert Path("m.cfg").read_text().splitlines()[8].split() == [name, x, y, rom["orient"]]
    assert json.loads(Path("l.json").read_text())["MACROS"]["rom"]["instances"] == {
        re.sub(r"\\([][])", r"\1", name): {
            "location": [rom["x"], rom["y"]],
            "orientation": rom["orient"],
        }
    }


def test_the_lane_exports_leave_out_fixed_macros(quoin):
    edit(DEF, "rom + HALO", "rom + FIXED ( 50000 50000 ) N + HALO")
    place(quoin, "-o", "m.cfg", "--export", "librelane=l.json")
    assert len(Path("m.cfg").read_text().splitlines()) == 8
    assert list(json.loads(Path("l.json").read_text())["MACROS"]) == ["ram"]


def lefs_in(folder):
    return [word for path in sorted(folder.glob("*lef*")) for word in ("--lef", path)]


@pytest.mark.parametrize("name", ["caravel/caravel.def.gz", "riscv32i_asap7/riscv.def.gz"])
@pytest.mark.parametrize("command", ["convert", "place"])
def test_finished_designs_come_back_byte_for_byte(quoin, benchmarks, name, command):
    path = benchmarks / "lefdef" / name
    quoin(command, path, *lefs_in(path.parent), "-o", "o.def")
    assert Path("o.def").read_bytes() == gzip.decompress(path.read_bytes())


def test_openroad_cases(quoin, benchmarks, klayout_boxes):
    folder = benchmarks / "lefdef/openroad-mpl"
    for path in sorted(folder.glob("*.def")):
        own = "macro_only.lef" if path.stem == "macro_only" else "orientation_improve1.lef"
        lefs = [folder / "Nangate45.lef.gz", folder / own]
        arguments = ("place", path, "--lef", lefs[0], "--lef", lefs[1], *QUICK, "-o", "o.def")
        if "dont_fit" in path.name:
            assert "does not fit in the core" in quoin.refusal(*arguments, status=1)
        else:
            assert_klayout_agrees(klayout_boxes, quoin.result(*arguments), lefs, units=2000)


def test_bookshelf_macros_among_cells(quoin, benchmarks):
    design = benchmarks / "iccad04/ibm01.aux"
    result = quoin.result("place", design, *QUICK, "-o", "o.pl")
    assert len(result["blocks"]) == 246
    assert not any(overlap(box(a), box(b)) for a, b in combinations(result["blocks"], 2))
    assert quoin.result("check", design, "o.pl")["hpwl"] == result["hpwl"]
