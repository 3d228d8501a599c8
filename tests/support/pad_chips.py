"""A made-up chip of memories behind pads, and its pin-out."""

import csv
from pathlib import Path

CELLS, PADS = "examples/timing/cells.lef", "examples/netlist/pads.lef"
LEFS = ("--lef", CELLS, "--lef", PADS)
READ = f"read_lef {CELLS}\nread_lef {PADS}\n"
CHIP = ("chip.v", *LEFS, "--die", "700x600", "--halo", 2)
QUICK = ("--effort", 1)
AXES = {"left": "y", "right": "y", "bottom": "x", "top": "x"}
WIDTH = 40


def write_chip(memories=4, supplies=4):
    """Each memory has two inputs and two outputs of its own, whose names are far apart."""
    buses = [(bus, bit, 2 * n + bit) for n in range(memories) for bus in "dq" for bit in (0, 1)]
    text = f"module chip (input [{2 * memories - 1}:0] d, output [{2 * memories - 1}:0] q);\n"
    for bus, _, n in buses:
        text += f"wire {bus}c{n}, {bus}m{n};\n"
        master, ends = ("pad_in", "cm") if bus == "d" else ("pad_out", "mc")
        text += f"{master} {bus}_pad{n} (.pad({bus}[{n}]), .core({bus}c{n}));\n"
        text += f"inv {bus}_inv{n} (.a({bus}{ends[0]}{n}), .y({bus}{ends[1]}{n}));\n"
    for n in range(memories):
        ports = (f".{bus}({{{bus}m{2 * n + 1}, {bus}m{2 * n}}})" for bus in "dq")
        text += f"ram m{n} ({', '.join(ports)});\n"
    text += "".join(f"pad_v{('dd', 'ss')[n % 2]} rail{n} ();\n" for n in range(supplies))
    Path("chip.v").write_text(text + "endmodule\n")


def write_rules(*rules):
    Path("r.xml").write_text("<constraints>\n" + "\n".join(rules) + "\n</constraints>\n")
    return "--constraints", "r.xml"


def pinout(quoin, *job):
    quoin("place", *job, *QUICK, "--export=pinout=pins.csv")
    with open("pins.csv") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def along(row):
    return float(row[AXES[row["side"]]])
