"""Quoin's estimate of a floorplan, beside what OpenROAD makes of it."""

import os
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path
from unittest import mock

from bench.chains import CASE, Chain
from bench.flow import Figures, FlowDesign, in_parallel, quoin_verdict, real_designs
from bench.harness import markdown, quoin, table
from bench.tight_floors import TightFloor, tight_floors

RANKED_OPTIONS = ("", "-seed 2", "-seed 3 -effort 1")


@table
def estimate_of_chains() -> str:
    def rows(folder: Path) -> Iterator[list[object]]:
        chains = {"`pipeline`": Chain(CASE / "in.v", 1135, CASE / "wound.json")}
        for count, fill in ((30, 0.6), (60, 0.75)):
            chains[f"{count} memories, {fill:.0%} full"] = Chain.drawn(count, fill, folder)
        for name, chain in chains.items():
            cells: list[object] = [name]
            for macros in (chain.placed(folder / "own.json"), chain.winding):
                ours, theirs = chain.estimated(macros), chain.in_openroad(macros, folder / "a.def")
                cells += [f"{theirs:,.0f}", f"{ours / theirs:.2f}"]
            yield cells

    header = ["Chain", "Quoin's placement, µm", "Estimate", "The winding, µm", "Estimate"]
    with tempfile.TemporaryDirectory() as folder:
        return markdown(header, rows(Path(folder)))


def flow_options(design: FlowDesign) -> list[str]:
    return [*design.timing_options(), f"--power-grid={design.power_script}"]


def judged_placements() -> list[tuple[str, FlowDesign, Figures]]:
    """The peer's and Quoin's, of each real design. A run that the flow loses is left out."""
    designs = real_designs()
    peers = in_parallel(lambda design: design.judge(None), designs)
    return [
        (f"{design.name}, {who}", design, verdict)
        for design, *verdicts in zip(
            designs, peers, in_parallel(quoin_verdict, designs), strict=True
        )
        for who, verdict in zip(("peer", "Quoin"), verdicts, strict=True)
        if "error" not in verdict
    ]


@table
def estimate_of_real_chips() -> str:
    def row(name: str, design: FlowDesign, theirs: Figures) -> list[object]:
        ours = design.estimate_of(theirs["placed"], *flow_options(design))
        return [
            *(name, f"{theirs['routed']:,}", f"{ours['routed_length'] / theirs['routed']:.2f}"),
            *(
                f"{theirs[key]:,.{digits}f} / {ours[key]:,.{digits}f}"
                for key, digits in (("overflow", 0), ("wns", 2), ("tns", 0))
            ),
        ]

    header = ["Placement", "Routed, µm", "Estimate", "Overflow", "WNS, ns", "TNS, ns"]
    return markdown(header, (row(*judged) for judged in judged_placements()))


def ordered_pairs(figures: list[tuple[float, float]]) -> list[bool]:
    """For each pair that the judge puts over 3% apart, whether the estimate orders it rightly."""
    return [
        (judged < other_judged) == (estimate < other_estimate)
        for (judged, estimate), (other_judged, other_estimate) in combinations(figures, 2)
        if abs(judged - other_judged) > 0.03 * min(abs(judged), abs(other_judged))
    ]


def count_of(hits: list[bool]) -> str:
    return f"{sum(hits)} of {len(hits)}"


@table
def estimate_ranking() -> str:
    def rows() -> Iterator[list[object]]:
        all_lengths, all_slacks = [], []
        for design in real_designs():
            runs = in_parallel(partial(quoin_verdict, design), RANKED_OPTIONS)
            judged = [run for run in (design.judge(None), *runs) if "error" not in run]
            pairs = [
                (run, design.estimate_of(run["placed"], *flow_options(design))) for run in judged
            ]
            lengths = ordered_pairs([(run["routed"], own["routed_length"]) for run, own in pairs])
            slacks = ordered_pairs([(run["tns"], own["tns"]) for run, own in pairs])
            all_lengths += lengths
            all_slacks += slacks
            yield [design.name, len(pairs), count_of(lengths), count_of(slacks)]
        yield ["All", "", count_of(all_lengths), count_of(all_slacks)]

    return markdown(["Design", "Placements", "Routed length", "TNS"], rows())


def nudged_verdict(design: FlowDesign) -> Figures:
    """On the same macros as `quoin_verdict`, with the cells' density 0.002 higher."""
    placed = quoin_verdict(design)["placed"]
    script = placed.with_name("again.tcl")
    if not script.exists():
        quoin(
            "check", design.floorplan(), design.macros_of(placed), *design.options(), "-o", script
        )
    settings = design.settings | {"density": design.settings["density"] + 0.002}
    return replace(design, settings=settings).judge(script.read_text())


@table
def judge_noise() -> str:
    def row(design: FlowDesign, again: Figures) -> list[object]:
        first = quoin_verdict(design)
        change = again["routed"] / first["routed"] - 1
        return [design.name, f"{change:+.1%}", f"{first['tns']:.1f} / {again['tns']:.1f}"]

    designs = real_designs()
    rows = map(row, designs, in_parallel(nudged_verdict, designs))
    return markdown(["Design", "Routed length", "TNS, ns"], rows)


@table
def overflow_warnings() -> str:
    floors = tight_floors()

    def rows() -> Iterator[list[object]]:
        by_name: dict[str, list[str]] = {}
        warnings: dict[bool, list[bool]] = {True: [], False: []}
        for floor, theirs in zip(floors, in_parallel(TightFloor.verdict, floors), strict=True):
            ours = floor.design.estimate_of(theirs["placed"], *floor.options())
            kinds = [warning["kind"] for warning in ours["warnings"]]
            warnings[theirs["overflow"] > 0].append("overflow" in kinds)
            by_name.setdefault(floor.name, []).append(
                f"{floor.adjustment:.0%}: {theirs['overflow']:,} / {ours['overflow']:,}"
            )
        for name, figures in by_name.items():
            yield [name, "; ".join(figures)]
        yield ["Overflow, and warned of", count_of(warnings[True])]
        yield ["None, but warned of", count_of(warnings[False])]

    return markdown(["Floor", "Tracks held back: overflow in OpenROAD / by the estimate"], rows())


@table
def estimate_by_stage() -> str:
    def row(name: str, design: FlowDesign, theirs: Figures) -> list[object]:
        placed, options = theirs["placed"], flow_options(design)
        # These have their power wires.
        spread, closed = (
            quoin(
                "check",
                path,
                path,
                *design.options(),
                *design.timing_options(),
                must_be_legal=False,
            ).result
            for path in (placed, placed.with_name("closed.def"))
        )
        lengths = []
        for tuning in ("levelling.fewest_clusters=1e9", "levelling.sampled_pins=1e9", ""):
            with mock.patch.dict(os.environ, QUOIN_TUNING=tuning):
                lengths.append(design.estimate_of(placed, *options)["hpwl"])
        return [
            *(name, f"{spread['hpwl'] / theirs['hpwl']:.2f}"),
            *(f"{closed['routed_length'] / theirs['routed']:.2f}", f"{closed['overflow']:,.0f}"),
            f"{closed['wns'] - theirs['wns']:+.2f}",
            *(f"{length / theirs['hpwl']:.2f}" for length in lengths),
        ]

    given = ["Wire model", "Router", "Its overflow", "Timer, ns"]
    header = ["Placement", *given, "No clusters", "No sample", "Cell placer"]
    return markdown(header, (row(*judged) for judged in judged_placements()))
