"""The estimate of the cells' places, and what reports say of it."""

import json
import random
import re
from pathlib import Path

import pytest


def test_few_cells_stay_in_the_channels_between_macros(quoin, cases, nangate):
    folder = cases / "pipeline"
    job = (folder / "in.v", folder / "wound.json", *nangate, f"--lef={folder}/in.lef")
    result = quoin.result("check", *job, "--die=1135x1135", "--halo=15", "--estimate", "-oo.pl")
    # OpenROAD's, from the case's notes.
    assert result["hpwl"] == pytest.approx(104_933, rel=0.15)
    cells = re.findall(r"^f\S+\s+(\S+)\s+(\S+)", Path("o.pl").read_text(), re.M)
    assert len(cells) == 960
    for macro in result["blocks"]:
        places = ((float(x) - macro["x"], float(y) - macro["y"]) for x, y in cells)
        assert not any(0 < x < macro["width"] and 0 < y < macro["height"] for x, y in places)


@pytest.mark.parametrize("held_back, swells", [(0, False), (0.8, True)])
def test_cells_swell_only_where_tracks_are_short(quoin, nangate, monkeypatch, held_back, swells):
    draw = random.Random(1)
    gates = (
        f"AND2_X1 g{n} (.A1(w{draw.randrange(600)}), .A2(w{draw.randrange(600)}), .ZN(w{n}));"
        for n in range(600)
    )
    Path("a.v").write_text("\n".join(("module t;", *gates, "endmodule")))
    job = ("place", "a.v", *nangate, "--die=120x120", "--effort=1")
    job += (f"--layer-adjustment=metal2,metal10={held_back}",)
    swollen = quoin.result(*job)["hpwl"]
    monkeypatch.setenv("QUOIN_TUNING", "swelling.most_factor=1")
    plain = quoin.result(*job)["hpwl"]
    assert swollen > 1.05 * plain if swells else swollen == plain


@pytest.mark.parametrize("rise, warnings", [(0, 0), (1.4, 2)])
def test_pins_of_one_net_that_touch_need_no_channel(quoin, cases, nangate, rise, warnings):
    Path("a.v").write_text("module t; wire [11:0] n; tile a (.e(n)); tile b (.w(n)); endmodule")
    places = [{"name": "a", "x": 28, "y": 28}, {"name": "b", "x": 61.6, "y": 28 + rise}]
    size = {"width": 33.6, "height": 22.4, "orient": "N"}
    Path("a.json").write_text(json.dumps({"blocks": [place | size for place in places]}))
    job = ("a.v", "a.json", *nangate, f"--lef={cases}/abutting-tiles/in.lef", "--die=120x80")
    result = quoin.result("check", *job, "--estimate", "--explain=a")
    assert [warning["kind"] for warning in result["warnings"]] == ["pin-access"] * warnings
    assert result["explained"][0]["warnings"] == warnings


def test_the_buffers_of_synthesis_do_not_pull_cells_together(quoin, benchmarks, nangate):
    """Each leaf of the tree drives flip-flops from all along a shift register."""

    def estimate(has_buffers):
        enables = [f"leaf{n}" if has_buffers else "go" for n in range(100)]
        flops = (
            f"DFF_X1 f{n} (.CK(clk), .D(d{n}), .Q(q{n + 1}));\n"
            f"AND2_X1 g{n} (.A1(q{n}), .A2({enables[n % 100]}), .ZN(d{n}));"
            for n in range(400)
        )
        leaves = (f"BUF_X1 b{n} (.A(go), .Z(leaf{n}));" for n in range(100 * has_buffers))
        head = "module t (clk, q0, q400); input clk, q0; output q400;"
        driver = "DFF_X1 start (.CK(clk), .D(q0), .Q(go));"
        Path("a.v").write_text("\n".join((head, driver, *flops, *leaves, "endmodule")))
        Path("a.sdc").write_text("create_clock -period 0.1 clk")
        timing = (f"--lib={benchmarks}/flow/nangate45/nangate45_typ.lib.gz", "--sdc=a.sdc")
        return quoin.result("place", "a.v", *nangate, *timing, "--die=120x120", "--effort=1")

    plain, buffered = estimate(False), estimate(True)
    for key in ("hpwl", "routed_length", "wns"):
        assert buffered[key] == pytest.approx(plain[key], rel=0.2)
