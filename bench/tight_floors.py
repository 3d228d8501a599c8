"""Floors on which the router runs short of tracks, or nearly does."""

import re
from dataclasses import dataclass
from pathlib import Path

from bench.floors import floor, small_floors
from bench.flow import PLATFORM_OPTIONS, Figures, FlowDesign, digest


@dataclass
class TightFloor:
    name: str
    design: FlowDesign
    # The share of every layer's tracks that the router may not use.
    adjustment: float

    @property
    def layers(self) -> tuple[str, str]:
        platform = PLATFORM_OPTIONS[self.design.process]
        low, high = re.findall(r"--routing-layers=(\w+),(\w+)", platform)[0]
        return low, high

    def options(self) -> list[str]:
        return [
            "--layer-adjustment={},{}={}".format(*self.layers, self.adjustment),
            f"--power-grid={self.design.power_script}",
        ]

    def verdict(self) -> Figures:
        """On Quoin's placement, by whichever build was first asked."""
        command = "set_global_routing_layer_adjustment {}-{} {}\n"
        adjusting = command.format(*self.layers, self.adjustment)

        def judge_in(work: Path) -> Figures:
            script = work / "macros.tcl"
            script.write_text(adjusting + self.design.place(*self.options(), "--allow=power")[0])
            return self.design.run_judge("--macros", script, "--keep", work)

        return self.design.verdict(digest(adjusting), judge_in)


def tight_floors() -> list[TightFloor]:
    floors = small_floors()
    floors["dsp_ihp, small"] = FlowDesign.named("dsp_ihp", **floor(1170, 1170, (20.16, 22.68)))
    floors["switch_sky130, small"] = FlowDesign.named(
        "switch_sky130", **floor(1650, 1650, (20.24, 21.76))
    )
    adjustments = {
        "dsp_ihp, small": (0.2, 0.35, 0.5, 0.65),
        "switch_sky130, small": (0.2, 0.4, 0.55, 0.7),
        "star, IHP": (0.4, 0.55, 0.7, 0.8),
        "ring, SkyWater": (0.4, 0.55, 0.7),
        "chain, NanGate45": (0.7, 0.8),
        "tree, ASAP7": (0.6, 0.75, 0.85),
    }
    return [
        TightFloor(name, floors[name], share)
        for name, shares in adjustments.items()
        for share in shares
    ]
