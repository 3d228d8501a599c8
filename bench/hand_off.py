"""The files of `--export blocks` as designs for the judge."""

import re
from pathlib import Path

from bench.flow import Figures, FlowDesign, digest

# The judge makes rows and tracks of its own, which those of the DEF replace.
READ_FLOOR = """
foreach row [[ord::get_db_block] getRows] {{ odb::dbRow_destroy $row }}
foreach grid [[ord::get_db_block] getTrackGrids] {{ odb::dbTrackGrid_destroy $grid }}
read_def -floorplan_initialize {{{0}}}
"""


def blocks_in(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.lef"))


def level_design(chip: FlowDesign, folder: Path, name: str) -> FlowDesign:
    """One block, or with `top` the level above, powered by the exported script."""
    settings = dict(chip.settings, pin_pitch=0)
    power = f"source {{{folder / name}.tcl}}"
    if name == "top":
        settings["lef"] = settings["lef"] + [f"{folder / b}.lef" for b in blocks_in(folder)]
        power = f"source {{{chip.power_script}}}; {power}"
        sdc = (chip.folder / "constraints.sdc").read_text()
    else:
        floor = (folder / f"{name}.def").read_text()
        units = int(re.findall(r"MICRONS (\d+)", floor)[0])
        corner = re.findall(r"DIEAREA \( 0 0 \) \( (\d+) (\d+)", floor)[0]
        die = [0, 0, *(int(length) / units for length in corner)]
        settings |= {"top": name, "die": die, "core": die, "no_pins": []}
        sdc = (folder / f"{name}.sdc").read_text()
    platform = folder / f"{name}.platform"
    platform.write_text(
        f"source {{{chip.settings['platform']}}}\nproc platform_power {{}} {{ {power}; pdngen }}\n"
    )
    netlist = (folder / f"{name}.v").read_text()
    return FlowDesign(name[:30], settings | {"platform": str(platform)}, (netlist, sdc))


def judge_level(chip: FlowDesign, folder: Path, name: str) -> Figures:
    contents = digest(*(path.read_text() for path in sorted(folder.glob("*.[dlt][ec][fl]"))))
    script = f"# {contents}" + READ_FLOOR.format(folder / f"{name}.def")
    return level_design(chip, folder, name).judge(script)
