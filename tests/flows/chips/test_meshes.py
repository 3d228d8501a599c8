"""The search finds a layout whose optimum is known."""

from pathlib import Path

import pytest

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
