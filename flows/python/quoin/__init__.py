"""Quoin, a VLSI floorplanner.

design = quoin.read_design("soc.blocks")
design.set_fixed("pll", x=0, y=0)
design.place(whitespace=15, time=30).write("soc.def")
"""

from quoin._core import version as __version__
from quoin._design import Design, read_design
from quoin._errors import BadInput, Error, InputWarning
from quoin._lists import Block, Net, Pin, Terminal
from quoin._result import Finding, NoPlacement, PlacedBlock, Result
from quoin._rules import Masters
from quoin._run import Progress

__all__ = [
    "BadInput",
    "Block",
    "Design",
    "Error",
    "Finding",
    "InputWarning",
    "Masters",
    "Net",
    "NoPlacement",
    "Pin",
    "PlacedBlock",
    "Progress",
    "Result",
    "Terminal",
    "__version__",
    "read_design",
]
