"""The files of `--export blocks` as designs for the judge."""

import re
from pathlib import Path

from bench.flow import KEPT, Figures, FlowDesign, digest

# The judge makes rows and tracks of its own, which those of the DEF replace.
READ_FLOOR = """
foreach row [[ord::get_db_block] getRows] {{ odb::dbRow_destroy $row }}
foreach grid [[ord::get_db_block] getTrackGrids] {{ odb::dbTrackGrid_destroy $grid }}
read_def -floorplan_initialize {{{0}}}
"""


def with_platform(design: FlowDesign, commands: str) -> FlowDesign:
    """The judge runs these after its own platform script, and leaves out the repair of timing.

    On MemPool that repair takes the better part of an hour.
    """
    text = f"source {{{design.settings['platform']}}}\n{commands}\nproc repair_timing args {{}}\n"
    platform = KEPT / f"platform-{digest(text)}.tcl"
    platform.write_text(text)
    return FlowDesign(design.name, design.settings | {"platform": str(platform)}, design.own_files)


def blocks_in(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.lef"))


def level_design(chip: FlowDesign, folder: Path, name: str) -> FlowDesign:
    """One block, or with `top` the level above, powered by the exported script."""
    settings = dict(chip.settings, pin_pitch=0)
    power = f"source {{{folder / name}.tcl}}"
    if name == "top":
        settings["lef"] = chip.settings["lef"] + [f"{folder / b}.lef" for b in blocks_in(folder)]
        power = f"source {{{chip.power_script}}}; {power}"
        sdc = (chip.folder / "constraints.sdc").read_text()
    else:
        floor = (folder / f"{name}.def").read_text()
        units = int(re.findall(r"MICRONS (\d+)", floor)[0])
        corner = re.findall(r"DIEAREA \( 0 0 \) \( (\d+) (\d+)", floor)[0]
        die = [0, 0, *(int(length) / units for length in corner)]
        settings |= {"top": name, "die": die, "core": die, "no_pins": []}
        sdc = (folder / f"{name}.sdc").read_text()
    design = FlowDesign(name[:30], settings, ((folder / f"{name}.v").read_text(), sdc))
    return with_platform(design, f"proc platform_power {{}} {{ {power}; pdngen }}")


def judge_level(chip: FlowDesign, folder: Path, name: str) -> Figures:
    contents = digest(*(path.read_text() for path in sorted(folder.glob("*.[dlt][ec][fl]"))))
    script = f"# {contents}" + READ_FLOOR.format(folder / f"{name}.def")
    figures = level_design(chip, folder, name).judge(script)
    # A block's supply pins are its highest straps, which the judge does not expect of a chip.
    if re.match(r"pin V(DD|SS) is not on the die's edge", figures.get("error", "")):
        del figures["error"]
    return figures
