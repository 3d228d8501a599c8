"""Voltage drop by OpenROAD's analyze_power_grid, and by Quoin from the same sources."""

import csv
import re
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from bench.flow import FlowDesign, digest
from bench.harness import quoin

Point = tuple[float, float]
NETS = ("VDD", "VSS")
VOLTS = {"nangate45": 1.1, "ihp130": 1.2, "sky130": 1.8, "asap7": 0.63}
# In ohms, where the platform's own differ from the LEF's, or it has none. Those of the cuts are
# from OpenROAD-flow-scripts.
WIRE_OHMS = {
    "ihp130": {"Metal2": 2.54, "Metal3": 1.54, "Metal4": 0.63, "Metal5": 0.68},
    "sky130": {"met1": 0.893, "met2": 0.893, "met3": 0.157, "met4": 0.157, "met5": 0.018},
    "asap7": {"M1": 70.4, "M2": 29.7, "M3": 31.3, "M4": 18, "M5": 19, "M6": 11.9},
}
CUT_OHMS = {
    "sky130": {"mcon": 9.25, "via": 4.5, "via2": 3.37, "via3": 0.377, "via4": 0.0058},
    "asap7": {"V1": 17.2, "V2": 17.2, "V3": 17.2, "V4": 11.8, "V5": 11.8},
}


@dataclass
class Drop:
    volts: float
    at: Point


@dataclass
class FedDesign:
    """With both supplies entering at the middle of each side of the die."""

    design: FlowDesign

    @property
    def side(self) -> float:
        return float(max(self.design.settings["die"]))

    @property
    def points(self) -> list[Point]:
        _, _, width, height = self.design.settings["die"]
        return [(0, height / 2), (width / 2, 0), (width, height / 2), (width / 2, height)]

    def options(self) -> list[str]:
        process, path = self.design.process, self.design.folder / "supply_points.csv"
        rows = "".join(f"{net},{x},{y}\n" for net in NETS for x, y in self.points)
        path.write_text("net,x,y\n" + rows)
        ohms = WIRE_OHMS.get(process, {}) | CUT_OHMS.get(process, {})
        resistances = (f"--layer-resistance={layer}={value}" for layer, value in ohms.items())
        return [*self.design.timing_options(), f"--supply-points={path}", *resistances]

    def estimated(self, placed: Path) -> tuple[dict[str, Drop], float]:
        """From the macros and I/O pins alone: the worst drop of each net, and the watts."""
        design = self.design
        job = (design.floorplan(), design.macros_of(placed), *design.options(), *self.options())
        job += (f"--power-grid={design.power_script}", "--estimate")
        summary = quoin("check", *job, must_be_legal=False).summary
        drops = re.findall(r"(VDD|VSS) (\S+) mV \S+ at \((\d+), (\d+)\)", summary)
        watts = float(re.findall(r"for (\S+) mW", summary)[0]) / 1e3
        return {net: Drop(float(mv) / 1e3, (int(x), int(y))) for net, mv, x, y in drops}, watts

    def analyzed(self, placed: Path) -> tuple[dict[str, Drop], float]:
        """The same by OpenROAD, for a DEF with a grid and placed cells."""
        settings, volts = self.design.settings, VOLTS[self.design.process]
        script = "".join(f"read_liberty {{{lib}}}\n" for lib in settings["lib"])
        script += f"""read_def {{{placed}}}
            read_sdc {{{self.design.folder / "constraints.sdc"}}}
            source {{{settings["platform"]}}}
            platform_wires
            detailed_placement
            estimate_parasitics -placement
            set_power_activity -global -activity 0.1
            report_power -digits 4
            set_pdnsim_net_voltage -net VDD -voltage {volts}
            set_pdnsim_net_voltage -net VSS -voltage 0\n"""
        for layer, ohms in CUT_OHMS.get(self.design.process, {}).items():
            script += f"set_layer_rc -via {layer} -resistance {ohms / 1e3}\n"
        with tempfile.TemporaryDirectory() as folder:
            for net, level in zip(NETS, (volts, 0), strict=True):
                sources, voltages = Path(folder, f"{net}.loc"), Path(folder, f"{net}.csv")
                sources.write_text("".join(f"{x},{y},0.01,{level}\n" for x, y in self.points))
                script += (
                    f"analyze_power_grid -net {net} -vsrc {sources} -voltage_file {voltages}\n"
                )
            log = self.design.in_openroad(None, script, threads=1)
            drops = {
                net: worst_in(Path(folder, f"{net}.csv"), level)
                for net, level in zip(NETS, (volts, 0), strict=True)
            }
        return drops, float(re.findall(r"(?m)^Total(?:\s+\S+e\S+){3}\s+(\S+)", log)[0])

    def planned(self, percent: float) -> tuple[str, FlowDesign, str]:
        """The grid for a limit, the design with that grid for the judge, and its macros' script."""
        design = self.design
        folder = design.folder / f"planned{percent:g}"
        folder.mkdir(exist_ok=True)
        grid, platform = folder / "power.tcl", folder / "platform.tcl"
        options = (*self.options(), "--place-pins", f"--max-drop={percent}")
        script, _ = design.place(*options, f"--export=pdngen={grid}")
        platform.write_text(f"source {{{design.settings['platform']}}}\nset power_script {grid}\n")
        judged = replace(design, settings=design.settings | {"platform": str(platform)})
        # A verdict is kept under its script, so that must change with the grid.
        return grid.read_text(), judged, f"{script}\n# {digest(grid.read_text())}\n"


def worst_in(voltages: Path, level: float) -> Drop:
    with voltages.open() as file:
        _, *rows = csv.reader(file)
    *_, x, y, volts = max(rows, key=lambda row: abs(float(row[-1]) - level))
    return Drop(abs(float(volts) - level), (float(x), float(y)))
