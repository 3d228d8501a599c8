"""A1, MERA, PEMS and segments beside their papers."""

import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from bench.chart import line_chart
from bench.harness import (
    PROGRAM,
    ROOT,
    SEEDS,
    THREADS,
    kernels,
    markdown,
    measuring_memory,
    megabytes_in,
    quoin,
    table,
)
from bench.instances import area_circuit, strip_instance


def excess_height(name: str, *options: object) -> tuple[int, int]:
    """How far above the optimum a strip comes out, and that optimum."""
    path, width, optimum = strip_instance(name)
    return quoin("pack", path, "--strip", width, *options).result["height"] - optimum, optimum


@table
def a1_strips() -> str:
    paper = [0, 0, 1.07, 1.64, 1.09, 0.83, 0.41]

    def mean_gap(group: int) -> float:
        runs = (excess_height(f"c{group}p{p}", "--placer", "a1", "--time", 6) for p in (1, 2, 3))
        return statistics.mean(100 * excess / optimum for excess, optimum in runs)

    ours = [mean_gap(group) for group in range(1, 8)]
    rows = [
        [who, *(f"{gap:.2f}" for gap in [*gaps, statistics.mean(gaps)])]
        for who, gaps in (("Paper", paper), ("Quoin", ours))
    ]
    return markdown(["Gap, %", *(f"C{group}" for group in range(1, 8)), "Mean"], rows)


@table
def a1_circuits() -> str:
    paper = {"apte": 99.23, "xerox": 97.69, "hp": 98.67, "ami33": 98.63, "ami49": 98.26}
    paper |= {"n100": 98.57, "n200": 98.64, "n300": 98.75}
    ours = [
        quoin("place", area_circuit(name), "--placer", "a1", "--time", 60).density for name in paper
    ]
    rows = [
        [who, *(f"{one:.2f}" for one in [*row, statistics.mean(row)])]
        for who, row in (("Paper", list(paper.values())), ("Quoin", ours))
    ]
    return markdown(["Density, %", *paper, "Mean"], rows)


@table
def pems_fill() -> str:
    counts = [side * side for side in (9, 12, 15, 18, 21, 24, 27, 30)]

    def fill(placer: str, count: int, seed: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            path = f"{folder}/tiling.txt"
            subprocess.run(
                [PROGRAM, "generate", "tiling", str(count), f"--seed={seed}", "-o", path],
                check=True,
            )
            return quoin("pack", path, "--bin", "160x160", "--placer", placer).density

    means = {
        placer.upper(): [
            statistics.mean(fill(placer, count, seed) for seed in SEEDS) for count in counts
        ]
        for placer in ("pems", "mera")
    }
    (ROOT / "docs/pems.svg").write_text(line_chart(counts, means, "modules", "fill, %"))
    return markdown(
        ["Modules", *counts],
        ([name, *(f"{one:.2f}" for one in row)] for name, row in means.items()),
    )


@table
def pems_kernels() -> str:
    found = kernels("pems_", repetitions=1)
    plain = found["pems_plain"]["real_time"]

    def row(label: str, name: str) -> list[object]:
        if name not in found:
            return [label, "not run: no GPU", ""]
        return [
            label,
            f"{found[name]['real_time'] / 1e6:.1f}",
            f"{plain / found[name]['real_time']:.0f}",
        ]

    names = {
        "Plain, serial": "pems_plain",
        "Tuned, one core": "pems_tuned",
        "CUDA": "pems_gpu/real_time",
    }
    return markdown(
        ["900 modules", "Milliseconds", "Speed-up"], (row(*item) for item in names.items())
    )


@table
def segments_strips() -> str:
    names = [f"n{number}" for number in range(1, 14)] + ["c7p1", "c7p2", "c7p3"]
    paper = [0, 6, 10, 49, 5, 22, 14, 23, 5, 10, 2, 7, 5, 17, 41, 24]
    ours = [excess_height(name, "--placer", "segments", "--no-rotate")[0] for name in names]
    rows = [
        [who, *row, f"{statistics.mean(row):.1f}"]
        for who, row in (("Paper", paper), ("Quoin", ours))
    ]
    return markdown(["", *(name.upper() for name in names), "Mean"], rows)


def streamed(count: int, width: int) -> tuple[float, str, float]:
    """Seconds, fill and megabytes of `quoin generate random | quoin pack`."""
    with tempfile.TemporaryDirectory() as folder:
        memory = Path(folder, "memory")
        options = ["--placer=segments", f"--strip={width}", f"--threads={THREADS}"]
        start = time.perf_counter()
        with subprocess.Popen(
            [PROGRAM, "generate", "random", str(count)], stdout=subprocess.PIPE
        ) as source:
            command = [*measuring_memory(memory), PROGRAM, "pack", "-", *options]
            summary = subprocess.check_output(command, stdin=source.stdout, text=True)
        seconds = time.perf_counter() - start
        if f": {count} blocks" not in summary:
            raise RuntimeError(summary)
        return seconds, summary.split("density")[1].split("%")[0].strip(), megabytes_in(memory)


@table
def segments_scaling() -> str:
    def rows() -> Iterator[list[object]]:
        for count in (10**5, 2 * 10**5, 10**6, 10**7):
            seconds, fill, megabytes = sorted(
                streamed(count, round(250 * count**0.5)) for _ in range(3)
            )[1]
            yield [f"{count:,}", fill, f"{seconds:.3f}", f"{megabytes:.0f}"]

    return markdown(["Rectangles", "Fill, %", "Seconds", "MB"], rows())


@table
def segments_billion() -> str:
    seconds, fill, megabytes = streamed(10**9, 50_000)
    return markdown(
        ["Rectangles", "Fill, %", "Seconds", "MB"],
        [["1,000,000,000", fill, f"{seconds:.0f}", f"{megabytes:.0f}"]],
    )


@table
def segments_kernels() -> str:
    found = kernels("strip_", repetitions=1)
    rows = (
        [name.removeprefix("strip_"), f"{run['fill']:.2f}", f"{run['real_time'] / 1e6:.1f}"]
        for name, run in sorted(found.items())
    )
    return markdown(["Packer/rectangles", "Fill, %", "Milliseconds"], rows)
