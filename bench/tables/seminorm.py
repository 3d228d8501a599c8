"""SEMINORM-SP beside its paper (Pisinger 2007)."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.harness import BENCHMARKS, kernels, markdown, median, over_seeds, quoin, table
from bench.instances import Size, bin_class, write_blocks

AREA = ("--placer", "seminorm", "--objective", "area")


@table
def seminorm_mcnc() -> str:
    paper = {"apte": 0.77, "xerox": 2.29, "hp": 1.30, "ami33": 1.11, "ami49": 2.04}

    def row(name: str) -> list[object]:
        runs = over_seeds("place", BENCHMARKS / f"mcnc-yal/{name}.yal", *AREA, "--time", 10)
        waste = [100 - run.density for run in runs]
        return [name, f"{paper[name]:.2f}", f"{median(waste):.3f}", f"{min(waste):.3f}"]

    return markdown(["Waste, %", "Paper, best of 20", "Median", "Best"], map(row, paper))


def waste_of(sizes: list[Size], seconds: float) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = write_blocks(Path(folder, "instance.block"), sizes)
        return 100 - quoin("place", path, *AREA, "--no-rotate", "--time", seconds).density


@table
def seminorm_squares() -> str:
    # Table 8, long runs: waste and seconds.
    paper = {20: (3.30, 19.8), 30: (2.70, 39.4), 50: (1.49, 97.8), 100: (1.46, 372.8)}

    def rows() -> Iterator[list[object]]:
        for count, (waste, seconds) in paper.items():
            ours = waste_of([(side, side) for side in range(1, count + 1)], seconds / 10)
            yield [count, f"{waste:.2f}", seconds, f"{ours:.2f}", f"{seconds / 10:.1f}"]

    header = ["Squares", "Paper, best of 10", "Seconds a run", "Quoin, one run", "Seconds"]
    return markdown(header, rows())


@table
def seminorm_classes() -> str:
    # Tables 6 and 7, at 40 rectangles: waste and seconds.
    paper = {1: (2.81, 6.28), 3: (3.59, 6.30), 5: (3.70, 6.15), 7: (3.16, 6.14)}
    paper |= {8: (3.39, 6.06), 9: (3.17, 6.21), 10: (3.35, 6.28)}

    def rows() -> Iterator[list[object]]:
        for number, (waste, seconds) in paper.items():
            instances = [sizes for sizes in bin_class(number) if len(sizes) == 40]
            ours = statistics.mean(waste_of(sizes, seconds / 10) for sizes in instances)
            yield [number, f"{waste:.2f}", seconds, f"{ours:.2f}", f"{seconds / 10:.2f}"]

    header = ["Class", "Paper, best of 10", "Seconds a run", "Quoin, one run", "Seconds"]
    return markdown(header, rows())


@table
def seminorm_kernels() -> str:
    found = kernels("area_moves|wire_evaluation")

    def rows() -> Iterator[list[object]]:
        for kernel in ("area_moves", "wire_evaluation"):
            for blocks in (33, 100, 300):
                tuned, plain = (
                    found[f"{kernel}_{kind}/{blocks}"]["items_per_second"] / 1e6
                    for kind in ("tuned", "plain")
                )
                yield [kernel, blocks, f"{tuned:.2f}", f"{plain:.3f}", f"{tuned / plain:.1f}"]

    return markdown(["Millions a second", "Blocks", "Tuned", "Plain", "Ratio"], rows())
