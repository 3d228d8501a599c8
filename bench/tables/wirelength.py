"""Wirelength in a fixed outline."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.harness import BENCHMARKS, Run, markdown, median, over_seeds, quoin, table
from bench.instances import write_local_circuit

# The best published figures, which are for soft blocks.
RECORDS = {"n100": 189_635, "n200": 345_246, "n300": 466_365}
SECONDS = 10


def beside_record(name: str, runs: list[Run]) -> list[object]:
    record = RECORDS[name]
    middle, best = median(run.hpwl for run in runs), min(run.hpwl for run in runs)
    gap = f"{100 * (middle / record - 1):+.1f}%"
    return [name, f"{record:,}", f"{middle:,.0f}", f"{best:,.0f}", gap]


def records_table(pattern: str, *options: object) -> str:
    def row(name: str) -> list[object]:

        path = BENCHMARKS / pattern.format(name)
        runs = over_seeds("place", path, "--whitespace", 10, "--time", SECONDS, *options)
        return beside_record(name, runs)

    header = ["HPWL", "Published", "Median", "Best", "Median to published"]
    return markdown(header, map(row, RECORDS))


@table
def wirelength_hard() -> str:
    return records_table("nthu/{}.hardblocks")


@table
def wirelength_soft() -> str:
    return records_table("gsrc-soft/{}.blocks", "--pads", "scale")


@table
def tight_outlines() -> str:
    def fits(path: str, aspect: int) -> str:
        options = ("--whitespace", 5, "--aspect", aspect, "--time", 0.25)
        runs = (
            quoin("place", BENCHMARKS / path, *options, "--seed", seed, must_be_legal=False)
            for seed in range(1, 21)
        )
        return f"{sum(run.legal for run in runs)} of 20"

    paths = ["mcnc/ami33.blocks", "mcnc/ami49.blocks", "gsrc/n100.blocks", "gsrc/n300.blocks"]
    rows = ([Path(path).stem, *(fits(path, aspect) for aspect in (1, 2, 3))] for path in paths)
    return markdown(["Seeds that fit", "Aspect 1", "Aspect 2", "Aspect 3"], rows)


@table
def large_circuits() -> str:
    def row(name: str) -> list[object]:
        options = ("place", BENCHMARKS / f"hb/{name}.blocks", "--whitespace", 20, "--time", 40)
        ours = quoin(*options)
        flat = quoin(*options, "--placer", "seminorm", must_be_legal=False)
        flat_text = f"{flat.hpwl:,.0f}" + ("" if flat.legal else " (no fit)")
        return [
            name,
            len(ours.result["blocks"]),
            f"{ours.hpwl:,.0f}",
            flat_text,
            f"{ours.megabytes:.0f}",
        ]

    header = ["HPWL", "Blocks", "`auto`", "`seminorm`", "`auto`, MB"]
    return markdown(header, map(row, ["ibm01", "ibm03", "ibm09"]))


@table
def scaling() -> str:
    def rows() -> Iterator[list[object]]:
        before = None
        for count in (30, 300, 3000):
            with tempfile.TemporaryDirectory() as folder:
                path = write_local_circuit(Path(folder, "made.block"), count)
                run = quoin("place", path, "--whitespace", 15)
                tight = quoin("place", path, "--whitespace", 4)
            ratio = f"{run.seconds / before:.1f}" if before else ""
            before = run.seconds
            yield [
                count,
                f"{run.seconds:.1f}",
                ratio,
                f"{run.hpwl:,.0f}",
                f"{tight.hpwl / run.hpwl:.2f}",
            ]

    header = ["Blocks", "Seconds", "Times the row above", "HPWL", "Times that at 4% whitespace"]
    return markdown(header, rows())
