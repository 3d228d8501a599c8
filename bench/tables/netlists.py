"""Floorplans made from the flow designs' Verilog, as OpenROAD takes them."""

import gzip
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from bench.flow import NAMES, FlowDesign, complete
from bench.harness import PROGRAM, markdown, measuring_memory, megabytes_in, quoin, table

CIRCUIT = """
set block [ord::get_db_block]
foreach inst [$block getInsts] { puts "= [$inst getName] [[$inst getMaster] getName]" }
foreach port [$block getBTerms] { puts "= [$port getName] [$port getIoType]" }
foreach net [$block getNets] {
  set pins [lmap pin [concat [$net getITerms] [$net getBTerms]] {$pin getName}]
  if {[llength $pins] } { puts "= net [join [lsort $pins]]" }
}
"""


def lefs_of(design: FlowDesign) -> list[str]:
    return [f"--lef={lef}" for lef in design.settings["lef"]]


def unpacked(design: FlowDesign, folder: str) -> Path:
    netlist = Path(folder, f"{design.name}.v")
    netlist.write_bytes(gzip.decompress((design.folder / "netlist.v.gz").read_bytes()))
    return netlist


def reading(design: FlowDesign, netlist: Path) -> tuple[float, float]:
    """The seconds and megabytes of `quoin info`."""
    memory = netlist.with_name("memory")
    start = time.perf_counter()
    command = [*measuring_memory(memory), PROGRAM, "info", netlist, *lefs_of(design)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start, megabytes_in(memory)


@table
def netlist_reading() -> str:
    def rows(folder: str) -> Iterator[list[object]]:
        for design in map(FlowDesign.named, NAMES):
            netlist, written = unpacked(design, folder), Path(folder, "written.def")
            link = f"read_verilog {netlist}; link_design {design.settings['top']}"
            libraries = "".join(f"read_liberty {{{lib}}}\n" for lib in design.settings["lib"])
            linked = design.in_openroad(None, f"{libraries}puts [time {{{link}}}]{CIRCUIT}")
            theirs = int(re.findall(r"(\d+) microseconds", linked)[0]) / 1e6
            ours = reading(design, netlist)[0]
            quoin("convert", netlist, *lefs_of(design), "--utilization", 50, "-o", written)
            logs = (linked, design.in_openroad(written, CIRCUIT))
            wanted, found = (set(re.findall(r"(?m)^= .*", log)) for log in logs)
            yield [
                design.name,
                f"{len(wanted):,}",
                len(wanted ^ found),
                f"{ours:.2f}",
                f"{theirs:.2f}",
            ]

    header = ["Design", "Instances, ports and nets", "That differ", "Quoin, s", "OpenROAD, s"]
    with tempfile.TemporaryDirectory() as folder:
        return markdown(header, rows(folder))


@table
def netlist_scaling() -> str:
    design = FlowDesign.named("mempool_tile")
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        netlist = unpacked(design, folder)
        text = netlist.read_text()
        names = set(re.findall(r"\bmodule\s+(\w+)", text))
        marked = re.sub(r"\w+", lambda word: word[0] + "\0" * (word[0] in names), text)
        for copies in (1, 10):
            modules = "".join(marked.replace("\0", f"_copy{n}") for n in range(copies))
            tiles = "".join(f"{design.settings['top']}_copy{n} t{n} ();\n" for n in range(copies))
            netlist.write_text(f"{modules}\nmodule all;\n{tiles}endmodule\n")
            figures[copies] = min(reading(design, netlist) for _ in range(2))
    rows = (
        [copies, f"{seconds:.1f}", f"{seconds / figures[1][0]:.1f}"]
        + [f"{memory:.0f}", f"{memory / figures[1][1]:.1f}"]
        for copies, (seconds, memory) in figures.items()
    )
    return markdown(["Copies", "Seconds", "Ratio", "MB", "Ratio"], rows)


@table
def smallest_die() -> str:
    def row(name: str, folder: str) -> list[object]:
        design, script = FlowDesign.named(name), Path(folder, "floorplan.tcl")
        options = [word for word in design.options() if not word.startswith("--cell-density")]
        # The design's power ring lies between its core and its die.
        options.append(f"--margin={design.settings['core'][0]}")
        platform, tracks = Path(design.settings["platform"]).read_text(), Path(folder, "tracks.tcl")
        tracks.write_text(re.findall(r"(?ms)^proc platform_tracks {} {(.*?)^}", platform)[0])
        options += [f"--tracks={tracks}", f"--power-grid={design.power_script}"]
        run = quoin(
            "place", unpacked(design, folder), *options, "--utilization", "auto", "-o", script
        )
        density = [die for die in run.result["dies"] if die["passes"]][-1]["cell_density"]
        # The judge makes the floor itself, with the platform's tracks.
        floor = re.compile(r"(?m)^(\S+::remove_tracks|initialize_floorplan|make_tracks).*\n")
        text = script.read_text()
        boxes = re.findall(r"-die_area {(.*?)} -core_area {(.*?)}", text)[0]
        die, core = ([float(edge) for edge in box.split()] for box in boxes)
        smaller = FlowDesign.named(name, die=die, core=core, density=density)
        judged = complete(smaller.judge(floor.sub("", text)))
        own = design.settings["die"]
        return [
            name,
            *(f"{box[2]:.0f} × {box[3]:.0f}" for box in (own, die)),
            f"{die[2] * die[3] / (own[2] * own[3]):.2f}",
            *(density, f"{judged['routed']:,}", judged["overflow"], f"{run.seconds:.0f}"),
        ]

    header = ["Design", "Its own die", "Quoin's", "Ratio", "Density", "Routed, µm", "Overflow"]
    with tempfile.TemporaryDirectory() as folder:
        rows = (row(name, folder) for name in ("dsp_ihp", "switch_sky130"))
        return markdown([*header, "Seconds"], rows)
