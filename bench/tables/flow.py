"""Macro placements taken through OpenROAD, beside those of its own rtl_macro_placer."""

import tempfile
from collections.abc import Iterable, Iterator
from statistics import geometric_mean

from bench.floors import large_floors, small_floors, widened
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


def beside_the_peer(names: Iterable[str], peers: list[Figures], runs: list[Figures]) -> str:
    def rows() -> Iterator[list[object]]:
        lengths, slacks, times = [], [], []
        for name, peer, own in zip(names, peers, runs, strict=True):
            if "error" in peer or "error" in own:
                yield [name, "lost", *[""] * 7]
                continue
            lengths.append(own["routed"] / peer["routed"])
            # Below one unit of time, a ratio would say nothing.
            slacks.append(min(own["tns"], -1) / min(peer["tns"], -1))
            times.append(own["macros_seconds"] / peer["macros_seconds"])
            routed, tns, overflow, opens, seconds = (
                f"{peer[key]:,.0f} / {own[key]:,.0f}"
                for key in ("routed", "tns", "overflow", "power_opens", "macros_seconds")
            )
            length, slack, time = (f"{ratios[-1]:.2f}" for ratios in (lengths, slacks, times))
            yield [name, routed, length, tns, slack, overflow, opens, seconds, time]
        for name, mean in (("Geometric mean", geometric_mean), ("Median", median)):
            length, slack, time = (f"{mean(ratios):.2f}" for ratios in (lengths, slacks, times))
            yield [name, "", length, "", slack, "", "", "", time]

    header = ["Design", "Routed, µm", "Ratio", "TNS", "Ratio", "Overflow", "Power opens"]
    return markdown([*header, "Seconds", "Ratio"], rows())


def judged_beside_the_peer(designs: list[FlowDesign]) -> str:
    peers = in_parallel(lambda design: design.judge(None), designs)
    runs = in_parallel(quoin_verdict, designs)
    return beside_the_peer((design.name for design in designs), peers, runs)


@table
def real_chips() -> str:
    return judged_beside_the_peer(real_designs())


@table
def real_chips_wide() -> str:
    return judged_beside_the_peer([widened(design) for design in real_designs()])


@table
def routed_length() -> str:
    floors = small_floors() | large_floors()
    peers = in_parallel(lambda design: complete(design.judge(None)), floors.values())
    runs = in_parallel(lambda design: design.judge_one_line("-seed 1"), floors.values())
    return beside_the_peer(floors, peers, [run if is_lost(run) else complete(run) for run in runs])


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
