"""Legal macro placements made without looking at the nets, to test estimates on."""

import random
import re
from pathlib import Path

from bench.flow import FlowDesign

ORIENTS = {"N": "R0", "S": "R180", "FN": "MY", "FS": "MX"}
# Name, x, y and orientation.
Macro = tuple[str, int, int, str]


def macro_sizes(design: FlowDesign) -> dict[str, tuple[float, float]]:
    lef = "".join(Path(path).read_text() for path in design.settings["lef"])
    masters = {}
    for name, body in re.findall(r"(?ms)^MACRO (\S+)(.*?)^END +\1\b", lef):
        if "CLASS BLOCK" in body and (size := re.search(r"SIZE (\S+) BY (\S+)", body)):
            masters[name] = (float(size[1]), float(size[2]))
    components = re.findall(r"(?m)^\s*- (\S+) (\S+)", design.floorplan().read_text())
    return {name: masters[master] for name, master in components if master in masters}


def scattered(design: FlowDesign, seed: int) -> list[Macro]:
    """Each macro, the largest first, takes a free place near a point that its master draws."""
    draw = random.Random(seed)
    left, bottom, right, top = design.settings["core"]
    halo = design.settings["halo"] + 1
    sizes = macro_sizes(design)
    targets = {
        size: (draw.choice((left, right, (left + right) / 2)), draw.choice((bottom, top)))
        for size in sizes.values()
    }
    boxes: list[tuple[float, float, float, float]] = []
    macros = []
    for name, (width, height) in sorted(sizes.items(), key=lambda item: -item[1][0] * item[1][1]):
        places = [
            (x, y)
            for x in range(int(left + halo), int(right - halo - width), 7)
            for y in range(int(bottom + halo), int(top - halo - height), 7)
            if all(x > b[2] or y > b[3] or x + width < b[0] or y + height < b[1] for b in boxes)
        ]
        to_x, to_y = targets[width, height]
        x, y = min(places, key=lambda at: (at[0] - to_x) ** 2 + (at[1] - to_y) ** 2)
        boxes.append((x - 2 * halo, y - 2 * halo, x + width + 2 * halo, y + height + 2 * halo))
        macros.append((name, x, y, draw.choice(list(ORIENTS))))
    return macros


def script_of(macros: list[Macro]) -> str:
    return "".join(
        f"place_macro -macro_name {{{name}}} -location {{{x} {y}}} -orientation {ORIENTS[orient]}\n"
        for name, x, y, orient in macros
    )
