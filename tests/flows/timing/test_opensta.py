"""The timer against OpenSTA, on random circuits, libraries and SDC.

QUOIN_TIMING_CASES sets how many there are on each library.
"""

import csv
import os
import random
from collections import defaultdict
from pathlib import Path

import pytest

from tests.support.random_timing import Circuit, LibraryWriter, SdcWriter

CASES = os.environ.get("QUOIN_TIMING_CASES")
TOLERANCE = 0.010
REPORT = """
foreach path [find_timing_paths -group_path_count 999 -endpoint_path_count 1] {
  # A maximum delay with no -to also ends at pins that lead nowhere, which Quoin does not list.
  set end [get_full_name [$path pin]]
  if {[regexp {^o\\d$|/(D|SI|SE|RN)$|gating/A2} $end]} {
    puts "= $case $end [expr {[$path slack] * 1e9}]"
  }
}
puts "= $case done 0"
"""


def slacks_by_quoin(quoin, folder, lefs, libs):
    files = [word for lef in lefs for word in ("--lef", lef)]
    files += [word for lib in libs for word in ("--lib", lib)]
    job = ("convert", folder / "in.v", "--utilization", 20, *files, "--sdc", folder / "in.sdc")
    quoin(*job, "--export", f"slacks={folder}/slacks.csv")
    with open(folder / "slacks.csv") as file:
        return {row["endpoint"]: float(row["slack"]) for row in csv.DictReader(file)}


def differences(quoin, openroad, seeds, libraries_for, unit_load, seconds):
    ours, scripts = {}, []
    for seed in seeds:
        draw, folder = random.Random(seed), Path(f"case{seed}")
        folder.mkdir()
        lefs, libs = libraries_for(draw, folder)
        circuit = Circuit(draw)
        (folder / "in.v").write_text(circuit.verilog())
        (folder / "in.sdc").write_text("\n".join(SdcWriter(draw, circuit, unit_load).lines()))
        ours[seed] = slacks_by_quoin(quoin, folder, lefs, libs)
        reads = [f"read_lef {lef}" for lef in lefs] + [f"read_liberty {lib}" for lib in libs]
        reads += [f"read_verilog {folder}/in.v", "link_design top", f"source {folder}/in.sdc"]
        scripts.append("\n".join([f"set case {seed}", *reads, REPORT]))
    theirs = defaultdict(dict)
    for seed, end, slack in openroad(*scripts, seconds=seconds):
        known = theirs[int(seed)]
        known[end] = min(float(slack), known.get(end, float(slack)))
    # OpenSTA never ends on some loops of latches.
    finished = [seed for seed in seeds if theirs[seed].pop("done", None) is not None]
    assert len(finished) > 0.8 * len(seeds) and sum(map(len, theirs.values())) > 2 * len(seeds)
    return [
        (seed, end, ours[seed].get(end), theirs[seed].get(end))
        for seed in finished
        for end in sorted({*ours[seed], *theirs[seed]})
        if not abs(ours[seed].get(end, 1e9) - theirs[seed].get(end, -1e9)) <= TOLERANCE
    ]


def test_on_random_libraries(quoin, openroad):
    def libraries(draw, folder):
        return LibraryWriter(draw).write(folder)

    assert differences(quoin, openroad, range(int(CASES or 40)), libraries, 0.004, 2) == []


@pytest.fixture
def nangate(benchmarks):
    folder = benchmarks / "flow/nangate45"
    lefs = [folder / f"NangateOpenCellLibrary.{kind}.lef" for kind in ("tech", "macro.mod")]
    return lefs, [folder / "nangate45_typ.lib.gz"]


def test_on_nangate45(quoin, openroad, nangate):
    seeds = range(10_000, 10_000 + int(CASES or 6))
    assert differences(quoin, openroad, seeds, lambda *_: nangate, 2, 20) == []
