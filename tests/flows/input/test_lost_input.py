"""What is lost of the input fails --strict, and a message names the true cause."""

import json
from pathlib import Path

import pytest

from tests.support.findings import messages
from tests.support.small_chips import FILES, edit, logic, section, write_chip

FOLDER = "examples/timing"
LIB, SDC, DEF = (f"{FOLDER}/{name}" for name in ("cells.lib", "pipeline.sdc", "pipeline.def"))
TIMED = ("place", DEF, f"--lef={FOLDER}/cells.lef", f"--lib={LIB}", f"--sdc={SDC}", "--effort=1")
GROUP = "REGIONS 1 ;\n- r ( 0 0 ) ( 90000 90000 ) ;\nEND REGIONS\n" + section(
    "GROUPS", ["g gone + REGION r"]
)


@pytest.mark.parametrize(
    "path, old, new, cause",
    [
        (LIB, "cell (ram)", "cell (rom)", "no Liberty file has master 'ram'"),
        (LIB, "bus (q)", "bus (out)", "the Liberty of 'ram' lacks pin 'q[0]'"),
        (SDC, "create_clock", "set_disable_timing x\ncreate_clock", "'set_disable_timing' is not"),
        (
            SDC,
            "create_clock",
            "set_false_path -to [get_pins no/d]\ncreate_clock",
            "nothing matches",
        ),
        (DEF, "END DESIGN", f"{GROUP}END DESIGN", "there is no component 'gone'"),
    ],
)
def test_lost_input_is_a_warning_of_the_result(quoin, path, old, new, cause):
    quoin(*TIMED, "--strict")
    edit(path, old, new)
    assert cause in quoin(*TIMED).stderr
    assert cause in messages(quoin.result(*TIMED, "--strict", status=1), "input", "warnings")[0]


def test_so_is_a_keep_out_that_no_output_carries(quoin):
    Path("r.xml").write_text(
        '<constraints><keep-out x="0" y="0" width="9" height="9"/></constraints>'
    )
    job = (*TIMED, "--constraints=r.xml", "--strict")
    quoin(*job, "-o", "o.tcl")
    assert (
        "none of these outputs carries this keep-out" in quoin(*job, "-o", "o.cfg", status=1).stderr
    )


def test_halos_that_do_not_fit_are_named(quoin):
    write_chip([f"m{n} ram" for n in range(6)])
    assert "the halos overfill it" in quoin.refusal("place", *FILES, "--halo=30", status=1)
    assert "but its halo does not" in quoin.refusal("place", *FILES, "--halo=80", status=1)


def test_legalize_says_how_to_free_fixed_macros(quoin):
    write_chip(["m0 ram + FIXED ( 10000 10000 ) N", "m1 ram + FIXED ( 20000 10000 ) N"])
    job = ("legalize", FILES[0], *FILES)
    assert "unless --move-fixed frees it" in quoin(*job, status=1).stderr
    quoin(*job, "--move-fixed")


def test_an_earlier_placement_of_another_design_is_named(quoin):
    cells, nets = logic(["m0", "m1"])
    write_chip(["m0 ram", "m1 ram", *cells], more=nets)
    others = [{"name": f"x{n}", "x": 9 * n, "y": 0, "width": 7, "height": 7} for n in range(5)]
    Path("p.json").write_text(json.dumps({"blocks": others}))
    job = ("place", *FILES, "--effort=1", "--strict")
    assert (
        "p.json: warning: this placement shares almost nothing"
        in quoin(*job, "--from=p.json", status=1).stderr
    )
