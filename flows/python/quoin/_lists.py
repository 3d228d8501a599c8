"""The parts of a design. Wherever one is asked for, a plain tuple of its fields will do."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias


class Block(NamedTuple):
    name: str
    width: float
    height: float
    soft: tuple[float, float] | None = None
    """The least and greatest width over height. A soft block keeps only its area."""

    @classmethod
    def of_area(cls, name: str, area: float, soft: tuple[float, float] = (1 / 3, 3)) -> "Block":
        side = math.sqrt(area)
        return cls(name, side, side, soft)


class Terminal(NamedTuple):
    name: str
    x: float | None = None
    y: float | None = None


class Pin(NamedTuple):
    """On the block or terminal `owner`, that far from its centre."""

    owner: str
    x: float = 0
    y: float = 0


PinLike: TypeAlias = str | tuple[str, float, float]


class Net(NamedTuple):
    pins: Sequence[PinLike]
    name: str = ""
    weight: float = 1


BlockLike: TypeAlias = Block | tuple[str, float, float] | tuple[float, float]
TerminalLike: TypeAlias = Terminal | tuple[str, float, float]
NetLike: TypeAlias = Net | Sequence[PinLike]


def block_row(block: BlockLike) -> Block:
    name, width, height, soft = Block("", *block) if len(block) == 2 else Block(*block)
    return Block(str(name), float(width), float(height), soft)


def terminal_row(terminal: TerminalLike) -> tuple[str, tuple[float, float] | None]:
    name, x, y = Terminal(*terminal)
    return name, None if x is None or y is None else (x, y)


def net_row(net: NetLike) -> tuple[str, list[Pin], float]:
    pins, name, weight = net if isinstance(net, Net) else Net(net)
    if isinstance(pins, str):
        raise TypeError(f"a net is a list of names, not the string {pins!r}")
    return name, [Pin(pin) if isinstance(pin, str) else Pin(*pin) for pin in pins], weight
