"""Floorplans the example SoC, and writes the results into the current folder."""

from pathlib import Path

import quoin

design = quoin.read_design(Path(__file__).parent.parent / "soc/soc.blocks")
design.set_outline(1400, 1000)
design.set_fixed("pll", x=0, y=0)
design.set_boundary(["pcie_phy", "usb_phy"], "bottom")

result = design.place(effort=3, progress=lambda now: print(f"{now.fraction:4.0%}", end="\r"))
print(result)
print(result.block("gpu"))
result.write("soc.def")
result.write("soc.html")
