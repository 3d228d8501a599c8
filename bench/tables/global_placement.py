"""The global placer: against OpenROAD's, at a million cells, and on macros of many sizes."""

import math
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

from bench.flow import NAMES, TOOLS, FlowDesign
from bench.harness import BENCHMARKS, THREADS, markdown, quoin, table
from bench.tables.chips import repeated

# As RePlAce's authors published them, in millions.
REPLACE = {"ibm01": 2.282, "ibm02": 4.759, "ibm04": 7.261, "ibm07": 9.857}
REPLACE |= {"ibm10": 27.43, "ibm14": 34.18}
GLOBAL_PLACEMENT = """
foreach inst [[set block [ord::get_db_block]] getInsts] {
  if {![$inst isFixed]} { $inst setPlacementStatus NONE }
}
set start [clock milliseconds]
global_placement -density $density
set seconds [expr {([clock milliseconds] - $start) / 1e3}]
set length 0
foreach net [$block getNets] {
  if {[$net isSpecial] || [llength [$net getITerms]] + [llength [$net getBTerms]] < 2} continue
  incr length [expr {[[$net getTermBBox] dx] + [[$net getTermBBox] dy]}]
}
puts "FIGURES $seconds [expr {$length / [$block getDbUnitsPerMicron]}]"
"""


def openroad_placement(design: FlowDesign, placed: Path) -> tuple[float, float]:
    """The seconds of global_placement alone, and its wirelength."""
    log = design.in_openroad(placed, f"set density {design.settings['density']}{GLOBAL_PLACEMENT}")
    seconds, length = re.findall(r"(?m)^FIGURES (\S+) (\S+)", log)[0]
    return float(seconds), float(length)


@table
def estimate_speed() -> str:
    def rows() -> Iterator[list[object]]:
        for design in map(FlowDesign.named, NAMES):
            placed = design.folder / "quoin.def"
            quoin("place", design.floorplan(), *design.options(), "--place-pins", "-o", placed)
            seconds, length = openroad_placement(design, placed)
            start = time.perf_counter()
            arguments = (design.floorplan(), placed, *design.options(), "--estimate")
            run = quoin("check", *arguments, must_be_legal=False)
            ours = time.perf_counter() - start
            figures = (f"{ours:.2f}", f"{seconds:.1f}", f"{seconds / ours:.0f}")
            yield [design.name, *figures, f"{run.hpwl / length:.3f}"]

    return markdown(["Design", "Quoin, s", "OpenROAD, s", "Ratio", "HPWL over OpenROAD's"], rows())


def tiled(text: str, copies: int) -> str:
    """The netlist that many times, on a die and rows of that many times the area."""
    scale = math.sqrt(copies)
    rows = re.findall(r"(?m)^ROW \S+ (\S+) (\d+) (\d+) \S+ DO (\d+) BY 1 STEP (\d+) 0", text)
    site, left, bottom, sites, step = rows[0]
    height = int(rows[1][2]) - int(bottom)
    floor = "".join(
        f"ROW r{row} {site} {left} {int(bottom) + row * height} N"
        f" DO {int(int(sites) * scale)} BY 1 STEP {step} 0 ;\n"
        for row in range(int(len(rows) * scale))
    )

    def die(corner: re.Match[str]) -> str:
        width, depth = (int(int(length) * scale) for length in corner.groups())
        return f"DIEAREA ( 0 0 ) ( {width} {depth} ) ;\n{floor}"

    # The copies would be joined through the I/O pins, and their tracks end with the first die.
    text = re.sub(r"(?m)^ROW .*\n|\( PIN \S+ \)|(?s:^PINS .*?^END PINS\n)", "", text)
    text = re.sub(r"(?m)^(TRACKS .* DO )(\d+)", lambda m: f"{m[1]}{int(int(m[2]) * scale)}", text)
    return repeated(re.sub(r"DIEAREA \( 0 0 \) \( (\d+) (\d+) \) ;\n", die, text), copies)


@table
def chip_scaling() -> str:
    design = FlowDesign.named("ariane133")
    options = [word for word in design.options() if not word.startswith("--constraints")]
    runs = {}
    with tempfile.TemporaryDirectory() as folder:
        for copies in (1, 10):
            path = Path(folder, "tiled.def")
            path.write_text(tiled(design.floorplan().read_text(), copies))
            runs[copies] = quoin("place", path, *options)
    rows = (
        [copies, len(run.result["blocks"]), f"{run.seconds:.0f}"]
        + [f"{run.seconds / runs[1].seconds:.1f}", f"{run.megabytes:.0f}"]
        + [f"{run.hpwl / copies:,.0f}"]
        for copies, run in runs.items()
    )
    return markdown(["Copies", "Macros", "Seconds", "Ratio", "MB", "HPWL a copy, µm"], rows)


@table
def mixed_size() -> str:
    circuits = {name: BENCHMARKS / f"iccad04-edge-pads/{name}.aux" for name in REPLACE}
    with tempfile.TemporaryDirectory() as folder:

        def judge(name: str) -> float:
            judging = [TOOLS / "judge_bookshelf.py", circuits[name], f"{folder}/{name}.json"]
            return float(subprocess.check_output([sys.executable, *map(str, judging)])) / 1e6

        for name, path in circuits.items():
            quoin("place", path, "--no-rotate", "--time", 30, "-o", f"{folder}/{name}.json")
        with ThreadPoolExecutor(THREADS) as pool:
            judged = dict(zip(circuits, pool.map(judge, circuits), strict=True))
    ratios = {name: length / REPLACE[name] for name, length in judged.items()}
    rows = [[name, f"{judged[name]:.3f}", REPLACE[name], f"{ratios[name]:.3f}"] for name in REPLACE]
    mean = ["Geometric mean", "", "", f"{geometric_mean(ratios.values()):.3f}"]
    return markdown(["HPWL, millions", "Quoin", "RePlAce", "Ratio"], [*rows, mean])
