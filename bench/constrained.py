"""Makes constrained problems that are known to have a solution, by cutting one up."""

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from bench.instances import write_blocks, write_local_circuit


@dataclass(frozen=True)
class Tile:
    x: int
    y: int
    w: int
    h: int

    def edge(self, name: str) -> int:
        return {"left": self.x, "right": self.x + self.w, "bottom": self.y, "top": self.y + self.h}[
            name
        ]

    def touches(self, other: "Tile") -> bool:
        across = min(self.x + self.w, other.x + other.w) - max(self.x, other.x)
        up = min(self.y + self.h, other.y + other.h) - max(self.y, other.y)
        return min(across, up) == 0 < max(across, up)

    def distance(self, other: "Tile") -> float:
        across = abs(2 * (self.x - other.x) + self.w - other.w)
        return (across + abs(2 * (self.y - other.y) + self.h - other.h)) / 2

    def split(self, share: float) -> tuple["Tile", "Tile"]:
        if self.w >= self.h:
            cut = round(self.w * share)
            return replace(self, w=cut), replace(self, x=self.x + cut, w=self.w - cut)
        cut = round(self.h * share)
        return replace(self, h=cut), replace(self, y=self.y + cut, h=self.h - cut)


EDGES = ("left", "right", "bottom", "top")


class Case:
    """`count` blocks at 15% whitespace, with rules on a third of them."""

    def __init__(self, count: int, seed: int) -> None:
        self.random = random.Random(seed)
        side = round(60 * count**0.5)
        self.outline = Tile(0, 0, round(side * self.random.uniform(1, 1.4)), side)
        self.blocks, self.holes = self.cut(count)
        self.free = list(range(count))
        self.random.shuffle(self.free)
        self.rules: list[str] = []
        makers: list[Callable[[int], str | None]] = [
            self.fixed, self.ranged, self.region, self.blockage, self.orient, self.halo,
            self.boundary, self.align, self.cluster, self.distance, self.same_shape, self.symmetry,
        ]  # fmt: skip
        while count - len(self.free) < count / 3:
            block = self.free.pop()
            if rule := self.random.choice(makers)(block):
                self.rules.append(rule)
            else:
                self.free.insert(0, block)

    def cut(self, count: int) -> tuple[list[Tile], list[Tile]]:
        """The holes are cut from some blocks, so that the others still share their edges."""
        tiles = [self.outline]
        holes: list[Tile] = []
        spare = self.outline.w * self.outline.h * 0.15 / 1.15
        while len(tiles) < count:
            tiles.sort(key=lambda tile: tile.w * tile.h * self.random.uniform(0.6, 1))
            tiles += tiles.pop().split(self.random.uniform(0.3, 0.7))
        self.random.shuffle(tiles)
        for index, tile in enumerate(tiles):
            share = min(0.4, spare / (tile.w * tile.h))
            tiles[index], hole = tile.split(1 - share)
            spare -= hole.w * hole.h
            holes += [hole] if hole.w * hole.h else []
            if share < 0.4:
                break
        return tiles, holes

    def partner(self, suits: Callable[[Tile], bool]) -> int | None:
        found = next((block for block in self.free if suits(self.blocks[block])), None)
        if found is not None:
            self.free.remove(found)
        return found

    def group(self, block: int, suits: Callable[[Tile], bool]) -> str | None:
        others = [self.partner(suits) for _ in range(self.random.randint(1, 2))]
        return (
            None
            if others[0] is None
            else " ".join(f"b{b}" for b in (block, *others) if b is not None)
        )

    def fixed(self, block: int) -> str:
        return f'<fixed blocks="b{block}" x="{self.blocks[block].x}" y="{self.blocks[block].y}"/>'

    def ranged(self, block: int) -> str:
        x, y = self.blocks[block].x, self.blocks[block].y
        a, b, c, d = (self.random.randint(0, 60) for _ in EDGES)
        across = f'xmin="{x - a}" xmax="{x + b}"'
        return f'<range blocks="b{block}" {across} ymin="{y - c}" ymax="{y + d}"/>'

    def region(self, block: int) -> str:
        tile = self.blocks[block]
        a, b, c, d = (self.random.randint(0, 80) for _ in EDGES)
        size = f'width="{tile.w + a + b}" height="{tile.h + c + d}"'
        return f'<region blocks="b{block}" x="{tile.x - a}" y="{tile.y - c}" {size}/>'

    def blockage(self, _: int) -> None:
        if self.holes and self.random.random() < 0.5:
            hole = self.holes.pop()
            size = f'width="{hole.w // 2}" height="{hole.h // 2}"'
            self.rules.append(f'<blockage x="{hole.x}" y="{hole.y}" {size}/>')

    def orient(self, block: int) -> str:
        return f'<orient blocks="b{block}" allow="N FN"/>'

    def halo(self, block: int) -> str:
        tile = self.blocks[block]
        self.blocks[block] = Tile(tile.x + 1, tile.y + 2, tile.w - 4, tile.h - 2)
        return f'<halo blocks="b{block}" left="1" bottom="2" right="3"/>'

    def boundary(self, block: int) -> str | None:
        sides = [side for side in EDGES if self.blocks[block].edge(side) == self.outline.edge(side)]
        corners = (
            [f"{sides[1]}-{sides[0]}"]
            if len(sides) == 2 and sides[0] in EDGES[:2] and sides[1] in EDGES[2:]
            else []
        )
        return (
            f'<boundary blocks="b{block}" side="{self.random.choice([*sides, *corners, "any"])}"/>'
            if sides
            else None
        )

    def align(self, block: int) -> str | None:
        edge = self.random.choice(EDGES)
        names = self.group(block, lambda other: other.edge(edge) == self.blocks[block].edge(edge))
        return names and f'<align blocks="{names}" edge="{edge}"/>'

    def cluster(self, block: int) -> str | None:
        names = self.group(block, self.blocks[block].touches)
        return names and f'<cluster blocks="{names}"/>'

    def distance(self, block: int) -> str | None:
        if (other := self.partner(lambda _: True)) is None:
            return None
        most = int(self.blocks[block].distance(self.blocks[other])) + 5
        return f'<distance blocks="b{block} b{other}" max="{most}"/>'

    def twins(self, block: int) -> int | None:
        """Cuts a block and a neighbour in its row down to one size, and returns the neighbour."""
        tile = self.blocks[block]
        other = self.partner(
            lambda t: (t.y, t.h) == (tile.y, tile.h) and abs(t.w - tile.w) < tile.w / 3
        )
        if other is not None:
            width = min(tile.w, self.blocks[other].w)
            for member in (block, other):
                self.blocks[member] = replace(self.blocks[member], w=width)
        return other

    def same_shape(self, block: int) -> str | None:
        other = self.twins(block)
        return None if other is None else f'<same-shape blocks="b{block} b{other}"/>'

    def symmetry(self, block: int) -> str | None:
        if (other := self.twins(block)) is None:
            return None
        a, b = self.blocks[block], self.blocks[other]
        line = a.x + b.x + a.w  # twice the axis

        def half_width(tile: Tile) -> int:
            return min(line - 2 * tile.x, 2 * (tile.x + tile.w) - line)

        own = ""
        if (third := self.partner(lambda tile: half_width(tile) > 0.7 * tile.w)) is not None:
            width = half_width(self.blocks[third])
            self.blocks[third] = replace(self.blocks[third], x=(line - width) // 2, w=width)
            own = f'<self blocks="b{third}"/>'
        return f'<symmetry axis="vertical"><pair blocks="b{block} b{other}"/>{own}</symmetry>'

    def write(self, folder: Path) -> list[str]:
        """Returns the problem as arguments. The known solution goes to known.pl."""
        design = write_local_circuit(folder / "case.block", len(self.blocks))
        nets = design.with_suffix(".nets").read_text()
        write_blocks(design, ((tile.w, tile.h) for tile in self.blocks))
        design.with_suffix(".nets").write_text(nets)
        outline = f'<outline width="{self.outline.w}" height="{self.outline.h}"/>'
        (folder / "case.xml").write_text(
            "\n".join(["<constraints>", outline, *self.rules, "</constraints>"])
        )
        (folder / "known.pl").write_text(
            "".join(f"b{i} {t.x} {t.y}\n" for i, t in enumerate(self.blocks))
        )
        return [str(design), f"--constraints={folder / 'case.xml'}"]
