import copy
import math
import os
import pickle
import re
import signal
import threading
from pathlib import Path
from xml.etree import ElementTree

import pytest
from quoin import (
    BadInput,
    Block,
    Design,
    InputWarning,
    Masters,
    Net,
    NoPlacement,
    Pin,
    Terminal,
    read_design,
)

SOC = "examples/soc/soc.blocks"
pytestmark = pytest.mark.usefixtures("quoin")


def test_a_design_from_lists():
    design = Design(
        blocks=[("a", 4, 2.5), ("b", 4, 2.5), Block.of_area("c", 20)],
        nets=[["a", "pad"], Net([Pin("a", 1, 0), "b"], "bus", weight=2)],
        terminals=[("pad", 0, 10)],
    )
    design.set_fixed("a", 0, 0)
    design.set_fixed("b", 4, 0)
    result = design.place(outline=(8, 6), effort=1)
    assert result.legal and result.block("b")[1:5] == (4, 0, 4, 2.5)
    assert result.hpwl == (2 + 8.75) + 2 * 3
    assert result.block("c").width * result.block("c").height == pytest.approx(20, rel=0.01)
    assert design.terminals == (Terminal("pad", 0, 10),)
    assert design.nets[1] == Net([Pin("a", 1, 0), Pin("b")], "bus", 2)


def test_a_design_can_be_built_again_from_its_lists():
    read = read_design(SOC)
    read.place(effort=1).write("p.json")
    checked = Design(read.blocks, read.nets, read.terminals).check("p.json")
    assert checked.legal and checked.hpwl == read.result.hpwl


def test_plain_sizes_pack():
    result = Design((side, side) for side in range(1, 8)).pack(placer="exact")
    assert result.optimal and result.area == 154 and result.blocks[6].name == "6"
    assert Design([(2, 2)] * 5).pack(bins=(4, 4)).to_dict()["bin_count"] == 2


@pytest.mark.parametrize(
    "lists, cause",
    [
        ({"blocks": [("a", 1, 1), ("a", 1, 1)]}, "<blocks>:2: error: 'a' is already defined"),
        ({"blocks": [("a", -1, 1)]}, "negative"),
        ({"blocks": [("a", math.nan, 1)]}, "beyond the limit"),
        ({"blocks": [("a", math.inf, 1)]}, "beyond the limit"),
        ({"blocks": [("a\0", 1, 1)]}, "control character"),
        ({"blocks": [Block("a", math.nan, 1, (1, 2))]}, "the area of 'a'"),
        ({"blocks": [Block("a", 1, 1, (0, math.nan))]}, "aspect ratios"),
        ({"blocks": [(1e9, 1e9)] * 20}, "more area than the limit"),
        ({"terminals": [("t", 1e300, 0)]}, "beyond the limit"),
        ({"blocks": [("cpu", 1, 1)], "nets": [["cpu", "cpy"]]}, "did you mean 'cpu'?"),
        ({"nets": [Net([], weight=math.nan)]}, "a weight must be"),
    ],
)
def test_bad_lists(lists, cause):
    with pytest.raises(BadInput) as raised:
        Design(**lists)
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    "call",
    [
        lambda design: read_design("missing.yal"),
        lambda design: read_design(os.fsdecode(b"\xff.yal")),
        lambda design: design.read_constraints("examples/filter.yal"),
        lambda design: design.set_fixed("nobody", 0, 0),
        lambda design: design.set_fixed("pll", "left", 0),
        lambda design: design.place(efort=1),
        lambda design: design.place(no_rotate="perhaps"),
        lambda design: design.place(outline=(1, 2, 3)),
        lambda design: design.place(output="a\0.def"),
        lambda design: design.check("examples/soc/soc.nets"),
        lambda design: design.convert().text("gds"),
    ],
)
def test_bad_input_raises_and_the_design_stays(call):
    design = read_design(SOC)
    with pytest.raises(BadInput, match="error: "):
        call(design)
    assert len(design.convert().unplaced) == 28


def test_a_failed_search_raises_with_its_attempt():
    with pytest.raises(NoPlacement, match="smallest outline reached") as raised:
        Design([(6, 6)] * 3).pack(outline=(17, 11))
    attempt = raised.value.attempt
    assert not attempt.legal and attempt.violations[0].kind == "outline"
    with pytest.raises(BadInput, match="not legal"):
        attempt.write("a.def")
    sent = pickle.loads(pickle.dumps(raised.value))
    assert str(sent) == str(raised.value) and sent.attempt.violations == attempt.violations
    with pytest.raises(BadInput, match="not legal"):
        sent.attempt.write("a.def")


def test_a_pickled_result_reads_and_writes_as_the_original():
    result = read_design(SOC).place(effort=1, candidates=2)
    sent = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    assert sent.to_dict() == result.to_dict() and str(sent) == str(result)
    assert [each.blocks for each in sent.candidates] == [each.blocks for each in result.candidates]

    def listed(action):
        with pytest.raises(BadInput) as raised:
            action()
        return re.split("there are |one of ", str(raised.value))[1].split(", ")

    formats, extensions = listed(lambda: result.text("?")), listed(lambda: result.write("a.b"))
    assert sorted(listed(lambda: sent.text("?"))) == sorted(formats)
    pads = "needs a design with pads"
    needs = {"pinout": pads, "bonding": pads, "pdngen": "needs a DEF", "drop": "no power grid"}
    for format in set(formats) - {"slacks", "partitions", "blocks", *needs}:
        assert sent.text(format) == result.text(format)
    for format, need in needs.items():
        for each in (sent, result):
            with pytest.raises(BadInput, match=need):
                each.text(format)
    for extension in extensions:
        written = {path: path.read_bytes() for path in result.write(f"a.b{extension}")}
        for path in written:
            path.write_text("old")
        assert {path: path.read_bytes() for path in sent.write(f"a.b{extension}")} == written
    with pytest.raises(BadInput, match="cannot write it"):
        sent.write("missing/a.def")
    assert list(Path().glob(".quoin*")) == []


def test_a_warning_is_given_once_and_points_at_the_caller():
    Path("lone.block").write_text("a 1 2\n")
    with pytest.warns(InputWarning, match="no .nets file") as caught:
        read_design("lone.block").place()
    assert [warning.filename for warning in caught] == [__file__]


def test_a_copy_has_rules_of_its_own():
    design = Design([("a", 2, 2)])
    other = copy.copy(design)
    other.set_fixed("a", 5, 0)
    assert (design.place().blocks[0].x, other.place().blocks[0].x) == (0, 5)


def test_progress_comes_on_the_calling_thread_and_may_end_the_search():
    seen = []

    def progress(now):
        seen.append((threading.current_thread(), now.fraction))
        raise StopIteration

    result = read_design(SOC).place(time=600, objective="area", progress=progress)
    ((thread, fraction),) = seen
    assert result.legal and thread is threading.current_thread() and 0 <= fraction < 1


def test_ctrl_c_from_another_thread_ends_the_search_and_keeps_its_best():
    design = read_design(SOC)
    # A shell starts its background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can only run if the search has let go of the GIL.
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        design.place(time=600, objective="area")
    assert design.result.legal and design.result.evaluations > 0


def test_candidates_and_the_picture_for_jupyter():
    result = read_design(SOC).place(effort=1, candidates=2)
    assert result.candidates[0].blocks == result.blocks != result.candidates[1].blocks
    assert "gpu" in ElementTree.fromstring(result._repr_svg_()).itertext()


def test_a_result_has_each_key_of_its_file():
    lib, sdc = "examples/timing/cells.lib", "examples/timing/pipeline.sdc"
    chip = read_design("examples/timing/pipeline.def", lef="examples/timing/cells.lef")
    result = chip.place(lib=lib, sdc=sdc, effort=1, place_pins=True)
    plain = set(result.to_dict()) - {"blocks", "violations", "warnings"}
    assert {key: getattr(result, key) for key in plain}.items() <= result.to_dict().items()
    table = Path(__file__).parents[3].joinpath("docs/formats.md").read_text().split("| Key |")[1]
    promised = re.findall(r"(?m)^\| `(\w+)`", table)
    assert len(promised) > 9 and all(hasattr(result, key) for key in promised)
    assert result.worst_paths and result.dies is None and result.blocks[0].notch is None


def test_the_objects_of_a_chip():
    corners = [(0, 0), (300, 0), (300, 120), (160, 120), (160, 240), (0, 240)]
    floor = {"die_polygon": corners, "margin": (4, 4, 8, 8)}
    chip = read_design("examples/netlist/styles.v", lef="examples/timing/cells.lef", **floor)
    chip.set_keep_out(0, 0, 50, 50, layers=["m2"])
    chip.set_fence("front/*", 200, 20, 40, 40)
    chip.set_face(Masters("ram"), "right")
    chip.set_pins("in[3:0]", "left", layer="m4", pitch=4)
    result = chip.place(effort=1)
    assert {block.orient for block in result.blocks} <= {"FN", "S"}
    assert all(word in result.text("def") for word in ("TYPE FENCE", "- LAYER m2 RECT"))


def test_writing_over_the_rules_keeps_them():
    Path("r.xml").write_text("<constraints/>")
    result = read_design(SOC, constraints="r.xml").place(effort=1)
    with pytest.warns(InputWarning, match="r.xml~"):
        result.write("r.xml")
    assert Path("r.xml~").read_text() == "<constraints/>"
