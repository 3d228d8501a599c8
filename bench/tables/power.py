"""Quoin's view of a power grid, beside OpenROAD's pdngen and check_power_grid."""

import re
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import median

from bench import random_chips
from bench.dead_chips import WAIVE_ALL, faults_in_openroad, is_refused
from bench.floors import IHP, SKY, floor, large_floors, small_floors
from bench.flow import KEPT, FlowDesign
from bench.harness import THREADS, Run, markdown, quoin, table
from bench.power_cases import MOST_SECONDS, Scatter, pdngen_fails

CASES = 80
CHIPS = 100


@dataclass
class Process:
    like: str
    masters: list[str]
    die: tuple[int, int]
    margin: tuple[float, float]
    grid: float
    widest_gap: float

    def design(self) -> FlowDesign:
        design = FlowDesign.named(self.like, top="top", no_pins=[], **floor(*self.die, self.margin))
        macros = "".join(f"  {master} m{n} ();\n" for n, master in enumerate(self.masters))
        return FlowDesign("macros", design.settings, (f"module top ();\n{macros}endmodule\n", ""))

    def scatter(self) -> Scatter:
        lefs = "".join(Path(lef).read_text() for lef in self.design().settings["lef"])
        sizes = [
            re.findall(rf"(?s)MACRO {master}\s.*?SIZE\s+(\S+)\s+BY\s+([\d.]+)", lefs)[0]
            for master in self.masters
        ]
        rows = re.findall(
            r"ROW \S+ \S+ (\d+) (\d+) \S+ DO (\d+) BY 1 STEP (\d+)",
            text := self.design().floorplan().read_text(),
        )
        left, bottom, count, step = map(int, rows[0])
        top = 2 * int(rows[-1][1]) - int(rows[-2][1])
        unit = int(re.findall(r"MICRONS (\d+)", text)[0])
        core = (left / unit, bottom / unit, (left + count * step) / unit, top / unit)
        return Scatter([(float(w), float(h)) for w, h in sizes], core, self.grid, self.widest_gap)


PROCESSES = {
    "NanGate45": Process(
        "bp_fe",
        ["fakeram45_64x7", "fakeram45_64x96"] * 2 + ["fakeram45_512x64"],
        (330, 300),
        (10.07, 9.8),
        0.005,
        12,
    ),
    "IHP": Process("dsp_ihp", IHP + IHP[1:2], (1000, 900), (20.16, 22.68), 0.005, 30),
    "SkyWater": Process("switch_sky130", SKY + SKY[:1], (1300, 1200), (20.24, 21.76), 0.005, 25),
    "ASAP7": Process("ariane133", ["sram_asap7_16x256_1rw"] * 5, (62, 62), (2.052, 2.16), 0.001, 8),
}


def is_unpowered(run: Run) -> bool:
    return any(finding["kind"] == "power" for finding in run.result["waived"])


def openroad_fails(
    design: FlowDesign, placed: list[Path], script: Path | None = None
) -> list[bool]:
    """The rows are cut at 2 microns, as in OpenROAD-flow-scripts."""
    steps = f"""source {{{design.settings["platform"]}}}
        if {{$tap eq ""}} cut_rows else {{ tapcell {{*}}[lrange $tap 0 3] }}
        source {{{script or design.power_script}}}"""
    seconds = 120 if script else MOST_SECONDS
    with ThreadPoolExecutor(THREADS) as pool:
        middle = len(placed) // 2
        halves = [half for half in (placed[:middle], placed[middle:]) if half]
        verdicts = pool.map(
            lambda half: pdngen_fails(design.settings["lef"], steps, half, seconds), halves
        )
        return [fails for half in verdicts for fails in half]


def counts_on(name: str, seeds: range) -> list[int | float]:
    design, scatter = PROCESSES[name].design(), PROCESSES[name].scatter()
    folder = KEPT / "power" / name
    folder.mkdir(parents=True, exist_ok=True)
    options = [
        *(f"--lef={lef}" for lef in design.settings["lef"]),
        f"--power-grid={design.power_script}",
        *WAIVE_ALL,
    ]

    def run(command: str, seed: int) -> Run:
        output = folder / f"{command}{seed}.def"
        return quoin(command, design.floorplan(), folder / f"{seed}.json", *options, "-o", output)

    for seed in seeds:
        (folder / f"{seed}.json").write_text(scatter.placement(seed))
    refusals = [is_unpowered(run("check", seed)) for seed in seeds]
    fails = openroad_fails(design, [folder / f"check{seed}.def" for seed in seeds])
    failing = [seed for seed, has_failed in zip(seeds, fails, strict=True) if has_failed]
    moves = [float(run("legalize", seed).result["movement"]) for seed in failing]
    still = openroad_fails(design, [folder / f"legalize{seed}.def" for seed in failing])
    pairs = list(zip(fails, refusals, strict=True))
    refused = [pairs.count((True, True)), fails.count(False), pairs.count((False, True))]
    return [len(failing), *refused, still.count(False), round(median(moves), 1)]


@table
def power_agreement() -> str:
    def rows() -> Iterator[list[object]]:
        for name in PROCESSES:
            yield [name, *counts_on(name, range(1000, 1000 + CASES))]

    header = ["Grid", "Fail", "Of those, refused", "Pass", "Of those, refused", "Mended"]
    return markdown([*header, "Median movement, µm"], rows())


def verdicts_on(name: str, seeds: range) -> list[tuple[bool, bool]]:
    """For each random chip whose macros fit: whether Quoin refuses it, and whether it is dead."""
    technology = random_chips.TECHNOLOGIES[name]
    chips = [
        random_chips.RandomChip(technology, seed, KEPT / "dead" / name / str(seed))
        for seed in seeds
    ]
    refused = list(filter(is_refused, chips))
    placed = [chip for chip in chips if (chip.folder / "placed.def").exists()]
    faults = zip(placed, faults_in_openroad(placed), strict=True)
    return [(chip in refused, bool(fault)) for chip, fault in faults]


@table
def dead_chips() -> str:
    def row(number: int, name: str) -> list[object]:
        first = 10_000 * (number + 1)
        parts = [range(start, start + 10) for start in range(first, first + CHIPS, 10)]
        with ProcessPoolExecutor(THREADS) as pool:
            found = [
                one for part in pool.map(verdicts_on, [name] * len(parts), parts) for one in part
            ]
        return [name, *map(found.count, product((False, True), (False, True))), CHIPS - len(found)]

    header = ["Process", "Passed, and works", "Passed, but dead", "Refused, but works"]
    rows = (row(*entry) for entry in enumerate(random_chips.TECHNOLOGIES))
    return markdown([*header, "Refused, and dead", "Macros do not fit"], rows)


@table
def planned_power() -> str:
    def row(name: str, design: FlowDesign) -> list[object]:
        script, placed = design.folder / "planned_grid.tcl", design.folder / "planned.def"
        quoin(
            "place",
            design.floorplan(),
            *design.options(),
            f"--export=pdngen={script}",
            "-o",
            placed,
        )
        (fails,) = openroad_fails(design, [placed], script)
        return [
            name,
            " and ".join(re.findall(r"-layer (\w+).*-pitch", script.read_text())),
            "no" if fails else "yes",
        ]

    floors = small_floors() | large_floors()
    return markdown(["Floor", "Straps on", "Powered"], (row(*entry) for entry in floors.items()))
