"""Seeded chips whose masters, power grids and rings are drawn at random, faults included."""

import random
from dataclasses import dataclass
from pathlib import Path

from bench.harness import BENCHMARKS, ROOT


@dataclass(frozen=True)
class Technology:
    lefs: tuple[Path, ...]
    buffer: str
    # From the lowest up. Macros obstruct them up to the one of their supply pins.
    layers: tuple[str, ...]
    supply_pin_layer: int
    signal_pin_layer: int
    # A vertical layer, and a horizontal one above it.
    strap_layers: tuple[str, str]
    rail_width: float
    strap_widths: tuple[float, ...]
    # Of the macros' own straps, in the order in which they are connected.
    macro_strap_layers: tuple[str, ...]
    pads: Path | None = None
    # Of lengths, against those for the finest process.
    scale: int = 1
    are_supply_pins_upright: bool = True


EXAMPLE = Technology(
    (ROOT / "examples/timing/cells.lef",),
    "inv {} (.a({}), .y({}));",
    ("m1", "m2", "m3", "m4"),
    1,
    1,
    ("m3", "m4"),
    0.4,
    (0.6, 1, 2),
    (),
    ROOT / "examples/netlist/pads.lef",
    are_supply_pins_upright=False,
)
NANGATE = Technology(
    tuple(
        BENCHMARKS / f"flow/nangate45/NangateOpenCellLibrary.{kind}.lef"
        for kind in ("tech", "macro.mod")
    ),
    "BUF_X1 {} (.A({}), .Z({}));",
    tuple(f"metal{number}" for number in range(1, 11)),
    3,
    2,
    ("metal4", "metal7"),
    0.17,
    (0.48, 0.96, 1.4),
    ("metal5", "metal6"),
)
SKYWATER = Technology(
    tuple(BENCHMARKS / f"flow/sky130/sky130_fd_sc_hd{end}" for end in (".tlef", "_merged.lef")),
    "sky130_fd_sc_hd__buf_1 {} (.A({}), .X({}));",
    ("met1", "met2", "met3", "met4", "met5"),
    3,
    2,
    ("met4", "met5"),
    0.48,
    (1.6, 2, 3),
    (),
    scale=2,
)
IHP = Technology(
    tuple(BENCHMARKS / f"flow/ihp130/sg13g2_{kind}.lef" for kind in ("tech", "stdcell")),
    "sg13g2_buf_1 {} (.A({}), .X({}));",
    ("Metal1", "Metal2", "Metal3", "Metal4", "Metal5", "TopMetal1", "TopMetal2"),
    3,
    2,
    ("Metal5", "TopMetal1"),
    0.44,
    (1.8, 2.2, 3),
    (),
    scale=2,
)
TECHNOLOGIES = {"Example": EXAMPLE, "NanGate45": NANGATE, "SkyWater": SKYWATER, "IHP": IHP}


def rect(layer: str, *corners: float) -> str:
    return f"LAYER {layer} ; RECT {' '.join(f'{corner:.2f}' for corner in corners)} ;"


class RandomChip:
    """Writes macros.lef, chip.v and, unless Quoin is to plan one, power.tcl."""

    def __init__(self, technology: Technology, seed: int, folder: Path) -> None:
        self.technology, self.folder, self.draw = technology, folder, random.Random(seed)
        self.has_pads = technology.pads is not None and self.sometimes(0.4)
        self.is_planned = self.sometimes(0.2)
        self.lefs = [*technology.lefs, folder / "macros.lef"]
        self.lefs += [technology.pads] if technology.pads and self.has_pads else []
        masters = [f"ram{number}" for number in range(self.draw.randint(1, 3))]
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "macros.lef").write_text(
            "VERSION 5.8 ;\n" + "".join(map(self.master, masters)) + "END LIBRARY\n"
        )
        (folder / "chip.v").write_text(self.netlist(masters))
        if not self.is_planned:
            (folder / "power.tcl").write_text(self.grid())
        self.arguments = [
            folder / "chip.v",
            *(f"--lef={lef}" for lef in self.lefs),
            f"--{'export=pdngen' if self.is_planned else 'power-grid'}={folder / 'power.tcl'}",
            f"--utilization={self.draw.randint(20, 42)}",
            f"--halo={self.draw.choice([0, 1, 2, 3, 5])}",
        ]

    def sometimes(self, share: float) -> bool:
        return self.draw.random() < share

    def scaled(self, *choices: float) -> float:
        return self.technology.scale * self.draw.choice(choices)

    def supply_pins(self, width: int, height: int) -> list[str]:
        """Bars that take turns, mostly across the straps that should feed them."""
        layer = self.technology.layers[self.technology.supply_pin_layer]
        is_upright = self.technology.are_supply_pins_upright ^ self.sometimes(0.1)
        length, across = (height, width) if is_upright else (width, height)
        end = length - 2 if self.sometimes(0.75) else length * self.draw.uniform(0.4, 0.8)
        step, bar = (self.scaled(*choices) for choices in ((3, 5, 8), (0.8, 1.2)))
        shapes: list[list[str]] = [[], []]
        for number, at in enumerate(range(3, across - 3, int(step))):
            box = (at, 2, at + bar, end) if is_upright else (2, at, end, at + bar)
            shapes[number % 2].append(rect(layer, *box))
        return [
            f"PIN {name} DIRECTION INOUT ; USE {use} ; PORT {' '.join(own)} END END {name}"
            for name, use, own in zip(("VDD", "VSS"), ("POWER", "GROUND"), shapes, strict=True)
        ]

    def master(self, name: str) -> str:
        layers, pin_layer = self.technology.layers, self.technology.supply_pin_layer
        width, height = (int(self.scaled(*range(24, 71))) for _ in "xy")
        stub = self.draw.uniform(0.2, 8) if self.sometimes(0.25) else 0
        lines = self.supply_pins(width, height)
        for pin, direction, y in (("d", "INPUT", 0.6), ("q", "OUTPUT", 1.4)):
            shape = rect(layers[self.technology.signal_pin_layer], -stub, y, 0.4, y + 0.2)
            lines.append(f"PIN {pin} DIRECTION {direction} ; PORT {shape} END END {pin}")
        blocked = [rect(layer, 0, 0, width, height) for layer in layers[: pin_layer + 1]]
        if self.sometimes(0.25):
            beyond = self.draw.uniform(0.1, 6)
            layer = self.draw.choice(layers[: pin_layer + 1] if beyond < 2.5 else layers[1:3])
            blocked.append(rect(layer, 0, height, width + beyond, height + beyond))
        if self.sometimes(0.15):
            layer = self.draw.choice(layers[pin_layer + 1 : pin_layer + 4])
            blocked.append(rect(layer, 0, 0, width * self.draw.uniform(0.1, 0.5), height / 2))
        symmetry = self.draw.choice(["", "SYMMETRY X Y ;", "SYMMETRY X Y ;", "SYMMETRY X Y R90 ;"])
        head = f"MACRO {name} CLASS BLOCK ; SIZE {width} BY {height} ; {symmetry}"
        return "\n".join([head, *lines, "OBS", *blocked, "END", f"END {name}\n"])

    def netlist(self, masters: list[str]) -> str:
        count = self.draw.randint(2, 9)
        lines = [f"wire a{n}, b{n};" for n in range(count + 1)]
        for n in range(count):
            lines.append(f"{self.draw.choice(masters)} m{n} (.d(a{n}), .q(b{n}));")
            lines.append(self.technology.buffer.format(f"g{n}", f"b{n}", f"a{n + 1}"))
        if self.has_pads:
            lines += ["pad_in in_pad (.pad(i), .core(a0));", "pad_vdd vdd ();", "pad_vss vss ();"]
            lines.append(f"pad_out out_pad (.pad(o), .core(a{count}));")
        else:
            lines += ["assign a0 = i;", f"assign o = a{count};"]
        return "\n".join(["module chip (input i, output o);", *lines, "endmodule\n"])

    def ring(self) -> str:
        layers = " ".join(self.technology.strap_layers)
        offsets = "pad" if self.has_pads and self.sometimes(0.4) else "core"
        return (
            f"add_pdn_ring -layers {{{layers}}} -widths {self.draw.choice([2, 4, 9, 16])}"
            f" -spacings {self.draw.choice([2, 3])} -{offsets}_offsets {self.draw.randint(1, 8)}"
            + (" -connect_to_pads" if self.has_pads and self.sometimes(0.95) else "")
        )

    def straps(self, layer: str, pitches: list[int], more: str = "") -> str:
        width, pitch = self.draw.choice(self.technology.strap_widths), int(self.scaled(*pitches))
        spacing = " -spacing 2" if self.sometimes(0.4) else ""
        place = f"-pitch {pitch} -offset {self.draw.randint(2, pitch // 2)}"
        return f"add_pdn_stripe -layer {layer} -width {width}{spacing} {place}{more}"

    def grid(self) -> str:
        technology = self.technology
        rail, (lower, upper) = technology.layers[0], technology.strap_layers
        has_ring = self.has_pads or self.sometimes(0.4)
        ends = ["", " -extend_to_core_ring" if has_ring else " -extend_to_boundary"]
        end = ends[1] if has_ring else self.draw.choice(ends)
        pins = technology.layers[technology.supply_pin_layer]
        own = technology.macro_strap_layers if self.sometimes(0.5) else ()
        stack = [pins, *own, upper if technology.are_supply_pins_upright else lower]
        lines = [
            "add_global_connection -net VDD -pin_pattern {^(VDD|VPWR|VPB)$} -power",
            "add_global_connection -net VSS -pin_pattern {^(VSS|VGND|VNB)$} -ground",
            "global_connect\nset_voltage_domain -power VDD -ground VSS\ndefine_pdn_grid -name core",
            self.ring() if has_ring else "",
            f"add_pdn_stripe -layer {rail} -width {technology.rail_width} -followpins",
            *(self.straps(layer, [14, 20, 30, 44], end) for layer in (lower, upper)),
            f"add_pdn_connect -layers {{{rail} {lower}}}",
            f"add_pdn_connect -layers {{{lower} {upper}}}",
            f"define_pdn_grid -name macros -macro -default -halo {self.draw.choice([0.5, 1, 2])}",
            *(self.straps(layer, [10, 12]) for layer in own),
            *(
                f"add_pdn_connect -layers {{{a} {b}}}"
                for a, b in zip(stack, stack[1:], strict=False)
            ),
        ]
        return "\n".join(lines) + "\n"
