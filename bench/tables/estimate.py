"""Quoin's estimate of a floorplan, beside what OpenROAD makes of it."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from bench.chains import CASE, Chain
from bench.flow import Figures, FlowDesign, in_parallel, real_designs
from bench.harness import markdown, quoin, table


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


def judged_placements() -> list[tuple[str, FlowDesign, Figures]]:
    """The peer's and Quoin's, of each real design. A run that the flow loses is left out."""
    designs = real_designs()
    peers = in_parallel(lambda design: design.judge(None), designs)
    # Some designs bring a grid of their own, which the judge does not use.
    waivers = ["-allow power" if peer.get("power_opens") else "" for peer in peers]
    own = in_parallel(lambda n: designs[n].judge_one_line(waivers[n]), range(len(designs)))
    return [
        (f"{design.name}, {who}", design, verdict)
        for design, *verdicts in zip(designs, peers, own, strict=True)
        for who, verdict in zip(("peer", "Quoin"), verdicts, strict=True)
        if "error" not in verdict
    ]


def flow_options(design: FlowDesign) -> list[str]:
    return [*design.timing_options(), f"--power-grid={design.power_script}"]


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


@table
def estimate_by_stage() -> str:
    def row(name: str, design: FlowDesign, theirs: Figures) -> list[object]:
        placed, options = theirs["placed"], flow_options(design)
        spread, closed = (
            quoin("check", path, path, *design.options(), *options, must_be_legal=False).result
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
