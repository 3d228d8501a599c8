"""The floors on which Quoin meets rtl_macro_placer, on four processes."""

import math
from dataclasses import replace

from bench.flow import FlowDesign

IHP = [f"RM_IHPSG13_1P_{size}_c2_bm_bist" for size in ("1024x16", "1024x8", "256x48")]
SKY = [f"sky130_sram_1kbyte_1rw1r_{size}_8" for size in ("32x256", "8x1024")]
NANGATE = [f"fakeram45_{size}" for size in ("256x32", "64x64")]


def floor(width: int, height: int, margin: tuple[float, float]) -> dict[str, object]:
    """The margin is a multiple of the process's site, as OpenROAD would make it one."""
    return {"die": [0, 0, width, height], "core": [*margin, width - margin[0], height - margin[1]]}


def widened(design: FlowDesign) -> FlowDesign:
    """On a die of the same area, 1.6 times as wide as it is high, with pins above and below."""
    side = math.sqrt(math.prod(design.settings["die"][2:]))
    shape = floor(round(side * 1.6**0.5), round(side / 1.6**0.5), design.settings["core"][:2])
    return replace(design, settings=design.settings | shape | {"no_pins": ["left:*", "right:*"]})


def small_floors() -> dict[str, FlowDesign]:
    """Those that the judge takes about a minute over."""
    ihp, sky, nangate, asap = (20.16, 22.68), (20.24, 21.76), (10.07, 9.8), (2.052, 2.16)
    named, made_up = FlowDesign.named, FlowDesign.made_up
    return {
        "dsp_ihp": named("dsp_ihp"),
        "dsp_ihp, wide, pins left": named(
            "dsp_ihp", **floor(1900, 1000, ihp), no_pins=["right:*", "top:*", "bottom:*"]
        ),
        "switch_sky130": named("switch_sky130"),
        "switch_sky130, tall, pins above and below": named(
            "switch_sky130", **floor(1600, 2300, sky), no_pins=["left:*", "right:*"]
        ),
        "star, IHP": made_up("dsp_ihp", "star", IHP[:2] * 3, 5.0, **floor(1200, 1100, ihp)),
        "ring, SkyWater": made_up(
            "switch_sky130", "ring", SKY * 2 + SKY[:1], 4.0, **floor(1800, 1500, sky)
        ),
        "chain, NanGate45": made_up(
            "mempool_tile", "chain", NANGATE * 3, 0.6, **floor(380, 330, nangate), no_pins=[]
        ),
        "mesh, NanGate45, pins below": made_up(
            "mempool_tile",
            "mesh",
            NANGATE * 4,
            0.6,
            **floor(460, 360, nangate),
            no_pins=["left:*", "right:*", "top:*"],
        ),
        "chain, IHP, wide": made_up(
            "dsp_ihp", "chain", IHP[1:] * 2 + IHP[:1], 5.0, **floor(1700, 800, ihp)
        ),
        "tree, ASAP7": made_up(
            "ariane133",
            "tree",
            ["sram_asap7_16x256_1rw"] * 7,
            450,
            **floor(58, 58, asap),
            no_pins=["top:*"],
            rtlmp_options=[],
        ),
    }


def large_floors() -> dict[str, FlowDesign]:
    """About five minutes."""
    return {name: FlowDesign.named(name) for name in ("tiny_rocket", "bp_fe")}
