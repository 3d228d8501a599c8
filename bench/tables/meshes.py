"""The search for macros, where the best layout is known."""

import tempfile
from pathlib import Path

from bench.harness import ROOT, markdown, quoin, table
from bench.meshes import Mesh

SHAPES = [(2, 5), (1, 12), (5, 12), (18, 14), (20, 20)]


@table
def meshes() -> str:
    def figures(rows: int, columns: int, is_mixed: bool) -> list[str]:
        mesh = Mesh.drawn(rows, columns, is_mixed)
        with tempfile.TemporaryDirectory() as folder:
            run = quoin(
                "place", *mesh.arguments(Path(folder)), f"--lef={ROOT}/examples/timing/cells.lef"
            )
        return [f"{run.hpwl / mesh.straight_length:.3f}", f"{run.seconds:.1f}"]

    lines = (
        ["{} by {}".format(*shape), *figures(*shape, False), *figures(*shape, True)]
        for shape in SHAPES
    )
    return markdown(["Mesh", "Equal tiles", "s", "Mixed sizes", "s"], lines)
