"""Chains of memories with a register after each, whose few cells lie in narrow channels."""

import json
import math
import random
import re
from dataclasses import dataclass
from pathlib import Path

from bench.flow import FlowDesign
from bench.harness import BENCHMARKS, quoin

CASE = BENCHMARKS.parent / "cases/pipeline"
PLATFORM = BENCHMARKS / "flow/nangate45"
LEFS = [*sorted(PLATFORM.glob("Nangate*.lef"), reverse=True), CASE / "in.lef"]
BITS = 8
HALO = 15
CHANNEL = 7
MARGIN = 7

PLACE_CELLS = f"""
cut_rows -halo_width_x {HALO} -halo_width_y {HALO}
global_placement -skip_io -density 0.75
place_pins -hor_layers metal5 -ver_layers metal6
global_placement -density 0.75
detailed_placement
set length 0
foreach net [[ord::get_db_block] getNets] {{
  set box [$net getTermBBox]
  if {{![$net isSpecial]}} {{ incr length [expr {{[$box dx] + [$box dy]}}] }}
}}
puts "= [ord::dbu_to_microns 1000] $length"
"""


@dataclass
class Chain:
    netlist: Path
    side: int
    winding: Path

    @staticmethod
    def drawn(count: int, fill: float, folder: Path) -> "Chain":
        """Of the shared case's masters. `fill` is the die's share that the winding's rows take."""
        found = re.findall(r"MACRO (\w+).*?SIZE (\S+) BY (\S+)", LEFS[-1].read_text(), re.S)
        masters = random.Random(count).choices(found, k=count)
        text = f"module top(clk, r0, r{count});\ninput clk;\n"
        text += f"input [{BITS - 1}:0] r0;\noutput [{BITS - 1}:0] r{count};\n"
        text += "".join(f"wire [{BITS - 1}:0] q{n}, r{n + 1};\n" for n in range(count))
        for n, (master, _, _) in enumerate(masters):
            text += f"{master} m{n} (.d(r{n}), .q(q{n}));\n"
            for bit in range(BITS):
                text += f"DFF_X1 f{n}_{bit} (.CK(clk), .D(q{n}[{bit}]), .Q(r{n + 1}[{bit}]));\n"
        widths = [math.ceil(float(width)) + 2 * HALO + CHANNEL for _, width, _ in masters]
        pitch = math.ceil(max(float(height) for _, _, height in masters)) + 2 * HALO
        side = math.ceil(math.sqrt(sum(widths) * pitch / fill))

        blocks, row, used = [], 0, MARGIN
        for n, width in enumerate(widths):
            if used + width > side - MARGIN:
                row, used = row + 1, MARGIN
            left = used if row % 2 == 0 else side - used - width
            x, y = left + HALO, MARGIN + HALO + row * pitch
            size = {"width": float(masters[n][1]), "height": float(masters[n][2])}
            blocks.append({"name": f"m{n}", "x": x, "y": y, "orient": "N", **size})
            used += width
        chain = Chain(folder / f"{count}.v", side, folder / f"{count}.json")
        chain.netlist.write_text(text + "endmodule\n")
        chain.winding.write_text(json.dumps({"blocks": blocks}))
        return chain

    def options(self) -> list[str]:
        return [
            *(f"--lef={lef}" for lef in LEFS),
            f"--die={self.side}x{self.side}",
            f"--halo={HALO}",
        ]

    def placed(self, path: Path) -> Path:
        """Only Quoin's macros are kept, and not its pins."""
        blocks = quoin("place", self.netlist, *self.options()).result["blocks"]
        path.write_text(json.dumps({"blocks": blocks}))
        return path

    def estimated(self, macros: Path) -> float:
        return quoin("check", self.netlist, macros, *self.options(), "--estimate").hpwl

    def in_openroad(self, macros: Path, scratch: Path) -> float:
        quoin("convert", self.netlist, macros, *self.options(), "-o", scratch)
        said = FlowDesign("chain", {"lef": LEFS}).in_openroad(scratch, PLACE_CELLS, threads=1)
        microns, length = said.split()[-2:]
        return float(microns) * int(length) / 1000
