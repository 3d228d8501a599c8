"""The step, in the real LibreLane, up to where that starts OpenROAD's Python shell."""

from decimal import Decimal
from pathlib import Path

import pytest
from librelane.common import Path as View
from librelane.common import Toolbox
from librelane.config import Config, Macro
from librelane.flows import Flow
from librelane.state import DesignFormat, State
from librelane.steps import Step, StepError

from tests.support.small_chips import edit

DEF, LEF = "examples/timing/pipeline.def", "examples/timing/cells.lef"


def start(monkeypatch, halo, **more):
    step_type = Step.factory.get("Quoin.MacroPlacement")
    commands = []

    def record(self, command, **keywords):
        commands.append([str(word) for word in command])
        for flag in ("--output-odb", "--output-def"):
            Path(command[command.index(flag) + 1]).touch()
        return {"returncode": 0, "generated_metrics": {}}

    monkeypatch.setattr(step_type, "run_subprocess", record)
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
    state = State({DesignFormat.DEF: View(DEF), DesignFormat.ODB: View("in.odb")})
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


def test_what_cannot_fit_is_an_error_of_the_step(quoin, monkeypatch):
    with pytest.raises(StepError, match="has no position"):
        start(monkeypatch, 200)


def test_it_goes_into_the_classic_flow():
    flow = Flow.factory.get("Classic").Substitute(
        {"+Odb.ManualMacroPlacement": "Quoin.MacroPlacement"}
    )
    steps = [step.id for step in flow.Steps]
    assert steps[steps.index("Quoin.MacroPlacement") + 1] == "OpenROAD.CutRows"
