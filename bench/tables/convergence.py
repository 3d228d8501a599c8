"""Whether the search for macros converges, and how long it takes."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from bench.flow import FlowDesign, in_parallel, real_designs
from bench.harness import BENCHMARKS, ROOT, SEEDS, markdown, median, quoin, table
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


@table
def convergence() -> str:
    def row(design: FlowDesign) -> list[str]:
        job = ["place", design.floorplan(), *design.options(), *design.timing_options()]
        # Some real designs need a power grid of their own.
        job += [f"--power-grid={design.power_script}", "--allow=power", "--threads", 1]
        options = [("--seed", seed, "--effort", 8) for seed in SEEDS[:3]]
        options += [("--seed", seed, "--effort", 5) for seed in SEEDS]
        results = in_parallel(lambda more: quoin(*job, *more).result, options)
        runs = [(result["routed_length"], sum(result["cost"].values())) for result in results]
        cells = [design.name]
        for figures in zip(*runs, strict=True):
            more, own = figures[:3], figures[3:]
            cells += [f"{max(own) / min(own):.3f}", f"{median(more) / median(own):.3f}"]
        return cells

    header = ["Design", "Length: worst / best", "Effort 8 / default", "Cost: worst / best"]
    shipped = map(FlowDesign.named, ("dsp_ihp", "switch_sky130", "tiny_rocket"))
    return markdown([*header, header[2]], map(row, [*shipped, *real_designs()]))


@table
def many_macros() -> str:
    def row(seconds: int) -> list[object]:
        run = quoin(
            "place", BENCHMARKS.parent / "cases/many-macros/in.def.gz", CELLS, "--time", seconds
        )
        figures = run.result["routed_length"], sum(run.result["cost"].values())
        return [seconds, f"{run.seconds:.1f}", *(f"{figure:,.0f}" for figure in figures)]

    return markdown(["`--time`", "Seconds", "Routed length, µm", "Cost"], map(row, (2, 5, 10, 30)))
