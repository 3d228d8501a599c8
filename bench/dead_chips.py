"""Whether a floorplan has an open or a short once OpenROAD has built its power grid."""

import subprocess
import sys
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

from bench.harness import PROGRAM, ROOT
from bench.power_cases import FIX_MACROS, MOST_SECONDS, VERDICT
from bench.random_chips import RandomChip

# check_power_grid does not see shorts, so the metal is listed.
LIST_METAL = """
proc show {owner net box transform} {
  set layer [$box getTechLayer]
  if {$layer eq "NULL" || [$layer getRoutingLevel] == 0} return
  set rect [list [$box xMin] [$box yMin] [$box xMax] [$box yMax]]
  puts "metal $owner $net [$layer getName] $rect $transform"
}
set block [ord::get_db_block]
set die [$block getDieArea]
puts "die [$die xMin] [$die yMin] [$die xMax] [$die yMax]"
foreach inst [$block getInsts] {
  if {![$inst isPlaced] || [[$inst getMaster] isCore]} continue
  set place [list {*}[$inst getOrigin] [$inst getOrient]]
  foreach box [[$inst getMaster] getObstructions] { show [$inst getName] - $box $place }
  foreach pin [$inst getITerms] {
    set net [expr {[$pin getNet] eq "NULL" ? [$pin getName] : [[$pin getNet] getName]}]
    foreach port [[$pin getMTerm] getMPins] {
      foreach box [$port getGeometry] { show [$inst getName] $net $box $place }
    }
  }
}
foreach net [$block getNets] {
  foreach port [$net getBTerms] {
    foreach pin [$port getBPins] {
      foreach box [$pin getBoxes] { show wires [$net getName] $box {0 0 R0} }
    }
  }
  foreach wire [$net getSWires] {
    foreach box [$wire getWires] {
      if {![$box isVia]} { show wires [$net getName] $box {0 0 R0}; continue }
      set via [expr {[$box getTechVia] ne "NULL" ? [$box getTechVia] : [$box getBlockVia]}]
      foreach part [$via getBoxes] { show vias [$net getName] $part [list {*}[$box getViaXY] R0] }
    }
  }
}
"""
# The signs that x and y get, and whether they are then exchanged.
ORIENTATIONS = {
    "R0": (1, 1, False),
    "R180": (-1, -1, False),
    "MY": (-1, 1, False),
    "MX": (1, -1, False),
    "R90": (1, -1, True),
    "R270": (-1, 1, True),
    "MXR90": (1, 1, True),
    "MYR90": (-1, -1, True),
}
OBSTRUCTION = "-"
BINS_ACROSS = 40
WAIVE_ALL = [f"--allow={kind}" for kind in ("power", "short", "pads")]


class Metal(NamedTuple):
    owner: str
    net: str
    layer: str
    box: tuple[int, ...]

    @staticmethod
    def parsed(line: str) -> "Metal":
        _, owner, net, layer, *numbers, orientation = line.split()
        left, bottom, right, top, x, y = map(int, numbers)
        x_sign, y_sign, is_turned = ORIENTATIONS[orientation]
        xs, ys = sorted((x_sign * left, x_sign * right)), sorted((y_sign * bottom, y_sign * top))
        xs, ys = (ys, xs) if is_turned else (xs, ys)
        return Metal(owner, net, layer, (x + xs[0], y + ys[0], x + xs[1], y + ys[1]))

    def overlaps(self, other: "Metal") -> bool:
        a, b = self.box, other.box
        return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def is_short(one: Metal, other: Metal, nearby: Sequence[Metal]) -> bool:
    """A wire may lie in an obstruction where it meets a pin of its net."""
    if not one.overlaps(other) or one.net == other.net != OBSTRUCTION:
        return False
    if one.owner == other.owner != "wires":
        return False
    obstruction, wire = (one, other) if one.net == OBSTRUCTION else (other, one)
    return obstruction.net != OBSTRUCTION or not any(
        pin.owner == obstruction.owner and pin.net == wire.net != OBSTRUCTION and pin.overlaps(wire)
        for pin in nearby
    )


def first_short(log: str) -> str:
    """Empty if there is none."""
    lines = log.splitlines()
    die = [int(word) for line in lines if line.startswith("die ") for word in line.split()[1:]]
    step = (die[2] - die[0]) // BINS_ACROSS
    bins: dict[tuple[str, int, int], list[Metal]] = defaultdict(list)
    by_owner: dict[tuple[str, str], list[Metal]] = defaultdict(list)
    for metal in sorted({Metal.parsed(line) for line in lines if line.startswith("metal ")}):
        if any(metal.box[n] < die[n] or die[n + 2] < metal.box[n + 2] for n in (0, 1)):
            return f"{metal} leaves the die"
        by_owner[metal.layer, metal.owner].append(metal)
        spans = (range(metal.box[n] // step, metal.box[n + 2] // step + 1) for n in (0, 1))
        for column, row in product(*spans):
            bins[metal.layer, column, row].append(metal)
    for together in bins.values():
        for one, other in combinations(together, 2):
            obstructed = one if one.net == OBSTRUCTION else other
            if is_short(one, other, by_owner[obstructed.layer, obstructed.owner]):
                return f"{one} lies on {other}"
    return ""


def run_quoin(chip: RandomChip, *options: object) -> subprocess.CompletedProcess[str]:
    words = [PROGRAM, "place", *chip.arguments, "--effort=1", "--threads=1", *options]
    return subprocess.run(list(map(str, words)), capture_output=True, text=True)


def is_refused(chip: RandomChip) -> bool:
    """Leaves placed.def even then, if the macros fit: waiving a violation changes no placement."""
    placed = chip.folder / "placed.def"
    placed.unlink(missing_ok=True)
    done = run_quoin(chip, "-o", placed)
    (chip.folder / "summary.txt").write_text(done.stdout + done.stderr)
    if done.returncode not in (0, 1):
        raise RuntimeError(f"{chip.folder}: {done.stderr}")
    if done.returncode == 1:
        run_quoin(chip, "-o", placed, *WAIVE_ALL)
    return done.returncode == 1


def faults_in_openroad(chips: Sequence[RandomChip]) -> list[str]:
    """For each chip's placed.def: "open", a short, or nothing."""
    scripts = [chip.folder / "check.tcl" for chip in chips]
    for chip, script in zip(chips, scripts, strict=True):
        steps = [
            *(f"read_lef {{{lef}}}" for lef in chip.lefs),
            f"read_def {{{chip.folder}/placed.def}}",
            FIX_MACROS,
            f"cut_rows\nsource {{{chip.folder}/power.tcl}}",
        ]
        script.write_text("\n".join([*steps, VERDICT, LIST_METAL]))
    command = [sys.executable, ROOT / "scripts/openroad_script.py", "-threads=1"]
    command += [f"-seconds={MOST_SECONDS}", *scripts]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    logs = done.stdout.split("= start\n")[1:]
    if len(logs) != len(chips) or done.returncode != 0:
        raise RuntimeError(done.stdout[-1000:] + done.stderr)
    for chip, log in zip(chips, logs, strict=True):
        (chip.folder / "check.log").write_text(log)
    return [first_short(log) if "= faults 0" in log else "open" for log in logs]
