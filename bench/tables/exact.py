"""Proven optima."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.harness import kernels, markdown, quoin, table
from bench.instances import area_circuit, write_squares

# The boxes of Huang and Korf's table 1, and the seconds of Huang's program on one such core.
KNOWN = {19: ("47x53", ""), 20: ("34x85", ""), 21: ("38x88", "0.5"), 22: ("39x98", "0.5")}
KNOWN |= {23: ("64x68", "2.8"), 24: ("56x88", "8.8"), 25: ("43x129", "")}


@table
def exact() -> str:
    def rows(folder: str) -> Iterator[list[object]]:
        for count, (known, theirs) in KNOWN.items():
            path = write_squares(Path(folder, "squares.block"), count)
            run = quoin("pack", path, "--placer", "exact", "--all", "--time", 300)
            boxes = " ".join(
                f"{b['width']}x{b['height']}" for b in run.result.get("optimal_boxes", [])
            )
            yield [
                f"Squares 1 to {count}",
                boxes or "not proven",
                known,
                f"{run.seconds:.1f}",
                theirs,
            ]
        for name in ("apte", "xerox", "hp"):
            run = quoin("place", area_circuit(name), "--placer", "exact", "--time", 60)
            box = f"{run.result['width']}x{run.result['height']}"
            yield [
                name,
                box if run.result["optimal"] else "not proven",
                "",
                f"{run.seconds:.1f}",
                "",
            ]

    with tempfile.TemporaryDirectory() as folder:
        return markdown(["Instance", "Proven", "Known", "Seconds", "Huang's program"], rows(folder))


@table
def exact_inferences() -> str:
    found = kernels("exact_")
    rows = (
        [label, *(f"{found[f'exact_{name}/{on}']['real_time'] / 1e6:.3g}" for on in (0, 1))]
        for label, name in (("The whole search", "inferences"), ("That for y alone", "stacking"))
    )
    return markdown(["Milliseconds", "Without", "With"], rows)
