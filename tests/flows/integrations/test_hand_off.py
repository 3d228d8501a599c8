"""The files of --export blocks, against OpenROAD and OpenSTA on seeded random netlists.

QUOIN_HAND_OFF_CASES sets how many there are.
"""

import os
import random
import re
from collections import defaultdict
from pathlib import Path

from tests.support.random_netlists import CONNECTIONS, circuits, random_netlist
from tests.support.random_timing import Circuit, LibraryWriter, SdcWriter

CASES = int(os.environ.get("QUOIN_HAND_OFF_CASES", 8))
QUICK = ("--die", "160x160", "--effort", 1, "--threads", 1)


def libraries(draw, folder):
    """As Quoin's options, and as OpenROAD's commands."""
    lefs, libs = LibraryWriter(draw).write(folder)
    options = [f"--lef={lef}" for lef in lefs] + [f"--lib={lib}" for lib in libs]
    reads = [f"read_lef {lef}\n" for lef in lefs] + [f"read_liberty {lib}\n" for lib in libs]
    return options, "".join(reads)


def test_the_netlists_linked_again_are_the_original_and_each_def_is_its_netlist(quoin, openroad):
    options, reads = libraries(random.Random(0), Path())
    netlists = (random_netlist(random.Random(seed)) for seed in range(20 * CASES))
    originals, relinked, by_verilog, by_def = [], [], [], []
    for case, text in enumerate([text for text in netlists if "module twig" in text][:CASES]):
        Path(f"{case}.v").write_text(text)
        # Those of the top, or else one from further down, which leaves its module in use elsewhere.
        inner = re.search(r"(?s)module twig.* leaf m0 .*?endmodule.*module top.*twig m0 ", text)
        pattern = "m0/m0" if inner and case % 2 else "*"
        job = (f"{case}.v", "--top", "top", *options[:2], *QUICK, "--partition", pattern)
        quoin("place", *job, "--export", f"blocks=new/{case}")
        folder = Path(f"new/{case}")
        sources = "".join(f"read_verilog {path}\n" for path in folder.glob("*.v"))
        head = f"set case {case}\n{reads}"
        originals.append(f"{head}read_verilog {case}.v\nlink_design top\n{CONNECTIONS}")
        relinked.append(f"{head}{sources}link_design top\n{CONNECTIONS}")
        name = min(folder.glob("*.lef")).with_suffix("")
        by_verilog.append(f"{head}read_verilog {name}.v\nlink_design {name.name}\n{CONNECTIONS}")
        by_def.append(f"{head}read_def {name}.def\n{CONNECTIONS}")
        abstracts = [f"--lef={lef}" for lef in folder.glob("*.lef")]
        assert quoin.result("check", *[folder / "top.def"] * 2, *options[:2], *abstracts)["legal"]
    expected = circuits(openroad(*originals))
    assert len(expected) == CASES and circuits(openroad(*relinked)) == expected
    assert circuits(openroad(*by_def)) == circuits(openroad(*by_verilog))


SLOWDOWNS = "1 1.3 1.7 2.2 3 4 5.5 7 9 12 16 21 28 40"
WORST_SLACKS = f"""
foreach factor {{{SLOWDOWNS}}} {{
  set_timing_derate -late -cell_delay $factor [get_cells $slowed]
  set worst 1e9
  foreach path [find_timing_paths -group_path_count 999] {{
    if {{![regexp $ends [get_full_name [$path pin]]]}} continue
    set worst [expr {{min($worst, [$path slack] * 1e9)}}]
  }}
  puts "= $case $level $factor $worst"
}}"""


def without_clocks(gate):
    return re.sub(r"buffer_y|divider_q", "i2", gate[0])


def roomy_sdc(draw, circuit):
    """With long periods, so that there is slack to share."""

    def longer(times):
        return re.sub(r"[\d.]+", lambda time: f"{8 * float(time[0]):g}", times[0])

    text = "\n".join(
        line for line in SdcWriter(draw, circuit, 0.004).lines() if "derate" not in line
    )
    return re.sub(r"(?<=-period )\S+|(?<=-waveform )\{.*?\}|(?<=set_max_delay )\S+", longer, text)


def test_where_all_blocks_meet_their_budgets_the_chip_meets_its_clocks(quoin, openroad):
    """The blocks' cells get ever slower, and a block must fail before the chip does."""
    scripts = []
    for seed in range(2 * CASES):
        draw, folder = random.Random(seed), Path(f"case{seed}")
        folder.mkdir()
        options, reads = libraries(draw, folder)
        circuit = Circuit(draw)
        # A clock that is used as data gets no budget.
        text = re.sub(r"(?m)^\S+ g\d.*", without_clocks, circuit.verilog())
        (folder / "in.v").write_text(text)
        (folder / "in.sdc").write_text(roomy_sdc(draw, circuit))
        job = (folder / "in.v", *options, "--sdc", folder / "in.sdc", *QUICK)
        cuts = ("--partition", "r*", "--partition", "g*", "--export", f"blocks={folder}")
        if quoin.result("place", *job, *cuts)["wns"] < 0:
            continue
        for level, name in (("top", "in"), ("r", "r"), ("g", "g")):
            slowed, ends = ("{r* g*}", r"^o\d$") if level == "top" else ("*", "^[^/]*$")
            scripts.append(
                f"{reads}read_verilog {folder / name}.v\nlink_design {level}\n"
                f"source {folder / name}.sdc\n"
                f"lassign {{{seed} {level} {slowed}}} case level slowed\n"
                f"set ends {{{ends}|/(D|SI|SE|RN)$}}{WORST_SLACKS}"
            )
    slacks = defaultdict(dict)
    for case, level, factor, slack in openroad(*scripts, seconds=3):
        slacks[int(case), float(factor)][level] = float(slack)
    met = {
        key: own for key, own in slacks.items() if len(own) == 3 and min(own["r"], own["g"]) >= 0
    }
    assert {key: own for key, own in met.items() if own["top"] < -0.01} == {}
    # Budgets that nothing meets would prove nothing. Some are too strict, as latches borrow time.
    at_first = [key for key in slacks if key[1] == 1]
    assert len(set(met) & set(at_first)) > len(at_first) / 2 >= CASES / 3
    assert any(own.get("top", 0) < 0 for own in slacks.values())
