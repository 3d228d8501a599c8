"""Whether the search for macros converges, and how long it takes."""

import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import fmean

from bench.flow import FlowDesign
from bench.harness import BENCHMARKS, ROOT, SEEDS, Run, markdown, median, quoin, table
from bench.meshes import Mesh

SHAPES = [(2, 5), (1, 12), (5, 12), (18, 14), (20, 20), (40, 50)]
# Whether the tiles are of mixed sizes, and whether they have cells between them.
KINDS = {"Equal tiles": (False, False), "Mixed sizes": (True, False), "With cells": (True, True)}
CELLS = f"--lef={ROOT}/examples/timing/cells.lef"


@table
def known_optima() -> str:
    def figures(rows: int, columns: int, is_mixed: bool, has_cells: bool) -> tuple[float, float]:
        mesh = Mesh.drawn(rows, columns, is_mixed, has_cells=has_cells)
        with tempfile.TemporaryDirectory() as folder:
            run = quoin("place", *mesh.arguments(Path(folder)), CELLS)
        return run.hpwl / mesh.straight_length, run.seconds

    def rows() -> Iterator[list[str]]:
        ratios = []
        for shape in SHAPES:
            runs = [figures(*shape, *kind) for kind in KINDS.values()]
            ratios.append([ratio for ratio, _ in runs])
            yield ["{} by {}".format(*shape), *("{:.3f} in {:.0f} s".format(*run) for run in runs)]
        yield ["Mean", *(f"{fmean(column):.3f}" for column in zip(*ratios, strict=True))]

    return markdown(["Mesh", *KINDS], rows())


def as_in_the_flow(design: FlowDesign, *options: object) -> Run:
    told = (*design.options(), *design.timing_options(), f"--power-grid={design.power_script}")
    return quoin("place", design.floorplan(), *told, *options)


@table
def convergence() -> str:
    def row(name: str) -> list[str]:
        def figures(seeds: Iterable[int], *options: object) -> list[tuple[float, float]]:
            runs = [as_in_the_flow(FlowDesign.named(name), "--seed", s, *options) for s in seeds]
            return [(run.result["routed_length"], sum(run.result["cost"].values())) for run in runs]

        usual, longer = figures(SEEDS), figures(range(1, 4), "--effort", 8)
        cells = [name]
        for kind in range(2):
            own, more = ([run[kind] for run in runs] for runs in (usual, longer))
            cells += [f"{max(own) / min(own):.3f}", f"{median(more) / median(own):.3f}"]
        return cells

    header = ["Design", "Length: worst / best", "Effort 8 / default", "Cost: worst / best"]
    names = ("dsp_ihp", "switch_sky130", "tiny_rocket", "bp_fe")
    return markdown([*header, header[2]], map(row, names))


@table
def many_macros() -> str:
    def row(seconds: int) -> list[object]:
        run = quoin(
            "place", BENCHMARKS.parent / "cases/many-macros/in.def.gz", CELLS, "--time", seconds
        )
        figures = run.result["routed_length"], sum(run.result["cost"].values())
        return [seconds, f"{run.seconds:.1f}", *(f"{figure:,.0f}" for figure in figures)]

    return markdown(["`--time`", "Seconds", "Routed length, µm", "Cost"], map(row, (2, 5, 10, 30)))
