"""A placement with its design, as the checker has judged it."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from quoin import _core
from quoin._errors import Error
from quoin._options import FilePath
from quoin._run import warn
from quoin._snapshot import Snapshot


class PlacedBlock(NamedTuple):
    """The lower left corner and the size are as placed. `orient` is DEF's name."""

    name: str
    x: float
    y: float
    width: float
    height: float
    orient: str
    bin: int = 0

    @property
    def notch(self) -> dict[str, float] | None:
        """The corner of its box that an L-shaped block leaves free."""
        corner: dict[str, float] | None = getattr(self, "_notch", None)
        return corner


class _NotchedBlock(PlacedBlock):
    """Unlike its base, it has room for an attribute that is no part of the tuple."""

    _notch: dict[str, float]


def _placed_block(notch: dict[str, float] | None = None, **fields: Any) -> PlacedBlock:
    if notch is None:
        return PlacedBlock(**fields)
    block = _NotchedBlock(**fields)
    block._notch = notch
    return block


class Finding(NamedTuple):
    kind: str
    blocks: list[str]
    message: str
    amount: float
    rule: str | None = None
    """The file and line of the rule that is broken."""


class Result:
    """Its attributes are the keys of the result file. It draws itself in Jupyter."""

    # These are None where the file does not have them.
    outline: dict[str, float] | None = None
    bin_count: int | None = None
    bins: list[dict[str, float]] | None = None
    lower_bound: float | None = None
    optimal_boxes: list[dict[str, float]] | None = None
    peak_congestion: float | None = None
    mean_congestion: float | None = None
    largest_dead_pocket: float | None = None
    routed_length: float | None = None
    overflow: int | None = None
    unfinished: bool | None = None
    cost: dict[str, float] | None = None
    pins: list[dict[str, Any]] | None = None
    wns: float | None = None
    tns: float | None = None
    voltage_drop: dict[str, float] | None = None
    worst_paths: list[dict[str, Any]] | None = None
    dies: list[dict[str, Any]] | None = None
    partitions: list[dict[str, Any]] | None = None
    pads: list[dict[str, Any]] | None = None
    movement: float | None = None
    options: dict[str, Any] | None = None
    moved: list[str] | None = None
    added: list[str] | None = None
    removed: list[str] | None = None
    renamed: list[dict[str, str]] | None = None
    explained: list[dict[str, Any]] | None = None
    identities: list[dict[str, str]] | None = None

    def __init__(self, floorplan: _core.Floorplan | Snapshot) -> None:
        self._floorplan = floorplan
        figures = self.to_dict()
        vars(self).update({key: value for key, value in figures.items() if key != "candidates"})
        self.format: str = figures["format"]
        self.version: int = figures["version"]
        self.design: str = figures["design"]
        self.placer: str = figures["placer"]
        self.seed: int = figures["seed"]
        self.legal: bool = figures["legal"]
        self.optimal: bool = figures["optimal"]
        self.width: float = figures["width"]
        self.height: float = figures["height"]
        self.area: float = figures["area"]
        self.density_percent: float = figures["density_percent"]
        self.hpwl: float = figures["hpwl"]
        self.seconds: float = figures["seconds"]
        self.evaluations: int = figures["evaluations"]
        self.blocks = [_placed_block(**block) for block in figures["blocks"]]
        self.unplaced: list[str] = figures["unplaced"]
        self.violations = [Finding(**finding) for finding in figures["violations"]]
        self.warnings = [Finding(**finding) for finding in figures["warnings"]]
        self.waived = [Finding(**finding) for finding in figures.get("waived", ())]

    @cached_property
    def candidates(self) -> list["Result"]:
        """Empty unless the option `candidates` asked for several."""
        return [Result(candidate) for candidate in self._floorplan.candidates()]

    @cached_property
    def _by_name(self) -> dict[str, PlacedBlock]:
        return {block.name: block for block in self.blocks}

    def block(self, name: str) -> PlacedBlock:
        """Raises KeyError if no such block is placed."""
        return self._by_name[name]

    def to_dict(self) -> dict[str, Any]:
        """The whole result file."""
        document: dict[str, Any] = json.loads(self.text("json"))
        return document

    def text(self, format: str) -> str:
        """What a file would hold: "def", "svg", "html", "openroad" and so on."""
        return self._floorplan.text(format)

    def write(self, path: FilePath, format: str | None = None) -> list[Path]:
        """Replaces the file atomically, and returns the paths written.

        With no `format` the extension decides.
        """
        written = self._floorplan.write(path, format or "")
        kept = [old for old in written if old.name.endswith("~") and old != Path(path)]
        warn((f"{old}: warning: an input was replaced, and is kept here" for old in kept), 2)
        return written

    def __reduce__(self) -> tuple[object, ...]:
        floorplan = self._floorplan
        return Result, (floorplan if isinstance(floorplan, Snapshot) else Snapshot(floorplan),)

    def __str__(self) -> str:
        return self._floorplan.summary().rstrip()

    def __repr__(self) -> str:
        verdict = "legal" if self.legal else "NOT LEGAL"
        return f"<Result {self.design}: {verdict}, {self.width} x {self.height}, hpwl {self.hpwl}>"

    def _repr_svg_(self) -> str:
        return self.text("svg")


class NoPlacement(Error):
    """No legal placement exists, or none was found."""

    def __init__(self, message: str, attempt: _core.Floorplan | None = None) -> None:
        super().__init__(message)
        self.attempt = None if attempt is None else Result(attempt)
        """The nearest miss. There is none if the rules were proven to conflict."""
