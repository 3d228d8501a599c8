"""The estimate of the cells' places, and what reports say of it."""

import json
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


@pytest.mark.parametrize("held_back, swells", [(0, False), (0.95, True)])
def test_cells_swell_only_where_tracks_are_short(quoin, monkeypatch, held_back, swells):
    job = ("examples/chip/chip.def", *(f"--lef=examples/chip/{n}.lef" for n in ("tech", "cells")))
    quoin("place", *job, "--effort=1", "-o", "p.json")
    check = ("check", *job, "p.json", "--estimate", f"--layer-adjustment=m2,m4={held_back}")
    swollen = quoin.result(*check)["hpwl"]
    monkeypatch.setenv("QUOIN_TUNING", "swelling.most_rounds=0")
    plain = quoin.result(*check)["hpwl"]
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
