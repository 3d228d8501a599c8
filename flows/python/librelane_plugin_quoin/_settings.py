"""What LibreLane's later steps will do, as Quoin's options."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from librelane.common import TclUtils, get_script_dir
from librelane.steps import TclStep

Config = Mapping[str, Any]
HALOS = ("FP_MACRO_HORIZONTAL_HALO", "FP_MACRO_VERTICAL_HALO")
# The helpers of LibreLane's that a grid script may call. Their own file needs the whole tool.
HELPERS = """
proc append_if_equals {list name value flag} {
  if {![info exists ::env($name)] || $::env($name) ne $value} return
  uplevel 1 [list lappend $list $flag]
}
proc append_if_flag {list name flag} { uplevel 1 [list append_if_equals $list $name 1 $flag] }
proc append_if_not_flag {list name flag} { uplevel 1 [list append_if_equals $list $name 0 $flag] }
proc append_if_exists_argument {list name option} {
  if {[info exists ::env($name)]} { uplevel 1 [list lappend $list $option $::env($name)] }
}
proc log_cmd {args} { uplevel 1 $args }
proc exit_unless_gui {args} { error "the script gives up" }
"""


def cell_density(config: Config) -> float | None:
    """Where none is set, LibreLane takes a little more than the core's utilisation."""
    percent = config.get("PL_TARGET_DENSITY_PCT")
    if percent is None and config.get("FP_CORE_UTIL") is not None:
        percent = config["FP_CORE_UTIL"] + 5 * (config.get("GPL_CELL_PADDING") or 0) + 10
    return None if percent is None else min(float(percent), 100) / 100


def layer_adjustments(config: Config, tech_lef: str) -> dict[str, float]:
    """The list is by routing layer, and a 0 in it leaves the general share."""
    layers = re.findall(r"(?s)\bLAYER\s+(\S+)\s+(?:(?!\bEND\b).)*?TYPE\s+ROUTING", tech_lef)
    general = config.get("GRT_ADJUSTMENT")
    own = dict(zip(layers, config.get("GRT_LAYER_ADJUSTMENTS") or (), strict=False))
    return {} if general is None else {name: float(own.get(name) or general) for name in layers}


def flow_options(config: Config, tech_lef: str) -> dict[str, Any]:
    halo = tuple(float(config[name]) for name in HALOS)
    options: dict[str, Any] = {
        "halo": halo,
        "row_halo": halo,
        "cell_density": cell_density(config),
        "cell_padding": int(config.get("GPL_CELL_PADDING") or 0) // 2,
        "layer_adjustment": layer_adjustments(config, tech_lef),
    }
    for option, names in (
        ("routing_layers", ("RT_MIN_LAYER", "RT_MAX_LAYER")),
        ("pin_layers", ("IO_PIN_H_LAYER", "IO_PIN_V_LAYER")),
    ):
        if all(layers := tuple(map(config.get, names))):
            options[option] = layers
    return options


def closed_edges(config: Config) -> Iterator[tuple[str, float | None, float | None]]:
    """Each as a side and two ends, from words such as `left:*` and `top:10-250`."""
    for region in config.get("IO_EXCLUDE_PIN_REGION") or ():
        side, _, span = region.partition(":")
        start, _, end = span.partition("-")
        low, high = (None if word in ("", "*") else float(word) for word in (start, end))
        yield side, low, high


def power_script(config: Config, folder: Path) -> Path | None:
    """Writes a script that runs the flow's own grid script under the flow's variables."""
    if not config.get("PDN_VERTICAL_LAYER") or config.get("RUN_PDN") is False:
        return None
    theirs = Path(get_script_dir(), "openroad/common")
    ours = folder / "openroad/common"
    ours.mkdir(parents=True, exist_ok=True)
    (ours / "io.tcl").write_text(HELPERS)
    for name in ("set_global_connections.tcl", "set_power_nets.tcl"):
        (ours / name).write_text(TclUtils.join(["source", str(theirs / name)]) + "\n")
    variables = {name: value for name, value in config.items() if value is not None}
    variables["SCRIPTS_DIR"] = str(folder)
    # Scripts for earlier releases know these as FP_PDN_.
    variables = {f"FP_{name}": v for name, v in variables.items() if name[:4] == "PDN_"} | variables
    commands = [["set", f"::env({name})", TclStep.value_to_tcl(v)] for name, v in variables.items()]
    scripts = (
        ours / "io.tcl",
        ours / "set_power_nets.tcl",
        config.get("PDN_CFG") or theirs / "pdn_cfg.tcl",
    )
    commands += [["source", str(script)] for script in scripts]
    (folder / "power.tcl").write_text("".join(TclUtils.join(words) + "\n" for words in commands))
    return folder / "power.tcl"
