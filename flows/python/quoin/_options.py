"""The command line's options as keywords, with underscores for its dashes."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, TypeAlias, TypedDict

FilePath: TypeAlias = str | os.PathLike[str]
Size: TypeAlias = tuple[float, float] | str
Waivable: TypeAlias = Literal["power", "short", "pads", "drop"]
_SIZES = ("outline", "bin", "bins", "halo", "cell_halo", "row_halo", "die")
_LISTS = ("routing_layers", "pin_layers", "wire_rc", "margin", "die_polygon")


class ProblemOptions(TypedDict, total=False):
    outline: Size
    whitespace: float
    aspect: float
    max_aspect: float
    strip: float | Literal["file"]
    bin: Size
    bins: Size | bool
    instance: int
    die: Size
    die_polygon: Sequence[float] | Sequence[tuple[float, float]] | str
    utilization: float | Literal["auto"]
    margin: float | tuple[float, float, float, float] | str
    pad_offset: float
    pad_pitch: float
    pinout: FilePath
    tracks: FilePath
    site: str
    top: str
    verilog: FilePath | Sequence[FilePath]
    constraints: FilePath | Sequence[FilePath]
    lef: FilePath | Sequence[FilePath]
    lib: FilePath | Sequence[FilePath]
    sdc: FilePath | Sequence[FilePath]
    macro: str | Sequence[str]
    partition: str | Sequence[str]
    move_fixed: bool
    halo: float | Size
    cell_halo: float | Size
    power_grid: FilePath
    supply_points: FilePath
    activity: float
    max_drop: float
    layer_resistance: Mapping[str, float] | str | Sequence[str]
    row_halo: float | Size
    openroad: int
    min_channel: float
    cell_density: float
    density_addon: float
    cell_padding: int
    routing_layers: tuple[str, str] | str
    layer_adjustment: Mapping[str | tuple[str, str], float] | str | Sequence[str]
    wire_rc: tuple[float, float] | str
    pin_layers: tuple[str, str] | str
    no_rotate: bool
    mirror: bool
    pads: Literal["fixed", "scale"]
    pins: Literal["offsets", "centers"]


class OutputOptions(ProblemOptions, total=False):
    estimate: bool
    explain: str | Sequence[str]
    strict: bool
    allow: Waivable | Sequence[Waivable]
    write_cells: bool
    output: FilePath | Sequence[FilePath]
    export: Mapping[str, FilePath]
    quiet: bool
    threads: int


class SearchOptions(OutputOptions, total=False):
    verbose: bool
    objective: Literal["area", "wirelength", "balanced"]
    placer: Literal["auto", "seminorm", "a0", "a1", "mera", "pems", "exact", "segments"]
    device: Literal["auto", "cpu", "cuda"]
    all: bool
    borders_first: bool
    from_: FilePath
    place_pins: bool
    candidates: int
    searches: int
    effort: int
    time: float
    seed: int


def _word(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return os.fsdecode(value) if isinstance(value, os.PathLike | bytes) else str(value)


def _words(name: str, value: object) -> Iterator[str]:
    """One for each time that the command line would have the option."""
    if isinstance(value, Mapping):
        yield from (f"{','.join(_words('', key))}={_word(item)}" for key, item in value.items())
    elif isinstance(value, list | tuple) and name in _SIZES:
        yield "x".join(map(_word, value))
    elif isinstance(value, list | tuple) and name in _LISTS:
        yield ",".join(word for item in value for word in _words(name, item))
    elif isinstance(value, list | tuple):
        yield from map(_word, value)
    elif value is not None:
        yield _word(value)


def pairs(keywords: Mapping[str, object]) -> list[tuple[str, bytes]]:
    return [
        (name.removesuffix("_"), os.fsencode(word))
        for name, value in keywords.items()
        for word in _words(name, value)
    ]
