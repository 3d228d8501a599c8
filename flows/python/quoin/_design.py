"""A design and its rules."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Unpack

from quoin import _core, _lists
from quoin._lists import Block, BlockLike, Net, NetLike, Pin, Terminal, TerminalLike
from quoin._options import FilePath, OutputOptions, ProblemOptions, SearchOptions, pairs
from quoin._result import Result
from quoin._rules import Rules
from quoin._run import OnProgress, Run, warn


class Design(Rules):
    """Built from lists here, or from files by read_design(). `options` hold for every run.

    A block is `(name, width, height)` or `(width, height)`, a net a list of names, and a terminal
    `(name, x, y)`. Block, Net and Terminal can say more.
    """

    result: Result | None = None
    """Of the last run, if it had one. After Ctrl-C, the best that was found until then."""

    def __init__(
        self,
        blocks: Iterable[BlockLike] = (),
        nets: Iterable[NetLike] = (),
        terminals: Iterable[TerminalLike] = (),
        *,
        name: str = "design",
        **options: Unpack[ProblemOptions],
    ) -> None:
        rows = (
            [_lists.block_row(block) for block in blocks],
            [_lists.terminal_row(terminal) for terminal in terminals],
            [_lists.net_row(net) for net in nets],
        )
        self._job = _core.Job()
        warn(self._job.set_design(name, rows, pairs(options)), stacklevel=2)

    @cached_property
    def _parts(self) -> tuple[str, tuple[Block, ...], tuple[Terminal, ...], tuple[Net, ...]]:
        name, (blocks, terminals, nets) = self._job.design()
        return (
            name,
            tuple(Block(*block) for block in blocks),
            tuple(Terminal(pad, *position or ()) for pad, position in terminals),
            tuple(Net([Pin(*pin) for pin in pins], net, weight) for net, pins, weight in nets),
        )

    @property
    def name(self) -> str:
        return self._parts[0]

    @property
    def blocks(self) -> tuple[Block, ...]:
        """With standard cells, the macros."""
        return self._parts[1]

    @property
    def terminals(self) -> tuple[Terminal, ...]:
        return self._parts[2]

    @property
    def nets(self) -> tuple[Net, ...]:
        """With the weights that the files or lists give them."""
        return self._parts[3]

    def read_constraints(self, path: FilePath) -> None:
        warn(self._job.read_constraints(path), stacklevel=2)
        self.__dict__.pop("_parts", None)

    def place(
        self, *, progress: OnProgress | None = None, **options: Unpack[SearchOptions]
    ) -> Result:
        """Returns a legal floorplan, or raises NoPlacement.

        `progress` is called on this thread, and may raise StopIteration to end the search early.
        """
        return self._run("place", "", options, progress)

    def pack(
        self, *, progress: OnProgress | None = None, **options: Unpack[SearchOptions]
    ) -> Result:
        """The same for the least area, whatever the nets."""
        return self._run("pack", "", options, progress)

    def legalize(self, placement: FilePath, **options: Unpack[OutputOptions]) -> Result:
        return self._run("legalize", placement, options)

    def check(self, placement: FilePath, **options: Unpack[OutputOptions]) -> Result:
        """Violations are its answer, and no error."""
        return self._run("check", placement, options)

    def convert(self, **options: Unpack[OutputOptions]) -> Result:
        """The design as its own files have it, to write or draw without placing."""
        return self._run("convert", "", options)

    def _run(
        self,
        command: str,
        placement: FilePath,
        options: Mapping[str, object],
        progress: OnProgress | None = None,
    ) -> Result:
        run = Run(self._job, command, placement, options)
        try:
            result = self.result = Result(run.finish(progress))
        except BaseException:
            self.result = None if run.floorplan is None else Result(run.floorplan)
            raise
        return result

    def __copy__(self) -> "Design":
        """Rules that are set on a copy leave the original as it is."""
        copy = Design()
        copy._job = _core.Job(self._job)
        return copy

    def __repr__(self) -> str:
        return f"<Design {self.name}: {len(self.blocks)} blocks, {len(self.nets)} nets>"


def read_design(path: FilePath, **options: Unpack[ProblemOptions]) -> Design:
    """Reads a circuit, a DEF with `lef=[...]`, or a list of rectangles.

    The files may then change or go away. `options` hold for every run.
    """
    design = Design()
    warn(design._job.read_design(path, pairs(options)), stacklevel=2)
    return design
