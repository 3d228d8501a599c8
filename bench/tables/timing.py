"""The timer beside OpenROAD's."""

import csv
import re
import tempfile
from collections.abc import Iterator
from statistics import mean

from bench.flow import NAMES, FlowDesign
from bench.harness import markdown, quoin, table

ENDPOINTS = """
foreach path [find_timing_paths -group_path_count 1000000 -endpoint_path_count 1] {
  puts "END [get_full_name [$path pin]] [get_property $path slack]"
}
"""


def period_of(design: FlowDesign) -> float:
    return float(re.findall(r"-period (\S+)", (design.folder / "constraints.sdc").read_text())[0])


def openroad_slacks(design: FlowDesign) -> dict[str, float]:
    head = "".join(f"read_liberty {{{lib}}}\n" for lib in design.settings["lib"])
    head += f"read_sdc {{{design.folder / 'constraints.sdc'}}}"
    slacks: dict[str, float] = {}
    log = design.in_openroad(design.floorplan(), head + ENDPOINTS)
    for name, slack in re.findall(r"(?m)^END (\S+) (\S+)$", log.replace("\\", "")):
        slacks[name] = min(float(slack), slacks.get(name, float(slack)))
    return slacks


def own_slacks(design: FlowDesign) -> dict[str, float]:
    with tempfile.NamedTemporaryFile("r") as file:
        options = (*design.options(), *design.timing_options(), f"--export=slacks={file.name}")
        quoin("convert", design.floorplan(), *options)
        with open(file.name) as written:
            return {row["endpoint"]: float(row["slack"]) for row in csv.DictReader(written)}


@table
def timer_agreement() -> str:
    def rows() -> Iterator[list[object]]:
        for design in map(FlowDesign.named, NAMES):
            theirs, ours, period = openroad_slacks(design), own_slacks(design), period_of(design)
            errors = [abs(ours.get(name, 1e9) - slack) / period for name, slack in theirs.items()]
            shares = (
                f"{100 * mean(error <= most for error in errors):.2f}" for most in (0.03, 1e-3)
            )
            yield [design.name, f"{len(theirs):,}", *shares]

    return markdown(["Design", "Endpoints", "Within 3% of the period, %", "Within 0.1%"], rows())


@table
def sdc_queries() -> str:
    design = FlowDesign.named("mempool_tile")
    query = "set_false_path -to [get_pins -quiet {{*mem_reg_{}__{}_/D}}]\n"

    def seconds(count: int) -> float:
        with tempfile.NamedTemporaryFile("w", suffix=".sdc") as file:
            print(*(query.format(*divmod(n, 32)) for n in range(count)), file=file, flush=True)
            options = (*design.options(), *design.timing_options(), f"--sdc={file.name}")
            return quoin("convert", design.floorplan(), *options).seconds

    return markdown(["Queries", "Whole run, s"], ([n, f"{seconds(n):.1f}"] for n in (0, 1000)))
