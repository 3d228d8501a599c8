"""The default placer beside the records for density."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from bench.harness import BENCHMARKS, markdown, median, over_seeds, quoin, table
from bench.instances import area_circuit, strip_instance, write_squares

RECORDS = {"apte": 99.23, "xerox": 97.71, "hp": 98.70, "ami33": 99.33, "ami49": 99.07}
RECORDS |= {"n100": 99.28, "n200": 99.60, "n300": 99.71}


@table
def area() -> str:
    def row(label: str, record: float, *arguments: object) -> list[object]:
        runs = over_seeds(*arguments, "--objective", "area", "--time", 10)
        densities = [run.density for run in runs]
        winner = Counter(run.result["placer"] for run in runs).most_common(1)[0][0]
        proofs = sum(run.result["optimal"] for run in runs)
        memory = f"{max(run.megabytes for run in runs):.0f}"
        return [
            label,
            f"{record:.2f}",
            f"{median(densities):.2f}",
            f"{max(densities):.2f}",
            winner,
            proofs,
            memory,
        ]

    def rows(folder: str) -> Iterator[list[object]]:
        for name, record in RECORDS.items():
            yield row(name, record, "place", area_circuit(name))
        squares = write_squares(Path(folder, "squares.block"), 100)
        yield row("Squares 1 to 100", 98.54, "pack", squares, "--no-rotate")

    header = ["Density, %", "Published", "Median", "Best", "Found by", "Seeds proven", "MB"]
    with tempfile.TemporaryDirectory() as folder:
        return markdown(header, rows(folder))


@table
def strips() -> str:
    names = [f"c{group}p{part}" for group in range(1, 8) for part in (1, 2, 3)]
    names += [f"n{number}" for number in range(1, 14)]
    medians, bests, memory = {}, {}, 0.0
    for name in names:
        path, width, optimum = strip_instance(name)
        runs = over_seeds("pack", path, "--strip", width, "--time", 10)
        excess = [run.result["height"] - optimum for run in runs]
        medians[name], bests[name] = median(excess), min(excess)
        memory = max(memory, *(run.megabytes for run in runs))

    def row(label: str, excess: dict[str, float]) -> list[object]:
        misses = [f"{name} +{units:g}" for name, units in excess.items() if units > 0]
        return [
            label,
            f"{len(names) - len(misses)} of {len(names)}",
            ", ".join(misses) or "none",
            f"{memory:.0f}",
        ]

    return markdown(
        ["Seeds", "At the optimum", "Above it", "MB"], [row("Median", medians), row("Best", bests)]
    )


@table
def bins() -> str:
    used, proven, memory = [0] * 10, [0] * 10, 0.0
    for index in range(10):
        path = BENCHMARKS / f"bin-classes/Class_{index + 1:02}.2bp"
        for instance in range(1, 51):
            run = quoin("pack", path, "--bins", "--instance", instance, "--time", 1)
            used[index] += run.result["bin_count"]
            proven[index] += run.result["optimal"]
            memory = max(memory, run.megabytes)
    rows = [["Bins", *used, sum(used)], ["Proven optimal", *proven, sum(proven)]]
    return markdown(["Class", *range(1, 11), "All"], rows) + f"\n\nAt most {memory:.0f} MB."
