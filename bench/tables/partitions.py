"""A chip's top-level modules as blocks: as regions of a flat flow, and handed off."""

import re
import tempfile
from pathlib import Path

from bench.flow import Figures, FlowDesign, complete, in_parallel
from bench.hand_off import blocks_in, judge_level, with_platform
from bench.harness import markdown, quoin, table

COUNT_INSIDE = """
proc count_inside {} {
  lassign {0 0} inside all
  foreach group [[ord::get_db_block] getGroups] {
    set region [lindex [[$group getRegion] getBoundaries] 0]
    foreach inst [$group getInsts] {
      set box [$inst getBBox]
      incr all
      incr inside [expr {[$box xMin] >= [$region xMin] && [$box xMax] <= [$region xMax]
                      && [$box yMin] >= [$region yMin] && [$box yMax] <= [$region yMax]}]
    }
  }
  puts "INSIDE $inside $all"
}
cut_rows -halo_width_x 1 -halo_width_y 1
global_placement -incremental -density 0.75
count_inside
detailed_placement
check_placement
count_inside
"""


@table
def partitions() -> str:
    design = FlowDesign.named("ariane133")
    job = (design.folder / "netlist.v.gz", *design.options(), "--utilization", 60)
    with tempfile.TemporaryDirectory() as folder:
        written = Path(folder, "regions.def")
        run = quoin("place", *job, "--partition", "*", "-o", written)
        log = design.in_openroad(written, COUNT_INSIDE)
    shares = (
        f"{int(inside):,} of {int(count):,}"
        for inside, count in re.findall(r"(?m)^INSIDE (\d+) (\d+)", log)
    )
    header = ["Design", "Partitions", "Seconds", "Inside after global placement", "After detailed"]
    row = [design.name, len(run.result["partitions"]), f"{run.seconds:.0f}", *shares]
    return markdown(header, [row])


PARTITIONS = {"bp_fe": "icache_1", "mempool_tile": "i_tile/gen_cores*"}
NANGATE_TRACKS = """
foreach {layers x y} {{1 2 3} 0.19 0.14 {4 5 6} 0.28 0.28 {7 8} 0.8 0.8 {9 10} 1.6 1.6} {
  foreach n $layers { make_tracks metal$n -x_offset 0.095 -x_pitch $x -y_offset 0.07 -y_pitch $y }
}"""


def hand_off_row(design: FlowDesign, folder: Path, flat_script: str) -> list[object]:
    def judge(name: str | None) -> Figures:
        if name is None:
            return complete(with_platform(design, "").judge(flat_script))
        return complete(judge_level(design, folder, name))

    names = ["top", *blocks_in(folder)]
    flat, *levels = in_parallel(judge, [None, *names])
    lengths = [level["routed"] for level in levels]
    return [
        design.name,
        len(names) - 1,
        *(f"{length:,}" for length in (flat["routed"], lengths[0], sum(lengths[1:]))),
        f"{sum(lengths) / flat['routed']:.3f}",
        sum(level["overflow"] for level in levels),
        f"{sum(level['power_opens'] for level in levels):.0f}",
    ]


HAND_OFF_HEADER = ["Design", "Blocks", "Flat, µm", "Level above", "All blocks", "Ratio"]
HAND_OFF_HEADER += ["Overflow", "Power opens"]


@table
def hand_off() -> str:
    def row(name: str) -> list[object]:
        design = FlowDesign.named(name)
        told = (*design.timing_options(), f"--power-grid={design.power_script}")
        folder, tracks = design.folder / "blocks", design.folder / "tracks.tcl"
        tracks.write_text(NANGATE_TRACKS)
        floor = ("--die={2}x{3}".format(*design.settings["die"]), "--margin=10", "--tracks", tracks)
        job = (design.folder / "netlist.v.gz", *floor, *design.options(), *told)
        quoin("place", *job, "--partition", PARTITIONS[name], f"--export=blocks={folder}")
        return hand_off_row(design, folder, design.place(*told)[0])

    return markdown(HAND_OFF_HEADER, map(row, PARTITIONS))
