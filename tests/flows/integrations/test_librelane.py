"""The step, in the real LibreLane, up to where that starts OpenROAD's Python shell."""

import re
from decimal import Decimal
from pathlib import Path

import pytest
import yaml
from librelane.common import Path as View
from librelane.common import Toolbox
from librelane.config import Config, Macro
from librelane.flows import Flow
from librelane.state import DesignFormat, State
from librelane.steps import Step, StepError
from librelane_plugin_quoin._settings import closed_edges

from tests.support.small_chips import edit

DEF, LEF = "examples/timing/pipeline.def", "examples/timing/cells.lef"
SDC = "examples/timing/pipeline.sdc"


def start(monkeypatch, halo, **more):
    step_type = Step.factory.get("Quoin.MacroPlacement")
    commands = []

    def record(self, command, **keywords):
        commands.append([str(word) for word in command])
        for flag in ("--output-odb", "--output-def"):
            Path(command[command.index(flag) + 1]).write_text(Path(DEF).read_text())
        return {"returncode": 0, "generated_metrics": {}}

    monkeypatch.setattr(Step, "run_subprocess", record)
    Path("in.odb").touch()
    settings = {
        variable.name: variable.default for variable in step_type.get_all_config_variables()
    }
    settings |= {
        "DESIGN_NAME": "pipeline",
        "DEFAULT_CORNER": "typical",
        "TECH_LEFS": {"*": View(LEF)},
        "CELL_LEFS": [View(LEF)],
        "MACROS": {"ram": Macro(gds=[View(LEF)], lef=[View(LEF)])},
        "FP_MACRO_HORIZONTAL_HALO": Decimal(halo),
        "QUOIN_EFFORT": 1,
        **more,
    }
    views = {DesignFormat.DEF: DEF, DesignFormat.ODB: "in.odb", DesignFormat.SDC: SDC}
    state = State({kind: View(path) for kind, path in views.items()})
    step = step_type(config=Config(settings), state_in=state, _no_revalidate_conf=True)
    return step.start(toolbox=Toolbox("scratch"), step_dir="step"), commands


def test_the_step_places_the_macros_that_have_no_location(quoin, monkeypatch):
    edit(DEF, "- first ram", "- first ram + FIXED ( 20000 20000 ) N")
    state, (command,) = start(monkeypatch, 6)
    ((name, x, y, _),) = map(str.split, Path("step/placement.cfg").read_text().splitlines())
    assert name == "second" and 10 <= float(x) <= 170 and 14 <= float(y) <= 66
    assert "manual-macro-placement" in command and "--fixed" in command
    assert str(state[DesignFormat.ODB]) == "step/pipeline.odb"


def test_a_rule_that_later_steps_do_not_get_is_a_warning(quoin, monkeypatch):
    rule = '<keep-out x="10" y="10" width="5" height="5"/>'
    Path("r.xml").write_text(f"<constraints>{rule}</constraints>")
    warnings = []
    monkeypatch.setattr(Step, "warn", lambda _, message, **keywords: warnings.append(message))
    start(monkeypatch, 2, QUOIN_CONSTRAINTS="r.xml")
    assert any("<keep-out>" in warning for warning in warnings)


GRID = {"VDD_PIN": "VDD", "GND_PIN": "VSS", "SCL_POWER_PINS": ["VDD"], "SCL_GROUND_PINS": ["VSS"]}
GRID |= {"PDN_VERTICAL_LAYER": "m3", "PDN_HORIZONTAL_LAYER": "m4", "PDN_RAIL_LAYER": "m1"}
GRID |= {"PDN_RAIL_WIDTH": 0.4} | {
    f"PDN_{way}{size}": value
    for way in "VH"
    for size, value in {"WIDTH": 0.4, "SPACING": 1, "PITCH": 16, "OFFSET": 2}.items()
}


def test_it_takes_the_flows_layers_density_grid_and_timing(quoin, monkeypatch):
    flow = {"RT_MIN_LAYER": "m2", "RT_MAX_LAYER": "m3", "GRT_LAYER_ADJUSTMENTS": [0, 0.5]}
    flow |= {"PL_TARGET_DENSITY_PCT": 61}
    known = {
        one.name for one in Step.factory.get("Quoin.MacroPlacement").get_all_config_variables()
    }
    (libraries,) = known & {"LIB", "CELL_LIBS"}
    flow[libraries] = {"*": [View("examples/timing/cells.lib")]}
    start(monkeypatch, 2, **flow, **GRID)
    report = Path("step/quoin.rpt").read_text()
    taken = "routing layers m2 to m3, adjustment 0.5 on m2 and 0.3 on m3, cell density 0.61"
    assert taken in report and re.search(r"(?ms)^power +the grid.*^timing +wns", report)


def test_a_grid_that_cannot_be_read_is_a_warning(quoin, monkeypatch):
    Path("grid.tcl").write_text("add_pdn_stripe -layer\n")
    warnings = []
    monkeypatch.setattr(Step, "warn", lambda _, message, **keywords: warnings.append(message))
    start(monkeypatch, 2, **GRID, PDN_CFG="grid.tcl")
    assert any("without the power grid" in one and "grid.tcl:1" in one for one in warnings)


def test_pins_are_first_placed_as_later_steps_will(quoin, monkeypatch):
    Path("pins.cfg").write_text("#W\n.*\n")
    _, (pins, macros) = start(monkeypatch, 2, IO_PIN_ORDER_CFG="pins.cfg")
    assert "pins.cfg" in pins and "in.odb" in macros


def test_closed_edges_become_rules():
    closed = closed_edges({"IO_EXCLUDE_PIN_REGION": ["left:*", "top:10-*", "right:1.5-20"]})
    assert list(closed) == [("left", None, None), ("top", 10, None), ("right", 1.5, 20)]


def test_what_cannot_fit_is_an_error_of_the_step(quoin, monkeypatch):
    with pytest.raises(StepError, match="its halo does not"):
        start(monkeypatch, 200)


def test_it_goes_into_the_classic_flow():
    flow = Flow.factory.get("Classic").Substitute(
        {"+Odb.ManualMacroPlacement": "Quoin.MacroPlacement"}
    )
    steps = [step.id for step in flow.Steps]
    assert steps[steps.index("Quoin.MacroPlacement") + 1] == "OpenROAD.CutRows"


def test_the_manuals_configuration_names_a_flow_and_the_step():
    page = (Path(__file__).parents[3] / "docs/flows.md").read_text()
    config = yaml.safe_load(re.search(r"(?s)```yaml\n(.*?)```", page)[1])
    meta = config.pop("meta")
    flow = Flow.factory.get(meta["flow"]).Substitute(meta["substituting_steps"])
    known = {one.name for step in flow.Steps for one in step.get_all_config_variables()}
    assert set(config) <= known
