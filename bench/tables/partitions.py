"""A chip's top-level modules as a block floorplan, and what OpenROAD makes of its regions."""

import re
import tempfile
from pathlib import Path

from bench.flow import FlowDesign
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
