"""The log of a search's stages, and the parameters that a benchmark may vary."""

import pytest

CHIP = ["examples/chip/chip.def", *(f"--lef=examples/chip/{n}.lef" for n in ("tech", "cells"))]
PLACE = ("place", *CHIP, "--effort=1")


def test_the_last_stage_logs_the_cost_of_the_result(quoin):
    stage, *terms = (
        quoin(*PLACE, "--verbose").stderr.splitlines()[-1].split("s  ", 1)[1].split("  ")
    )
    logged = {name: float(length) for name, length in map(str.split, terms)}
    assert stage == "placing cells"
    assert logged == pytest.approx(quoin.result(*PLACE)["cost"], abs=1)


def test_a_parameter_changes_without_a_rebuild(quoin, monkeypatch):
    usual = quoin.result(*PLACE)["routed_length"]
    monkeypatch.setenv("QUOIN_TUNING", "routing.flow_allowance=2")
    assert quoin.result(*PLACE)["routed_length"] > 1.5 * usual
    monkeypatch.setenv("QUOIN_TUNING", "routing.flow=2")
    assert "routing.flow=2" in quoin.refusal(*PLACE)
