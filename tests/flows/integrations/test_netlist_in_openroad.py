"""Random hierarchical netlists: OpenROAD finds the same circuit in Quoin's DEF as in the Verilog.

QUOIN_NETLIST_CASES sets how many there are.
"""

import os
import random
from pathlib import Path

from tests.support.random_netlists import CONNECTIONS, circuits, random_netlist
from tests.support.random_timing import LibraryWriter

CASES = range(int(os.environ.get("QUOIN_NETLIST_CASES", 40)))


def test_the_def_has_the_circuit_that_the_verilog_has(quoin, openroad):
    lefs, libs = LibraryWriter(random.Random(0)).write(Path())
    reads = [f"read_lef {lef}" for lef in lefs] + [f"read_liberty {lib}" for lib in libs]
    linked, written = [], []
    for seed in CASES:
        Path(f"{seed}.v").write_text(random_netlist(random.Random(seed)))
        job = (f"{seed}.v", "--top", "top", "--lef", lefs[0], "--lef", lefs[1], "--die", "99x99")
        quoin(
            "place", *job, "--effort", 1, "--threads", 1, "-o", f"{seed}.def", "-o", f"{seed}.tcl"
        )
        head = "\n".join([f"set case {seed}", *reads, ""])
        linked.append(
            f"{head}read_verilog {seed}.v\nlink_design top\nsource {seed}.tcl\n{CONNECTIONS}"
        )
        written.append(f"{head}read_def {seed}.def\n{CONNECTIONS}")
    expected, found = circuits(openroad(*linked)), circuits(openroad(*written))
    assert len(expected) == len(CASES)
    assert {
        case: nets ^ found[case] for case, nets in expected.items() if nets != found[case]
    } == {}
