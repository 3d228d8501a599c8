"""Voltage drop from a floorplan alone, beside OpenROAD's after its own placement."""

import math
import re
from concurrent.futures import ThreadPoolExecutor

from bench.floors import large_floors, small_floors
from bench.flow import FlowDesign, complete
from bench.harness import THREADS, markdown, quoin, table
from bench.voltage_drop import NETS, VOLTS, Drop, FedDesign

DROP_FLOORS = (
    "dsp_ihp",
    "dsp_ihp, wide, pins left",
    "switch_sky130",
    "switch_sky130, tall, pins above and below",
    "tiny_rocket",
    "star, IHP",
    "ring, SkyWater",
    "chain, NanGate45",
    "mesh, NanGate45, pins below",
)
# In percent of the voltage. Each is also halved.
LIMITS = {"dsp_ihp": 1.0, "switch_sky130": 1.2, "tiny_rocket": 3.0}


def worst_of(drops: dict[str, Drop]) -> float:
    return max(drop.volts for drop in drops.values())


def drop_row(name: str) -> list[object]:
    fed = FedDesign((small_floors() | large_floors())[name])
    placed = complete(fed.design.judge_one_line("-seed 1"))["placed"]
    (ours, our_watts), (theirs, their_watts) = fed.estimated(placed), fed.analyzed(placed)
    closed, _ = fed.analyzed(placed.with_name("closed.def"))
    return [
        name,
        f"{1e3 * their_watts:.1f} / {1e3 * our_watts:.1f}",
        *(f"{1e3 * theirs[net].volts:.1f} / {1e3 * ours[net].volts:.1f}" for net in NETS),
        " / ".join(f"{ours[net].volts / theirs[net].volts:.2f}" for net in NETS),
        " / ".join(f"{math.dist(ours[net].at, theirs[net].at) / fed.side:.2f}" for net in NETS),
        f"{worst_of(ours) / worst_of(closed):.2f}",
    ]


@table
def voltage_drop() -> str:
    header = ["Design", "mW", "VDD, mV", "VSS, mV", "Ratios", "Apart", "After the clock tree"]
    with ThreadPoolExecutor(THREADS) as pool:
        return markdown(header, pool.map(drop_row, DROP_FLOORS))


def planned_rows(name: str) -> list[list[object]]:
    fed, rows = FedDesign(FlowDesign.named(name)), []
    for limit in (LIMITS[name], LIMITS[name] / 2):
        grid, judged, script = fed.planned(limit)
        verdict = judged.judge(script)
        # The judge takes the grid's own pins for those of signals, once it has routed the design.
        if re.fullmatch("pin V.. is not on the die's edge", verdict.get("error", "")):
            del verdict["error"]
        complete(verdict)
        straps = re.findall(r"-layer (\w+) -width (\S+) -pitch (\S+)", grid)
        drops = (
            worst_of(fed.analyzed(verdict["placed"].with_name(step))[0])
            for step in ("placed.def", "closed.def")
        )
        rows.append(
            [
                *(name, f"{limit:g}"),
                ", ".join(f"{layer} {width} / {pitch}" for layer, width, pitch in straps),
                *(f"{100 * drop / VOLTS[fed.design.process]:.2f}" for drop in drops),
                *(verdict["overflow"], f"{verdict['power_opens']:.0f}"),
            ]
        )
    return rows


@table
def planned_drop() -> str:
    header = ["Design", "Limit, %", "Straps: width / pitch, µm", "Placed, %", "Closed, %"]
    with ThreadPoolExecutor(THREADS) as pool:
        rows = (row for rows in pool.map(planned_rows, LIMITS) for row in rows)
        return markdown([*header, "Overflow", "Power opens"], rows)


@table
def drop_speed() -> str:
    fed = FedDesign(FlowDesign.named("ariane133"))
    design, placed = fed.design, fed.design.folder / "with_cells.def"
    grid = f"--power-grid={design.power_script}"
    design.place(grid, "--effort=1", "--allow=power", "--write-cells", "-o", placed)
    job = ("check", placed, placed, *design.options(), grid)
    # Without the resistances of the cuts there is no figure, and all else is the same.
    unsolved = [word for word in fed.options() if "resistance" not in word]
    without, solved = (
        quoin(*job, *more, must_be_legal=False) for more in (unsolved, fed.options())
    )
    assert "voltage_drop" in solved.result and "voltage_drop" not in without.result
    row = [f"{run.seconds:.2f} s, {run.megabytes:.0f} MB" for run in (without, solved)]
    return markdown(["`check`", "Without the drop", "With it"], [[design.name, *row]])
