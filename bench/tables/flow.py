"""Macro placements taken through OpenROAD's placement and global routing."""

import json
import tempfile
from itertools import product
from pathlib import Path
from statistics import correlation, geometric_mean

from bench.flow import NAMES, Figures, FlowDesign, judge_all
from bench.harness import BENCHMARKS, markdown, quoin, table
from bench.scattered import scattered, script_of

# Routed length and overflow by the same judge. rtl_macro_placer takes 11 minutes on MemPool and
# does not finish Ariane, so it is quoted there. The best figure is the least of its own, of a
# model-drawn sketch, and of Quoin 0.2 at 62d4147.
QUOTED = {"mempool_tile": {"routed": 4_326_231, "overflow": 4127, "wns": -2.087, "tns": -11_202}}
BEST_BEFORE = dict(zip(NAMES, (590_738, 1_855_154, 3_848_405, 1_209_017), strict=True))
OTHER_FLOORS: dict[str, dict[str, object]] = {
    "tall, pins at the top and the bottom": {
        "die": [0, 0, 600, 850],
        "core": [10, 10, 590, 840],
        "no_pins": ["left:0-600", "right:0-600"],
    },
    "square, pins on all sides": {
        "die": [0, 0, 720, 720],
        "core": [10, 10, 710, 710],
        "no_pins": [],
    },
}


def routed(figures: Figures | None) -> str:
    if figures is None:
        return "unfinished"
    if "error" in figures or figures.get("power_grid") == "failed":
        return str(figures.get("error", "no power grid"))
    return f"{figures['routed']:,} ({figures['overflow']:,})"


def rtl_macro_placer(name: str) -> Figures | None:
    return FlowDesign.named(name).judge(None) if name in NAMES[:2] else QUOTED.get(name)


@table
def routed_length() -> str:
    designs = list(map(FlowDesign.named, NAMES))
    modes = ((), ("--place-pins",))
    runs = [(design, *design.place(*mode)) for design, mode in product(designs, modes)]
    judged = judge_all((design, script) for design, script, _ in runs)
    plain, with_pins = judged[::2], judged[1::2]
    ratios = [
        [figures["routed"] / BEST_BEFORE[name] for name, figures in zip(NAMES, each, strict=True)]
        for each in (plain, with_pins)
    ]
    rows = [
        [name, routed(rtl_macro_placer(name)), f"{BEST_BEFORE[name]:,}"]
        + [routed(plain[row]), f"{ratios[0][row]:.3f}"]
        + [routed(with_pins[row]), f"{ratios[1][row]:.3f}", f"{runs[2 * row][2].seconds:.0f}"]
        for row, name in enumerate(NAMES)
    ]
    means = [f"{geometric_mean(each):.3f}" for each in ratios]
    header = ["Routed µm (overflow)", "`rtl_macro_placer`", "Best before", "Quoin", "Ratio"]
    return markdown(
        [*header, "`--place-pins`", "Ratio", "Seconds"],
        [*rows, ["Geometric mean", "", "", "", means[0], "", means[1], ""]],
    )


@table
def other_floors() -> str:
    cases = {f"its own, seed {seed}": (FlowDesign.named("bp_fe"), seed) for seed in (1, 2, 3)}
    cases |= {name: (FlowDesign.named("bp_fe", **floor), 1) for name, floor in OTHER_FLOORS.items()}
    ours = judge_all([(design, design.place("--seed", seed)[0]) for design, seed in cases.values()])
    theirs = judge_all([(design, None) for design, _ in list(cases.values())[2:]])
    rows = zip(cases, map(routed, ours), map(routed, theirs[:1] * 2 + theirs), strict=True)
    return markdown(["bp_fe's floor", "Quoin", "`rtl_macro_placer`"], rows)


def ranks(values: list[float]) -> list[float]:
    """Equal values share the mean of their ranks."""
    order = sorted(values)
    return [order.index(value) + (order.count(value) - 1) / 2 for value in values]


@table
def estimate_ranking() -> str:
    design = FlowDesign.named("bp_fe")
    sketch = (BENCHMARKS / "flow/bp_fe/sketch.tcl").read_text()
    scripts = [None, sketch, *(script_of(scattered(design, seed)) for seed in range(10))]
    judged = judge_all((design, script) for script in scripts)
    estimates = []
    with tempfile.TemporaryDirectory() as folder:
        # Only the macros are taken from the judge's DEF, and not its cells or pins.
        macros = Path(folder, "macros.json")
        for figures in judged:
            given = (design.floorplan(), figures["placed"], *design.options())
            blocks = quoin("check", *given, must_be_legal=False).result["blocks"]
            macros.write_text(json.dumps({"blocks": blocks}))
            alone = (design.floorplan(), macros, *design.options(), "--estimate")
            estimates.append(quoin("check", *alone, must_be_legal=False).result)
    rows = []
    for ours, theirs in (("routed_length", "routed"), ("overflow", "overflow")):
        both = [each[ours] for each in estimates], [each[theirs] for each in judged]
        spans = (f"{min(values):,.0f} to {max(values):,.0f}" for values in both)
        rows.append([f"`{ours}`", *spans, f"{correlation(*map(ranks, both)):.2f}"])
    return markdown(["Figure", "Estimated", "Judged", "Spearman"], rows)


@table
def soft_rules_on_a_chip() -> str:
    design = FlowDesign.named("ariane133")
    rules = {
        "*i_icache/sram_block[0].tag_sram/*": "top",
        "*i_nbdcache/sram_block[0].tag_sram/*": "bottom",
    }
    with tempfile.NamedTemporaryFile("w", suffix=".xml") as file:
        each = (
            f'<boundary blocks="{name}" side="{side}" soft="true"/>' for name, side in rules.items()
        )
        print("<constraints>", *each, "</constraints>", file=file, flush=True)
        free, ruled = (design.place(*more)[1].result for more in ((), ("--constraints", file.name)))
    unmet = sum(warning["kind"] == "boundary" for warning in ruled["warnings"])
    lengths = [result["routed_length"] for result in (free, ruled)]
    row = ["ariane133", *(f"{length:,.0f}" for length in lengths), f"{lengths[1] / lengths[0]:.3f}"]
    return markdown(["Estimated µm", "Free", "With rules", "Ratio", "Unmet"], [[*row, unmet]])
