"""Readers for the public packing instances, and writers of made-up ones."""

import math
import random
from collections.abc import Iterable
from pathlib import Path

from bench.harness import BENCHMARKS

Size = tuple[int, int]


def write_blocks(path: Path, sizes: Iterable[Size]) -> Path:
    """A circuit of these blocks and no nets."""
    path.write_text("".join(f"b{index} {w} {h}\n" for index, (w, h) in enumerate(sizes)))
    path.with_suffix(".nets").write_text("NumNets : 0\n")
    return path


def bin_class(number: int) -> list[list[Size]]:
    """The 50 instances of a class. The files give the height first."""
    text = (BENCHMARKS / f"bin-classes/Class_{number:02}.2bp").read_text()
    rows = [line.split() for line in text.splitlines() if line.strip()]
    instances = []
    while rows:
        end = 4 + int(rows[1][0])
        instances.append([(int(row[1]), int(row[0])) for row in rows[4:end]])
        rows = rows[end:]
    return instances


def write_local_circuit(path: Path, count: int) -> Path:
    """Random blocks with four nets each, to blocks that are near on a hidden grid."""
    generator = random.Random(1)
    write_blocks(
        path, ((generator.randint(15, 65), generator.randint(15, 65)) for _ in range(count))
    )
    side = math.isqrt(count)

    def near(block: int) -> int:
        step = round(generator.gauss(0, 2)) + side * round(generator.gauss(0, 2))
        return min(max(block + step, 0), count - 1)

    nets = [[b] + [near(b) for _ in range(extra)] for b in range(count) for extra in (1, 1, 1, 3)]
    lines = (f"NetDegree : {len(net)}\n" + "".join(f"b{b}\n" for b in net) for net in nets)
    path.with_suffix(".nets").write_text("".join(lines))
    return path


def write_squares(path: Path, count: int) -> Path:
    return write_blocks(path, ((side, side) for side in range(1, count + 1)))


def area_circuit(name: str) -> Path:
    return BENCHMARKS / ("gsrc" if name.startswith("n") else "mcnc") / f"{name}.blocks"


def strip_instance(name: str) -> tuple[Path, int, int]:
    """The file, the strip's width and its optimal height."""
    path = BENCHMARKS / f"strip/{name}.txt"
    _, width, height = map(int, path.read_text().split()[:3])
    return path, width, height
