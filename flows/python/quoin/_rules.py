"""One method for each element of the constraint file, with its attributes as keywords."""

from collections.abc import Iterable
from typing import Literal, TypeAlias

from quoin import _core
from quoin._errors import BadInput
from quoin._options import pairs

Names: TypeAlias = str | Iterable[str]
"""Names and patterns: in a list, or in one string and parted by spaces."""
Side: TypeAlias = Literal[
    "left", "right", "top", "bottom", "any", "top-left", "top-right", "bottom-left", "bottom-right"
]
DieSide: TypeAlias = Literal["left", "right", "top", "bottom"]
Edge: TypeAlias = Literal["left", "right", "top", "bottom", "center-x", "center-y"]


class Masters:
    """Stands for the blocks in any rule, by the names and patterns of their masters."""

    def __init__(self, *names: str) -> None:
        self.names = names


Blocks: TypeAlias = Names | Masters


def _joined(names: Names) -> str:
    if isinstance(names, str):
        return names
    listed = list(names)
    for name in listed:
        if " " in name:
            raise BadInput(f"quoin: error: write the spaces in {name!r} as ?")
    return " ".join(listed)


class Rules:
    """A rule is checked when it is set, and `soft=True` makes breaking it only a warning."""

    _job: _core.Job

    def _add(self, rule: str, blocks: Blocks | None = None, /, **attributes: object) -> None:
        if isinstance(blocks, Masters):
            attributes["masters"] = _joined(blocks.names)
        elif blocks is not None:
            attributes["blocks"] = _joined(blocks)
        self._job.constrain(rule, pairs(attributes))

    def set_outline(self, width: float, height: float, *, soft: bool = False) -> None:
        self._add("outline", width=width, height=height, soft=soft)

    def set_aspect(self, max: float, *, soft: bool = False) -> None:
        self._add("aspect", max=max, soft=soft)

    def set_fixed(
        self,
        blocks: Blocks,
        x: float,
        y: float,
        orient: str = "N",
        *,
        width: float | None = None,
        height: float | None = None,
        outside_core: bool = False,
        soft: bool = False,
    ) -> None:
        """`width` and `height` hold the shape of a soft block."""
        place = {"x": x, "y": y, "orient": orient, "outside_core": outside_core}
        self._add("fixed", blocks, width=width, height=height, soft=soft, **place)

    def set_range(
        self,
        blocks: Blocks,
        *,
        xmin: float | None = None,
        xmax: float | None = None,
        ymin: float | None = None,
        ymax: float | None = None,
        soft: bool = False,
    ) -> None:
        """Of the lower left corner."""
        self._add("range", blocks, xmin=xmin, xmax=xmax, ymin=ymin, ymax=ymax, soft=soft)

    def set_region(
        self, blocks: Blocks, x: float, y: float, width: float, height: float, *, soft: bool = False
    ) -> None:
        self._add("region", blocks, x=x, y=y, width=width, height=height, soft=soft)

    def set_blockage(
        self, x: float, y: float, width: float, height: float, *, soft: bool = False
    ) -> None:
        self._add("blockage", x=x, y=y, width=width, height=height, soft=soft)

    def set_keep_out(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        *,
        layers: Names = (),
        density: float | None = None,
    ) -> None:
        box = {"x": x, "y": y, "width": width, "height": height}
        self._add("keep-out", None, layers=_joined(layers) or None, density=density, **box)

    def set_fence(self, instances: Names, x: float, y: float, width: float, height: float) -> None:
        self._add("fence", instances=_joined(instances), x=x, y=y, width=width, height=height)

    def set_face(
        self, blocks: Blocks, toward: DieSide | Literal["core"], *, soft: bool = False
    ) -> None:
        self._add("face", blocks, toward=toward, soft=soft)

    def set_orient(self, blocks: Blocks, allow: Names, *, soft: bool = False) -> None:
        self._add("orient", blocks, allow=_joined(allow), soft=soft)

    def set_halo(
        self,
        blocks: Blocks,
        left: float = 0,
        bottom: float = 0,
        right: float = 0,
        top: float = 0,
        *,
        soft: bool = False,
    ) -> None:
        self._add("halo", blocks, left=left, bottom=bottom, right=right, top=top, soft=soft)

    def set_boundary(self, blocks: Blocks, side: Side, *, soft: bool = False) -> None:
        self._add("boundary", blocks, side=side, soft=soft)

    def set_align(self, blocks: Blocks, edge: Edge, *, soft: bool = False) -> None:
        self._add("align", blocks, edge=edge, soft=soft)

    def set_cluster(self, blocks: Blocks, *, soft: bool = False) -> None:
        self._add("cluster", blocks, soft=soft)

    def set_same_shape(self, blocks: Blocks, *, soft: bool = False) -> None:
        self._add("same-shape", blocks, soft=soft)

    def set_l_shape(self, blocks: Blocks) -> None:
        self._add("l-shape", blocks)

    def set_symmetry(
        self,
        axis: Literal["vertical", "horizontal"],
        pairs: Iterable[Names] = (),
        selves: Names = (),
        *,
        soft: bool = False,
    ) -> None:
        """Each of `selves` is its own mirror image."""
        children = {"pair": list(map(_joined, pairs)), "self": _joined(selves) or None}
        self._add("symmetry", None, axis=axis, soft=soft, **children)

    def set_distance(self, blocks: Blocks, max: float, *, soft: bool = False) -> None:
        self._add("distance", blocks, max=max, soft=soft)

    def set_apart(self, first: Names, second: Names, min: float, *, soft: bool = False) -> None:
        self._add("apart", first=_joined(first), second=_joined(second), min=min, soft=soft)

    def set_array(self, blocks: Blocks, rows: int, columns: int, *, soft: bool = False) -> None:
        """In natural order of names, row by row from the lower left."""
        self._add("array", blocks, rows=rows, columns=columns, soft=soft)

    def set_net_weight(self, names: Names, weight: float) -> None:
        self._add("net", names=_joined(names), weight=weight)

    def set_pins(
        self,
        names: Names,
        side: DieSide,
        start: float | None = None,
        end: float | None = None,
        *,
        ordered: bool = False,
        layer: str | None = None,
        pitch: float | None = None,
        spread: bool = False,
    ) -> None:
        """`start` and `end` are the file's `from` and `to`."""
        span = {"from": start, "to": end}
        row = {"ordered": ordered, "layer": layer, "pitch": pitch, "spread": spread}
        self._add("pins", None, names=_joined(names), side=side, **row, **span)

    def set_no_pins(
        self, side: DieSide, start: float | None = None, end: float | None = None
    ) -> None:
        self._add("no-pins", None, side=side, **{"from": start, "to": end})

    def set_pin_group(self, names: Names, *, ordered: bool = False) -> None:
        self._add("pin-group", None, names=_joined(names), ordered=ordered)

    def set_mirror_pins(self, first: Names, second: Names) -> None:
        self._add("mirror-pins", None, first=_joined(first), second=_joined(second))

    def set_pads(
        self,
        names: Names,
        side: DieSide | None = None,
        start: float | None = None,
        end: float | None = None,
        *,
        ordered: bool = False,
        together: bool = False,
    ) -> None:
        """Only pads that are `together` may leave their side open."""
        span = {"side": side, "from": start, "to": end}
        self._add("pads", None, names=_joined(names), ordered=ordered, together=together, **span)

    def set_supply(self, blocks: Blocks, pins: Names, *, net: str | None = None) -> None:
        """Your own wires feed these pins. With `net`, the grid feeds them from that net."""
        self._add("supply", blocks, pins=_joined(pins), net=net)
