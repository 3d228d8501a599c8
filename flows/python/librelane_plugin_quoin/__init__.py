"""A LibreLane step that places the macros that have no location. LibreLane imports it by name."""

import json
import warnings
from pathlib import Path
from typing import Any, Optional
from xml.etree import ElementTree

import quoin
from librelane.config import Variable
from librelane.state import DesignFormat, State
from librelane.steps import Step, StepError
from librelane.steps.odb import ApplyDEFTemplate, CustomIOPlacement, ManualMacroPlacement, OdbpyStep
from librelane.steps.openroad import (
    CutRows,
    GeneratePDN,
    GlobalPlacement,
    GlobalRouting,
    IOPlacement,
)

from ._settings import HALOS, closed_edges, flow_options, power_script

__all__ = ["CELL_RULES", "HALOS", "MacroPlacement"]

CELL_RULES = ("keep-out", "fence")
# Those that put the pins where a file says, by the variable that names it.
PIN_STEPS = {"IO_PIN_ORDER_CFG": CustomIOPlacement, "FP_DEF_TEMPLATE": ApplyDEFTemplate}
LATER_STEPS = (
    CutRows,
    GeneratePDN,
    IOPlacement,
    *PIN_STEPS.values(),
    GlobalPlacement,
    GlobalRouting,
)


@Step.factory.register()
class MacroPlacement(ManualMacroPlacement):  # type: ignore[misc]
    """Places and fixes, with Quoin, each macro that is not fixed yet.

    It belongs after Odb.ManualMacroPlacement, which fixes those that have a location.
    """

    id = "Quoin.MacroPlacement"
    name = "Automatic Macro Placement"
    inputs = [DesignFormat.ODB, DesignFormat.DEF]
    config_vars = [
        *{one.name: one for step in LATER_STEPS for one in step.config_vars}.values(),
        Variable("QUOIN_EFFORT", int, "From 1 to 10. Each step doubles the work.", default=5),
        Variable("QUOIN_CONSTRAINTS", Optional[str], "The path of a constraint file."),  # noqa: UP045
        Variable("QUOIN_ALLOW", Optional[list[str]], "The kinds of violation to waive."),  # noqa: UP045
    ]

    def lef_files(self) -> list[str]:
        """As for LibreLane's own steps on the database, with the macros' besides."""
        config = self.config
        lefs = [*self.toolbox.filter_views(config, config["TECH_LEFS"]), *config["CELL_LEFS"]]
        lefs += [lef for macro in (config.get("MACROS") or {}).values() for lef in macro.lef]
        lefs += [*(config.get("EXTRA_LEFS") or []), *(config.get("PAD_LEFS") or [])]
        return list(dict.fromkeys(map(str, lefs)))

    def with_pins(self, state: State) -> str:
        """The DEF, with those pins placed that later steps will take from a file."""
        for variable, step_type in PIN_STEPS.items():
            if self.config.get(variable):
                step = step_type(self.config, state, _no_revalidate_conf=True)
                state = step.start(self.toolbox, str(Path(self.step_dir, step.id)), _no_rule=True)
        return str(state[DesignFormat.DEF])

    def timing_options(self, state: State) -> dict[str, Any]:
        sdc = state.get(DesignFormat.SDC)
        # LibreLane 3.1 calls LIB CELL_LIBS.
        if not sdc or not (self.config.get("CELL_LIBS") or self.config.get("LIB")):
            self.warn("The macros are placed without timing, as there is no SDC or no Liberty.")
            return {}
        libraries = self.toolbox.get_timing_files_categorized(self.config)[1]
        return {
            "sdc": str(sdc),
            "lib": [*map(str, [*libraries, *(self.config.get("EXTRA_LIBS") or ())])],
        }

    def placed(self, design: str, **more: Any) -> quoin.Result:
        lefs = self.lef_files()
        options = flow_options(self.config, Path(lefs[0]).read_text(errors="replace")) | more
        options |= {"lef": lefs, "constraints": self.config.get("QUOIN_CONSTRAINTS")}
        try:
            chip = quoin.read_design(design, **options)
            for edge in closed_edges(self.config):
                chip.set_no_pins(*edge)  # type: ignore[arg-type]
            with warnings.catch_warnings(record=True):  # the result has them too
                result = chip.place(
                    effort=self.config["QUOIN_EFFORT"], allow=self.config.get("QUOIN_ALLOW") or ()
                )
        except quoin.Error as error:
            if not isinstance(error, quoin.BadInput) or not more.get("power_grid"):
                raise StepError(str(error)) from error
            result = self.placed(design, **(more | {"power_grid": None}))
            self.warn(f"The macros are placed without the power grid, because of {error}")
            return result
        return result

    def run(self, state_in: State, **kwargs: Any) -> tuple[dict[Any, Any], dict[str, Any]]:
        if not self.config.get("MACROS"):
            return {}, {}
        grid = power_script(self.config, Path(self.step_dir).resolve())
        result = self.placed(
            self.with_pins(state_in), power_grid=grid, **self.timing_options(state_in)
        )
        for warning in (*result.waived, *result.warnings):
            self.warn(warning.message)
        rules = self.config.get("QUOIN_CONSTRAINTS")
        for rule in ElementTree.parse(rules).getroot() if rules else ():
            if rule.tag in CELL_RULES:
                self.warn(f"{rules}: the macros obey <{rule.tag}>, but later steps are not told.")
        folder = Path(self.step_dir)
        result.write(folder / "quoin.html")
        (folder / "quoin.rpt").write_text(str(result))
        lines = [
            "{} {} {} {}\n".format(name, *instance["location"], instance["orientation"])
            for macro in json.loads(result.text("librelane"))["MACROS"].values()
            for name, instance in macro["instances"].items()
        ]
        if not lines:
            return {}, {}
        # The parent's command applies this file to the database. Its run() would write its own.
        (folder / "placement.cfg").write_text("".join(lines))
        views, metrics = OdbpyStep.run(self, state_in, **kwargs)
        return views, metrics
