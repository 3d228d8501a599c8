"""Writes small made-up chips as LEF and DEF. Arguments are in microns."""

from pathlib import Path

FILES = ("in.def", "--lef", "in.lef")
TECHNOLOGY = """VERSION 5.8 ;
UNITS DATABASE MICRONS 1000 ; END UNITS
MANUFACTURINGGRID 0.005 ;
LAYER up TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.5 ; WIDTH 0.2 ; END up
LAYER across TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.7 ; WIDTH 0.2 ; END across
LAYER shape TYPE OVERLAP ; END shape
SITE unit CLASS CORE ; SIZE 1 BY 4 ; END unit
SITE io CLASS PAD ; SIZE 1 BY 20 ; END io
"""


def master(name, width, height, kind="BLOCK", pins=4, more=""):
    """Its pins d[0] and on are on its left side, a track apart."""
    ports = "".join(
        f" PIN d[{n}] PORT LAYER across ; RECT 0 {0.9 + 0.7 * n:.1f} 0.2 {1.1 + 0.7 * n:.1f} ;"
        f" END END d[{n}]\n"
        for n in range(pins)
    )
    head = f"MACRO {name} CLASS {kind} ; SIZE {width} BY {height} ; SYMMETRY X Y ;"
    return f"{head}\n{ports}{more}\nEND {name}\n"


def rows(left, bottom, right, top, site="unit"):
    return "".join(
        f"ROW r{left}_{y}{site} {site} {left}000 {y}000 N DO {right - left} BY 1 STEP 1000 0 ;\n"
        for y in range(bottom, top, 4 if site == "unit" else 20)
    )


def section(name, entries):
    return f"{name} {len(entries)} ;\n" + "".join(f"- {e} ;\n" for e in entries) + f"END {name}\n"


def write_chip(components, masters=None, die=(200, 160), floor=None, more="", lef=""):
    masters = masters or [master("ram", 30, 20.3), master("gate", 4, 4, "CORE", 2)]
    Path("in.lef").write_text(TECHNOLOGY + lef + "".join(masters) + "END LIBRARY\n")
    width, height = die
    Path("in.def").write_text(
        f"VERSION 5.8 ;\nDESIGN t ;\nUNITS DISTANCE MICRONS 1000 ;\n"
        f"DIEAREA ( 0 0 ) ( {width}000 {height}000 ) ;\n"
        + (rows(0, 0, width, height) if floor is None else floor)
        + f"TRACKS X 250 DO {2 * width} STEP 500 LAYER up ;\n"
        f"TRACKS Y 350 DO {int(height / 0.7)} STEP 700 LAYER across ;\n"
        f"{section('COMPONENTS', components)}{more}END DESIGN\n"
    )


def logic(macros, cells=40):
    """The components and the NETS of those macros, on a chain of cells."""
    nets = [f"n{n} ( g{n - 1} d[1] ) ( g{n} d[0] )" for n in range(1, cells)]
    for index, name in enumerate(macros):
        nets[index * len(nets) // len(macros)] += f" ( {name} d[0] )"
    return [f"g{n} gate" for n in range(cells)], section("NETS", nets)


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))
