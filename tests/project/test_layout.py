"""The folders show the design."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ("floorplan", "constraints", "parsers", "placers", "flows")


def includes_between_folders(depth):
    def folder(path):
        return "/".join(Path(path).parent.parts[:depth])

    uses = {}
    for source in (path for layer in LAYERS for path in (ROOT / layer).rglob("*.?pp")):
        own = folder(source.relative_to(ROOT))
        headers = re.findall(r'^#include "(.*)"', source.read_text(), re.MULTILINE)
        uses.setdefault(own, set()).update({folder(header) for header in headers} - {own})
    return uses


def test_no_two_folders_of_the_placers_or_flows_include_each_other():
    for depth in (2, 3):
        uses = includes_between_folders(depth)
        inner = {name: used for name, used in uses.items() if name.startswith(LAYERS[3:])}
        order = list(TopologicalSorter(inner).static_order())  # raises on a cycle
        assert order.index("placers/common") < order.index("placers/policy")
