"""The timer beside OpenROAD's, and slack after timing-driven macro placement."""

import csv
import re
import tempfile
from collections.abc import Iterator
from statistics import geometric_mean, mean

from bench.flow import NAMES, FlowDesign, judge_all
from bench.harness import markdown, quoin, table
from bench.tables.flow import BEST_BEFORE, routed, rtl_macro_placer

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
def slack() -> str:
    seeds = {name: (1, 2, 3) if name in NAMES[:2] else (1,) for name in NAMES}
    cases = [(FlowDesign.named(name), seed) for name in NAMES for seed in seeds[name]]
    runs = [design.place(*design.timing_options(), "--seed", seed) for design, seed in cases]
    judged = judge_all(
        (design, script) for (design, _), (script, _) in zip(cases, runs, strict=True)
    )
    rows: list[list[str]] = []
    tns_ratios: dict[str, list[float]] = {}
    for (design, seed), (_, run), ours in zip(cases, runs, judged, strict=True):
        theirs, period = rtl_macro_placer(design.name), period_of(design)
        if theirs:
            tns_ratios.setdefault(design.name, []).append(ours["tns"] / theirs["tns"])
        longest = (period - run.result["wns"]) / (period - ours["wns"])
        rows.append(
            [f"{design.name}, seed {seed}", f"{ours['wns']:,g} / {ours['tns']:,.0f}"]
            + [f"{theirs['wns']:g} / {theirs['tns']:,.0f}" if theirs else "unfinished"]
            + [routed(ours), f"{ours['routed'] / BEST_BEFORE[design.name]:.3f}", f"{longest:.2f}"]
            + [f"{run.seconds / design.place()[1].seconds:.1f}"]
        )
    ratio = geometric_mean(map(mean, tns_ratios.values()))
    rows.append(["TNS over `rtl_macro_placer`'s, geometric mean", f"{ratio:.2f}", *[""] * 5])
    header = [
        "Design",
        "WNS / TNS",
        "`rtl_macro_placer`",
        "Routed µm (overflow)",
        "Over best before",
    ]
    return markdown([*header, "Longest path, estimated over judged", "Time over untimed"], rows)
