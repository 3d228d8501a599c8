from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

_Path: TypeAlias = str | PathLike[str]
_Pairs: TypeAlias = Sequence[tuple[str, bytes]]
_Numbers: TypeAlias = tuple[float, float] | None
_Rows: TypeAlias = tuple[
    Sequence[tuple[str, float, float, _Numbers]],
    Sequence[tuple[str, _Numbers]],
    Sequence[tuple[str, Sequence[tuple[str, float, float]], float]],
]

version: str
# The name, the extension if it has one, and whether it is a folder of files.
formats: list[tuple[str, str, bool]]

class Stop:
    def request(self) -> None: ...

class Floorplan:
    def candidates(self) -> list[Floorplan]: ...
    def summary(self) -> str: ...
    def text(self, format: str, /) -> str: ...
    def write(self, path: _Path, format: str, /) -> list[Path]: ...

class Job:
    def __init__(self, other: Job = ..., /) -> None: ...
    def read_design(self, path: _Path, options: _Pairs, /) -> list[str]: ...
    def set_design(self, name: str, rows: _Rows, options: _Pairs, /) -> list[str]: ...
    def read_constraints(self, path: _Path, /) -> list[str]: ...
    def constrain(self, rule: str, attributes: _Pairs, /) -> None: ...
    def design(self) -> tuple[str, _Rows]: ...
    def run(
        self,
        command: str,
        placement: _Path,
        options: _Pairs,
        notify: Callable[[str | tuple[float, str, float | None, float | None]], None],
        stop: Stop,
        /,
    ) -> Floorplan: ...
