"""Macro placements taken through OpenROAD, beside those of its own rtl_macro_placer."""

import tempfile
from collections.abc import Iterator
from statistics import geometric_mean

from bench.floors import large_floors, small_floors
from bench.flow import (
    Figures,
    FlowDesign,
    complete,
    in_parallel,
    is_lost,
    quoin_verdict,
    real_designs,
)
from bench.harness import markdown, median, table

SEEDS = range(1, 4)


def one_line_runs(design: FlowDesign, seeds: range) -> list[Figures]:
    runs = in_parallel(lambda seed: design.judge_one_line(f"-seed {seed}"), seeds)
    return [complete(run) for run in runs if not is_lost(run)]


@table
def real_chips() -> str:
    designs = real_designs()
    peers = in_parallel(lambda design: design.judge(None), designs)
    runs = in_parallel(quoin_verdict, designs)

    def rows() -> Iterator[list[object]]:
        lengths, slacks, times = [], [], []
        for design, peer, own in zip(designs, peers, runs, strict=True):
            if "error" in peer or "error" in own:
                yield [design.name, "lost", *[""] * 7]
                continue
            lengths.append(own["routed"] / peer["routed"])
            # Below a nanosecond, a ratio would say nothing.
            slacks.append(min(own["tns"], -1) / min(peer["tns"], -1))
            times.append(own["macros_seconds"] / peer["macros_seconds"])
            routed, tns, overflow, opens, seconds = (
                f"{peer[key]:,.0f} / {own[key]:,.0f}"
                for key in ("routed", "tns", "overflow", "power_opens", "macros_seconds")
            )
            length, slack, time = (f"{ratios[-1]:.2f}" for ratios in (lengths, slacks, times))
            yield [design.name, routed, length, tns, slack, overflow, opens, seconds, time]
        for name, mean in (("Geometric mean", geometric_mean), ("Median", median)):
            length, slack, time = (f"{mean(ratios):.2f}" for ratios in (lengths, slacks, times))
            yield [name, "", length, "", slack, "", "", "", time]

    header = ["Design", "Routed, µm", "Ratio", "TNS, ns", "Ratio", "Overflow", "Power opens"]
    return markdown([*header, "Seconds", "Ratio"], rows())


@table
def routed_length() -> str:
    floors = [(name, design, SEEDS) for name, design in small_floors().items()]
    floors += [(name, design, SEEDS[:1]) for name, design in large_floors().items()]
    peers = in_parallel(lambda floor: complete(floor[1].judge(None)), floors)
    # All at once and the longest first, so that no core waits. The verdicts are kept.
    jobs = [(design, seed) for _, design, seeds in reversed(floors) for seed in seeds]
    in_parallel(lambda job: job[0].judge_one_line(f"-seed {job[1]}"), jobs)

    def rows() -> Iterator[list[object]]:
        lengths, slacks = [], []
        for (name, design, seeds), peer in zip(floors, peers, strict=True):
            runs = one_line_runs(design, seeds)
            routed, tns = (median(run[key] for run in runs) for key in ("routed", "tns"))
            lengths.append(routed / peer["routed"])
            slacks.append(tns / peer["tns"])
            worst = max(run["routed"] for run in runs) / peer["routed"]
            yield [
                name if len(runs) == len(seeds) else f"{name} ({len(seeds) - len(runs)} lost)",
                *(f"{peer['routed']:,}", f"{routed:,.0f}", f"{lengths[-1]:.3f}", f"{worst:.3f}"),
                *(f"{peer['tns']:,.1f}", f"{tns:,.1f}", f"{slacks[-1]:.2f}"),
                f"{peer['overflow']} / {max(run['overflow'] for run in runs)}",
                f"{sum(run['power_opens'] for run in runs):.0f}",
            ]
        length, slack = f"{geometric_mean(lengths):.3f}", f"{geometric_mean(slacks):.2f}"
        yield ["Geometric mean", "", "", length, "", "", "", slack, "", ""]

    wires = ["Peer, µm", "Quoin, µm", "Ratio", "Worst seed"]
    timing = ["Peer's TNS", "Quoin's TNS", "Ratio"]
    return markdown(["Floor", *wires, *timing, "Overflow, peer / Quoin", "Power opens"], rows())


@table
def detailed_routing() -> str:
    # rtl_macro_placer's figures come with the designs.
    peers = {"dsp_ihp": 542_711, "switch_sky130": 471_474}

    def in_detail(name: str) -> Figures:
        design = FlowDesign.named(name)
        options = (f"-seed {seed}" for seed in SEEDS)
        first = next(each for each in options if not is_lost(design.judge_one_line(each)))
        return complete(design.judge_one_line(first, "--detail"))

    runs = in_parallel(in_detail, peers)
    rows = (
        [name, f"{peer:,}", f"{run['wire']:,}", f"{run['wire'] / peer:.3f}", run["drc"]]
        for (name, peer), run in zip(peers.items(), runs, strict=True)
    )
    return markdown(["Design", "Peer, µm", "Quoin, µm", "Ratio", "Violations"], rows)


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
