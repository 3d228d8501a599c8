"""The search finds the layouts of meshes and chains from their connections."""

from pathlib import Path

import pytest

from bench.chains import Chain
from bench.meshes import Mesh


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("shape", [(1, 6, False), (4, 7, False), (6, 5, True)])
@pytest.mark.parametrize("has_cells", [False, True])
def test_a_mesh_has_nearly_straight_wires(quoin, shape, seed, has_cells):
    mesh = Mesh.drawn(*shape, seed, has_cells)
    job = (*mesh.arguments(Path()), "--lef", "examples/timing/cells.lef")
    result = quoin.result("place", *job, "--effort", 1, "--seed", seed)
    assert 0.95 < result["hpwl"] / mesh.straight_length < 1.05
    assert "tracks" not in [warning["kind"] for warning in result["warnings"]]


@pytest.mark.parametrize("count, fill", [(30, 0.5), (60, 0.8)])
def test_a_chain_is_shorter_than_its_winding(quoin, cases, count, fill):
    chain = Chain.drawn(count, fill, Path())
    job = (chain.netlist, *chain.options())
    wound = quoin.result("check", job[0], chain.winding, *job[1:], "--estimate")
    assert quoin.result("place", *job, "--effort", 1)["hpwl"] < 0.9 * wound["hpwl"]
