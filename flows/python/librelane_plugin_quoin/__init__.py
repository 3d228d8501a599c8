"""A LibreLane step that places the macros that have no location. LibreLane imports it by name."""

import json
from decimal import Decimal
from pathlib import Path
from typing import Any, Optional
from xml.etree import ElementTree

import quoin
from librelane.config import Variable
from librelane.state import DesignFormat, State
from librelane.steps import Step, StepError
from librelane.steps.odb import ManualMacroPlacement, OdbpyStep

HALOS = ("FP_MACRO_HORIZONTAL_HALO", "FP_MACRO_VERTICAL_HALO")
CELL_RULES = ("keep-out", "fence")


@Step.factory.register()
class MacroPlacement(ManualMacroPlacement):  # type: ignore[misc]
    """Places and fixes, with Quoin, each macro that is not fixed yet.

    It belongs after Odb.ManualMacroPlacement, which fixes those that have a location.
    """

    id = "Quoin.MacroPlacement"
    name = "Automatic Macro Placement"
    inputs = [DesignFormat.ODB, DesignFormat.DEF]
    config_vars = [
        *(
            Variable(name, Decimal, "The halo of a macro.", default=10, units="µm")
            for name in HALOS
        ),
        Variable("QUOIN_EFFORT", int, "From 1 to 10. Each step doubles the work.", default=5),
        Variable("QUOIN_CONSTRAINTS", Optional[str], "The path of a constraint file."),  # noqa: UP045
    ]

    def lef_files(self) -> list[str]:
        """As for LibreLane's own steps on the database, with the macros' besides."""
        config = self.config
        lefs = [*self.toolbox.filter_views(config, config["TECH_LEFS"]), *config["CELL_LEFS"]]
        lefs += [lef for macro in (config.get("MACROS") or {}).values() for lef in macro.lef]
        lefs += [*(config.get("EXTRA_LEFS") or []), *(config.get("PAD_LEFS") or [])]
        return list(dict.fromkeys(map(str, lefs)))

    def placed(self, design: str) -> quoin.Result:
        options: dict[str, Any] = {
            "lef": self.lef_files(),
            "halo": tuple(float(self.config[name]) for name in HALOS),
            "constraints": self.config.get("QUOIN_CONSTRAINTS"),
        }
        layers = tuple(self.config.get(f"RT_{end}_LAYER") for end in ("MIN", "MAX"))
        if all(layers):
            options["routing_layers"] = layers
        try:
            return quoin.read_design(design, **options).place(effort=self.config["QUOIN_EFFORT"])
        except quoin.Error as error:
            raise StepError(str(error)) from error

    def run(self, state_in: State, **kwargs: Any) -> tuple[dict[Any, Any], dict[str, Any]]:
        if not self.config.get("MACROS"):
            return {}, {}
        result = self.placed(str(state_in[DesignFormat.DEF]))
        for warning in result.warnings:
            self.warn(warning.message)
        rules = self.config.get("QUOIN_CONSTRAINTS")
        for rule in ElementTree.parse(rules).getroot() if rules else ():
            if rule.tag in CELL_RULES:
                self.warn(f"{rules}: the macros obey <{rule.tag}>, but later steps are not told.")
        folder = Path(self.step_dir)
        result.write(folder / "quoin.html")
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
