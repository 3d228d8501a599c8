"""Random legal placements of macros, and what OpenROAD's pdngen makes of them."""

import json
import random
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.harness import ROOT

Box = tuple[float, float, float, float]
TURNED_SHARE = 0.06
SNUG_SHARE = 0.6
# pdngen never ends on some channels, which counts as failing.
MOST_SECONDS = 10
FIX_MACROS = """foreach inst [[ord::get_db_block] getInsts] {
  if {[$inst isBlock]} { $inst setPlacementStatus LOCKED }
}"""
VERDICT = """
puts "= start"
flush stdout
set faults [catch pdngen]
foreach net {VDD VSS} {
  if {$faults} break
  incr faults [catch {check_power_grid -net $net -floorplanning -dont_require_terminals}]
}
puts "= faults $faults"
"""


@dataclass
class Scatter:
    """Lengths are in microns."""

    sizes: Sequence[tuple[float, float]]
    core: Box
    grid: float
    # Of a macro that lies close to another, or to the core's edge.
    widest_gap: float

    def coordinate(self, draw: random.Random, axis: int, size: float, near: Box | None) -> float:
        low, high = self.core[axis], self.core[axis + 2] - size
        gap = draw.uniform(0, self.widest_gap)
        choices = [draw.uniform(low, high), low + gap, high - gap]
        if near:
            choices = [near[axis] - size - gap, near[axis + 2] + gap, near[axis] + gap]
        return round(round(draw.choice(choices) / self.grid) * self.grid, 4)

    def is_free(self, box: Box, others: Sequence[Box]) -> bool:
        inside = all(self.core[n] <= box[n] and box[n + 2] <= self.core[n + 2] for n in (0, 1))
        return inside and not any(
            all(box[n] < other[n + 2] and other[n] < box[n + 2] for n in (0, 1)) for other in others
        )

    def placement(self, seed: int) -> str:
        """A result file for the macros m0, m1 and so on."""
        draw = random.Random(seed)
        boxes: list[Box] = []
        blocks = []
        while len(boxes) < len(self.sizes):
            is_turned = draw.random() < TURNED_SHARE
            size = self.sizes[len(boxes)][:: -1 if is_turned else 1]
            near = draw.choice(boxes) if boxes and draw.random() < SNUG_SHARE else None
            x, y = (self.coordinate(draw, axis, size[axis], near) for axis in (0, 1))
            if self.is_free(box := (x, y, x + size[0], y + size[1]), boxes):
                orient = draw.choice(
                    ["W", "E", "FW", "FE"] if is_turned else ["N", "S", "FN", "FS"]
                )
                blocks.append({"name": f"m{len(boxes)}", "x": x, "y": y, "orient": orient})
                boxes.append(box)
            elif draw.random() < 0.01:
                boxes, blocks = [], []  # those so far may leave no room
        return json.dumps({"blocks": blocks})


def pdngen_fails(
    lefs: Sequence[object], steps: str, placed: Sequence[Path], seconds: int = MOST_SECONDS
) -> list[bool]:
    """For each DEF, after `steps` have cut the rows and defined the grid. Leaves a log by each."""
    reads = "".join(f"read_lef {{{lef}}}\n" for lef in lefs)
    scripts = [path.with_suffix(".tcl") for path in placed]
    for path, script in zip(placed, scripts, strict=True):
        script.write_text(f"{reads}read_def {{{path}}}\n{FIX_MACROS}\n{steps}\n{VERDICT}")
    command = [
        sys.executable,
        ROOT / "scripts/openroad_script.py",
        "-threads=1",
        f"-seconds={seconds}",
        *scripts,
    ]
    log = subprocess.run(list(map(str, command)), capture_output=True, text=True).stdout
    parts = log.split("= start\n")[1:]
    if len(parts) != len(placed):
        raise RuntimeError(log[-2000:])
    for path, text in zip(placed, parts, strict=True):
        path.with_suffix(".log").write_text(text)
    return ["= faults 0" not in text for text in parts]
