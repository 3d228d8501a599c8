"""Power grids: read, explained, placed for and planned, with OpenROAD's pdngen as the truth."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from bench import growth
from bench.power_cases import Scatter, pdngen_fails
from tests.support.findings import kinds
from tests.support.small_chips import edit

GRID = "examples/timing/power.tcl"
LEFS = ["examples/timing/cells.lef", "memories.lef"]
READ = [f"--lef={lef}" for lef in LEFS]
JOB = (*READ, "--power-grid", GRID)
QUICK = ("--effort", 1)
STEPS = f"cut_rows\nsource {GRID}"
# The register file is narrower than the pitch of the straps that feed it.
MASTERS = {"register_file": (60, 70), "data_ram": (120, 90)}


@pytest.fixture
def chip(quoin):
    """Makes the tutorial's files, and a floor with five of its memories in floor.def."""
    subprocess.run([sys.executable, "examples/netlist/make_soc.py", "."], check=True)
    masters = ["register_file"] * 3 + ["data_ram"] * 2
    macros = "".join(f"{master} m{n} (.clk(c));\n" for n, master in enumerate(masters))
    Path("in.v").write_text(f"module top (input c);\n{macros}inv g (.a(c));\nendmodule\n")
    quoin("convert", "in.v", *READ, "--die", "392x352", "-o", "floor.def")
    return Scatter([MASTERS[master] for master in masters], (16, 16, 376, 336), 0.005, 10)


def unpowered(quoin, *job):
    """The violations of power, which alone decide the exit status."""
    result = quoin.result(*job, "--allow=power")
    quoin(*job, status=1 if result["waived"] else 0)
    return result["waived"]


def write_places(*corners, orient="N"):
    blocks = [
        {"name": f"m{n}", "x": x, "y": y, "orient": orient} for n, (x, y) in enumerate(corners)
    ]
    Path("p.json").write_text(json.dumps({"blocks": blocks}))


def test_check_refuses_where_pdngen_fails_and_legalize_mends_it(quoin, chip):
    seeds, refusals = range(40), []
    for seed in seeds:
        Path("p.json").write_text(chip.placement(seed))
        job = ("floor.def", "p.json", *JOB)
        refusals.append(bool(unpowered(quoin, "check", *job, "-o", f"a{seed}.def")))
        mended = quoin.result("legalize", *job, "-o", f"b{seed}.def")
        assert refusals[-1] or mended["movement"] == 0
    assert 10 < sum(refusals) < 35
    fails = pdngen_fails(LEFS, STEPS, [Path(f"a{seed}.def") for seed in seeds])
    verdicts = list(zip(fails, refusals, strict=True))
    assert (True, False) not in verdicts and verdicts.count((False, True)) <= 1
    assert not any(pdngen_fails(LEFS, STEPS, [Path(f"b{n}.def") for n in seeds if refusals[n]]))


def test_a_violation_names_the_macro_the_supply_the_cause_and_the_move(quoin, chip):
    places = [(40, 40), (160, 40), (240, 40), (20, 200), (200, 200)]
    write_places(*places)
    job = ("check", "floor.def", "p.json", *JOB)
    (fault,) = unpowered(quoin, *job, "-o", "o.svg", "-o", "o.html")
    cause = r"'m0' gets no VDD or VSS: no strap .* crosses it; move 'm0' (\S+) left$"
    distance = float(re.search(cause, fault["message"])[1])
    assert fault["blocks"] == ["m0"] and 6 <= distance == fault["amount"] < 7.5
    assert {"power", "ground", "unpowered"} <= set(
        re.findall('class="(.*?)"', Path("o.svg").read_text())
    )
    quoin(*job, "-o", "fixed.def", status=1)
    assert unpowered(quoin, "check", "fixed.def", "fixed.def", *JOB) == [fault]
    write_places((40 - distance, 40), *places[1:])
    assert not unpowered(quoin, *job)


def test_a_channel_with_no_room_for_a_strap_is_named(quoin, chip):
    write_places((20, 40), (84.8, 40), (240, 40), (20, 200), (200, 200))
    faults = unpowered(quoin, "check", "floor.def", "p.json", *JOB)
    (between,) = [one for one in faults if sorted(one["blocks"]) == ["m0", "m1"]]
    assert re.match(r"the rows from \(82, .* no room to add one; move", between["message"])


@pytest.mark.parametrize("seed", range(3))
def test_a_placement_is_powered_and_on_its_tracks(quoin, chip, seed):
    result = quoin.result(
        "place", "floor.def", *JOB, *QUICK, "--halo", 2, "--seed", seed, "-o", "o.def"
    )
    assert "tracks" not in kinds(result, "warnings")
    assert pdngen_fails(LEFS, STEPS, [Path("o.def")]) == [False]


def test_a_grid_that_cannot_work_is_named_with_a_pitch_that_would(quoin, chip):
    edit(GRID, "-spacing 1 -pitch 80", "-pitch 160")
    line = quoin("place", "floor.def", *JOB, *QUICK, status=1).stderr.splitlines()[0]
    pitch = re.search(r"no place powers a register_file, .* a pitch of (\S+) on m3 would", line)[1]
    edit(GRID, "-pitch 160", f"-pitch {pitch}")
    assert 95 < float(pitch) < 112 and quoin("place", "floor.def", *JOB, *QUICK).stderr == ""


def test_a_flip_that_would_power_a_macro_is_named_where_it_is_forbidden(quoin, chip):
    edit(GRID, "-default", "-default -orient MX")
    Path("r.xml").write_text('<constraints><orient blocks="m0" allow="N"/></constraints>')
    (fault,) = unpowered(quoin, "place", "floor.def", *JOB, *QUICK, "--constraints=r.xml")
    assert "orientation FS would help" in fault["message"]


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("{^VSS$}", "{^GND$}", "pin 'VSS': no add_global_connection names it"),
        (
            "-default",
            "-default -orient {R90 MX}",
            "no macro grid takes it in orientation R0; give it",
        ),
        ("-default", "-instances {m[0-3]}", "'m4' gets no VDD or VSS: no macro grid"),
        ("-halo 1", "-halo 1\nadd_pdn_stripe -layer m4 -width 1 -pitch 9 -offset 70", "too narrow"),
        (
            "-name core",
            "-name core\nadd_pdn_ring -layers {m3 m4} -widths 8 -spacings 2 -core_offsets 1",
            "needs 3 more between the core and the die",
        ),
    ],
)
def test_other_causes(quoin, chip, old, new, cause):
    edit(GRID, old, new)
    write_places((20, 40), (160, 40), (240, 40), (20, 200), (200, 200))
    assert cause in str(unpowered(quoin, "check", "floor.def", "p.json", *JOB))


def test_the_straps_of_a_def_count_without_a_script(quoin, chip):
    def stripes(net, first):
        paths = (
            f"m3 1000 + SHAPE STRIPE ( {x}000 0 ) ( * 352000 )" for x in range(first, 392, 110)
        )
        return f"- {net} ( * {net.upper()} ) + ROUTED {' NEW '.join(paths)} ;\n"

    nets = f"SPECIALNETS 2 ;\n{stripes('vdd', 70)}{stripes('vss', 74)}END SPECIALNETS\n"
    edit("floor.def", "\nNETS ", f"\n{nets}NETS ")
    write_places((90, 40), (160, 40), (240, 40), (20, 200), (200, 200))
    (fault,) = unpowered(quoin, "check", "floor.def", "p.json", *READ)
    assert "'m0' gets no vdd or vss" in fault["message"]
    for block in quoin.result("place", "floor.def", *READ, *QUICK)["blocks"]:
        low, high = block["x"] + 1.5, block["x"] + block["width"] - 1.5
        for first in (70, 74):
            assert any(low < x < high for x in range(first, 392, 110))


def test_the_planned_grid_powers_the_tutorials_chip(quoin, chip):
    floor = ("--utilization", 55, "--halo", 4, *QUICK, "-o", "o.def", "--export", "pdngen=grid.tcl")
    quoin("place", "soc.v", *READ, *floor)
    assert pdngen_fails(LEFS, "cut_rows\nsource grid.tcl", [Path("o.def")], 60) == [False]
    assert "gives one" in quoin.refusal("place", "soc.v", *JOB, *floor)


def test_partitions_and_the_search_for_a_die_are_powered_too(quoin, chip):
    for floor in (("55", "--partition", "core*"), ("auto",)):
        netlist = "soc.v" if "--partition" in floor else "in.v"
        summary = quoin("place", netlist, *JOB, *QUICK, "--halo", 4, "--utilization", *floor).stdout
        assert "the grid reaches everything" in summary and "built alone" not in summary


def test_dense_straps_take_their_tracks_from_the_router(quoin, chip):
    floor = (*JOB, "--utilization", 55, "--halo", 4)
    wide = quoin.result("place", "soc.v", *floor, *QUICK, "-o", "p.json")
    edit(GRID, "-width 1 -pitch 40", "-width 4.4 -pitch 10")
    dense = quoin.result("check", "soc.v", "p.json", *floor, "--estimate")
    assert dense["overflow"] > 100 + 2 * wide["overflow"]


def test_the_flows_grid_is_taken_or_its_fault_is_a_warning(openroad, chip):
    def script(grid):
        reads = "".join(f"read_lef {lef}\n" for lef in LEFS)
        return f"""{reads}read_def floor.def
            set ::env(PDN_TCL) {grid}
            trace add execution puts enter {{apply {{{{call _}} {{lappend ::said $call}}}}}}
            package require quoin
            quoin::place_macros -effort 1 -halo 2
            puts "= [string map {{\\n {{ }}}} $said]"
            """

    Path("bad.tcl").write_text("add_pdn_stripe -layer m1")
    good, bad = (" ".join(words) for words in openroad(script(GRID), script("bad.tcl")))
    assert "the grid reaches everything" in good and "the grid reaches" not in bad
    assert re.search("placed without the power grid .* bad.tcl:1: error", bad)


@pytest.mark.parametrize(
    "old, new, line, cause",
    [
        ("-layer m4", "-layer m44", 10, "did you mean 'm4'"),
        ("-pitch 40", "-pitch 1.5", 10, "the pitch is too small"),
        ("-pitch 40", "", 10, "-pitch is missing"),
        ("-width 1 -pitch 40", "-width 0.005 -pitch 0.02", 10, "over 5000 groups"),
        ("-offset 10", "-offset 10 12", 10, "'12' belongs to no option"),
        ("-grid memories", "-grid memory", 15, "did you mean 'memories'"),
        ("-default", "-cells (", 14, "not a regular expression"),
        ("-default", "-default -orient R45", 14, "no orientation 'R45'"),
        ("-halo 1", "-halo {1 2 3}", 14, "one, two or four"),
        ("global_connect\n", "exec ls\n", 4, "may not use 'exec'"),
    ],
)
def test_a_bad_script_is_refused_at_its_line(quoin, chip, old, new, line, cause):
    edit(GRID, old, new)
    refusal = quoin.refusal("info", "floor.def", *JOB)
    assert refusal.startswith(f"{GRID}:{line}: error: ") and cause in refusal


def test_an_unknown_command_is_a_warning_with_its_line(quoin, chip):
    edit(GRID, "global_connect\n", "add_sroute_connect -net VDD\n")
    assert (
        f"{GRID}:4: warning: 'add_sroute_connect' is not" in quoin("info", "floor.def", *JOB).stderr
    )


def test_openroad_of_2026_cuts_rows_and_straps_at_a_hard_halo(quoin, chip):
    floor = Path("floor.def").read_text()
    for name, kind in {"hard": "", "soft": "SOFT"}.items():
        halo = rf"\g<0> + HALO {kind} 4000 4000 4000 4000"
        Path(f"{name}.def").write_text(re.sub(r"- m\d \w+", halo, floor))
    for name, halo in {"bare": "", "wide": "-halo 4"}.items():
        Path(f"{name}.tcl").write_text(Path(GRID).read_text().replace("-halo 1", halo))

    def faults(design, grid, *options):
        job = ("check", f"{design}.def", "p.json", *READ, "--power-grid", f"{grid}.tcl", *options)
        return quoin.result(*job, "--allow=power")["waived"]

    differences = 0
    for channel in range(9, 30, 3):
        write_places((24, 30), (84 + channel, 30), (300, 30), (24, 220), (144 + channel, 220))
        earlier = faults("hard", "bare")
        today = faults("hard", "bare", "--openroad", 2026)
        assert today == faults("hard", "wide", "--row-halo", 4)
        assert earlier == faults("soft", "bare", "--openroad", 2026)
        differences += today != earlier
    assert differences > 0


def test_a_grid_halo_that_reaches_the_rows_is_foretold(quoin, chip):
    edit(GRID, "-halo 1", "-halo 3")
    job = ("place", "floor.def", *JOB, *QUICK, "--allow=power")
    assert "PDN-0008" in quoin(*job, "--openroad", 2026).stderr
    assert "PDN-0008" not in quoin(*job, "--openroad", 2026, "--row-halo", 3).stderr
    assert "PDN-0008" not in quoin(*job).stderr


@pytest.mark.parametrize("seed", [1, 2])
def test_hundreds_of_macros_are_powered(quoin, seed):
    job = growth.placing(growth.GRID)(Path(), 3)
    summary = quoin(*job, *QUICK, "--seed", seed).stdout
    assert "300 blocks" in summary and "reaches everything" in summary
