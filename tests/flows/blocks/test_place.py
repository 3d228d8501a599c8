import gzip
import json
import os
import pty
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

SOC = "examples/soc/soc.blocks"
RULES = ("--constraints", "examples/soc/soc.xml")
QUICK = ("--effort", 1)
# KLayout's (quarter turns, mirrored first about the x axis) for each DEF orientation.
TRANSFORMS = {
    "N": (0, False), "W": (1, False), "S": (2, False), "E": (3, False),
    "FS": (0, True), "FW": (1, True), "FN": (2, True), "FE": (3, True),
}  # fmt: skip


def test_example_meets_its_constraints(quoin):
    result = quoin.result("place", SOC, *RULES, *QUICK)
    blocks = {block["name"]: block for block in result["blocks"]}
    assert result["legal"] and result["violations"] == result["unplaced"] == []
    assert result["width"] <= 1400 and result["height"] <= 1000
    assert (blocks["pll"]["x"], blocks["pll"]["y"]) == (0, 0)
    assert blocks["adc"]["x"] <= 100 and 750 <= blocks["adc"]["y"] <= 900


def test_each_objective_wins_at_its_own_measure(quoin):
    area, balanced, wires = (
        quoin.result("place", SOC, "--objective", objective, "--effort", 3)
        for objective in ("area", "balanced", "wirelength")
    )
    assert area["area"] < wires["area"] and balanced["area"] < wires["area"]
    assert wires["hpwl"] < area["hpwl"] and balanced["hpwl"] < area["hpwl"]


@pytest.mark.parametrize("placer", ["auto", "seminorm"])
@pytest.mark.parametrize("options", [RULES, ("--objective", "area"), ()])
def test_threads_do_not_change_the_bytes(quoin, placer, options):
    def output(threads, seed):
        common = ("--placer", placer, "--threads", threads, "--seed", seed, "-o", "o.def")
        quoin("place", SOC, *options, *QUICK, *common)
        return Path("o.def").read_bytes() + Path("o.lef").read_bytes()

    assert output(1, seed=7) == output(2, seed=7) != output(2, seed=8)


@pytest.mark.parametrize("extension", ["json", "pl", "def"])
def test_check_measures_what_place_wrote(quoin, extension):
    placed = quoin.result("place", SOC, *RULES, *QUICK, "-o", f"p.{extension}")
    checked = quoin.result("check", SOC, f"p.{extension}", *RULES)
    assert (checked["blocks"], checked["hpwl"]) == (placed["blocks"], placed["hpwl"])


def test_check_names_each_violation(quoin):
    Path("p.pl").write_text("tap0 0 0\ntap1 100.25 0\nsum 0 100\ndelay 300 0\n")
    done = quoin("check", "examples/filter.yal", "p.pl", "--outline", "320x300", status=1)
    assert "blocks 'tap0' and 'tap1' overlap by 19.75 x 80" in done.stdout
    assert "block 'delay' sticks out of the outline by 40" in done.stdout
    assert "block 'out' is not placed" in done.stdout


def test_klayout_finds_each_block_in_all_eight_orientations(quoin, klayout_boxes):
    names = ["cpu0", "cpu1", "l1_0", "gpu", "npu", "l2/bank0", "ddr_phy", "noc"]
    rules = "".join(
        f'<fixed blocks="{name}" x="{600 * (index % 4)}" y="{600 * (index // 4)}" orient="{o}"/>'
        for index, (name, o) in enumerate(zip(names, TRANSFORMS, strict=True))
    )
    Path("eight.xml").write_text(f"<constraints>{rules}</constraints>")
    result = quoin.result("place", SOC, "--constraints", "eight.xml", *QUICK, "-o", "o.def")
    found = klayout_boxes("o.def", ["o.lef"], 1000)
    assert {block["orient"] for block in result["blocks"]} == set(TRANSFORMS)
    assert len(found) == len(result["blocks"])
    for block in result["blocks"]:
        box, transform = found[block["name"]]
        assert box == pytest.approx([block[key] for key in ("x", "y", "width", "height")])
        assert (transform.angle, transform.is_mirror()) == TRANSFORMS[block["orient"]]


def test_names_stay_text_in_svg_and_json(quoin):
    name = '</text><b>&"x"'
    Path("odd.block").write_text(f"{name} 100 50\n")
    assert quoin.result("place", "odd.block", "-o", "o.svg")["blocks"][0]["name"] == name
    assert name in ElementTree.parse("o.svg").getroot().itertext()


def test_gzipped_files_and_aux_give_the_same_design(quoin):
    plain = quoin("info", SOC).stdout
    for path in Path("examples/soc").glob("soc.*"):
        Path(path.name + ".gz").write_bytes(gzip.compress(path.read_bytes()))
    Path("soc.aux").write_text("BlockPlacement : soc.blocks soc.nets soc.pl soc.wts\n")
    assert quoin("info", "soc.blocks.gz").stdout == quoin("info", "soc.aux").stdout == plain


def test_progress_shows_on_a_terminal_and_ctrl_c_writes_the_best_so_far(quoin):
    reader, terminal = pty.openpty()
    command = [quoin.program, "place", SOC, "--objective", "area", "--time", "30", "-o", "o.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, text=True) as process:
        assert b"%" in os.read(reader, 1000)
        process.send_signal(signal.SIGINT)
        assert "interrupted" in process.communicate()[0]
    assert process.returncode == 0
    assert json.loads(Path("o.json").read_text())["legal"]
