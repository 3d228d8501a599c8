"""Readers for the public packing instances, and writers of made-up ones."""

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
