"""Chips of tiles whose best layout is known, as each is wired straight to its neighbours."""

import random
from dataclasses import dataclass
from pathlib import Path

BITS = 8
HALO = 2
MARGIN = 16
CHANNEL = 10
SIDES = (20, 28, 40)


@dataclass
class Mesh:
    """For examples/timing/cells.lef. Each column has one width, and each row one height."""

    widths: list[int]
    heights: list[int]
    # An inverter on each wire between two tiles, for which the channels must have room.
    has_cells: bool = False

    @staticmethod
    def drawn(
        rows: int, columns: int, is_mixed: bool, seed: int = 1, has_cells: bool = False
    ) -> "Mesh":
        draw, sides = random.Random(seed), SIDES if is_mixed else SIDES[1:2]
        return Mesh(draw.choices(sides, k=columns), draw.choices(sides, k=rows), has_cells)

    @property
    def die(self) -> tuple[int, int]:
        """With a fifth to spare each way."""
        width, height = (
            4 * (sum(side + 2 * HALO + CHANNEL * self.has_cells for side in sides) * 3 // 10)
            + 2 * MARGIN
            for sides in (self.widths, self.heights)
        )
        return width, height

    @property
    def straight_length(self) -> int:
        """Each bit runs from one edge of the die to the other, except through the tiles."""
        across = len(self.heights) * (self.die[0] - sum(self.widths))
        return BITS * (across + len(self.widths) * (self.die[1] - sum(self.heights)))

    def lef(self) -> str:
        text = ""
        for width, height in sorted({(w, h) for w in self.widths for h in self.heights}):
            text += f"MACRO tile{width}x{height} CLASS BLOCK ;\n"
            text += f" SIZE {width} BY {height} ; SYMMETRY X Y ;\n"
            for bit in range(BITS):
                along = 2.1 + 2 * bit
                corners = {
                    "w": (0, along),
                    "e": (width - 0.2, along),
                    "s": (along, 0),
                    "n": (along, height - 0.2),
                }
                for bus, (x, y) in corners.items():
                    layer = "m2" if bus in "we" else "m3"
                    shape = f"LAYER {layer} ; RECT {x:.1f} {y:.1f} {x + 0.2:.1f} {y + 0.2:.1f} ;"
                    text += f" PIN {bus}[{bit}] PORT {shape} END END {bus}[{bit}]\n"
            text += f" OBS LAYER m1 ; RECT 0 0 {width} {height} ; END\nEND tile{width}x{height}\n"
        return text

    def verilog(self) -> str:
        """The names say nothing of the places."""
        rows, columns = len(self.heights), len(self.widths)
        ports = [f"h{row}_{end}" for row in range(rows) for end in (0, columns)]
        ports += [f"v{end}_{column}" for column in range(columns) for end in (0, rows)]
        places = [(row, column) for row in range(rows) for column in range(columns)]
        random.Random(rows * columns).shuffle(places)
        wires = sorted(
            {f"{way}{row}_{column}" for way in "hv" for row, column in places} - set(ports)
        )
        text = f"module mesh ({', '.join(f'inout [{BITS - 1}:0] {port}' for port in ports)});\n"
        text += "".join(f"wire [{BITS - 1}:0] {wire};\n" for wire in wires)
        inverted = {wire: f"{wire}_n" for wire in wires if self.has_cells}
        for wire, after in inverted.items():
            text += f"wire [{BITS - 1}:0] {after};\n"
            for bit in range(BITS):
                text += f"inv {after}{bit} (.a({wire}[{bit}]), .y({after}[{bit}]));\n"
        for number, (r, c) in enumerate(places):
            west, south = (inverted.get(wire, wire) for wire in (f"h{r}_{c}", f"v{r}_{c}"))
            buses = f".w({west}), .e(h{r}_{c + 1}), .s({south}), .n(v{r + 1}_{c})"
            text += f"tile{self.widths[c]}x{self.heights[r]} u{number} ({buses});\n"
        return text + "endmodule\n"

    def arguments(self, folder: Path) -> list[object]:
        """Writes its files. The technology's LEF is still to be given."""
        (folder / "mesh.v").write_text(self.verilog())
        (folder / "mesh.lef").write_text(self.lef())
        rows, columns = len(self.heights), len(self.widths)
        sides = {"left": "h*_0", "right": f"h*_{columns}", "bottom": "v0_*", "top": f"v{rows}_*"}
        rules = (f'<pins names="{bus}[*]" side="{side}"/>' for side, bus in sides.items())
        (folder / "mesh.xml").write_text(f"<constraints>{''.join(rules)}</constraints>\n")
        floor = ("--die={}x{}".format(*self.die), f"--halo={HALO}", f"--margin={MARGIN}")
        return [
            folder / "mesh.v",
            f"--lef={folder / 'mesh.lef'}",
            f"--constraints={folder / 'mesh.xml'}",
            *floor,
        ]
