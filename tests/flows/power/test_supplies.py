"""Supplies that a design keeps apart stay apart, and one that gets no power is a violation."""

import re
import shutil
from pathlib import Path

import pytest

from bench.power_cases import FIX_MACROS
from tests.support.findings import kinds, messages
from tests.support.small_chips import edit

NETS_OF_PINS = """foreach inst [[ord::get_db_block] getInsts] {
  foreach pin [$inst getITerms] {
    if {[$pin getSigType] ni {POWER GROUND}} continue
    puts "= [$pin getName] [expr {[$pin getNet] eq "NULL" ? "none" : [[$pin getNet] getName]}]"
  }
}
"""
PLAN = ("--export", "pdngen=g.tcl", "-o", "o.def")
ANALOG = ", .AVDD33(avdd), .AVSS(avss)"


@pytest.fixture
def case(quoin, cases, nangate):
    """Copies a case here, and gives the arguments that place it."""

    def copy(name):
        shutil.copytree(cases / name, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
        Path().chmod(0o700)
        return (
            "place",
            "in.v",
            *nangate,
            "--lef=in.lef",
            "--die=150x130",
            "--halo=2",
            "--effort=1",
        )

    return copy


@pytest.fixture
def nets_after_pdngen(openroad, nangate):
    def run():
        reads = "".join(f"read_lef {lef[6:]}\n" for lef in (*nangate, "--lef=in.lef"))
        steps = f"read_def o.def\n{FIX_MACROS}\ncut_rows\nsource g.tcl\npdngen\n"
        return dict(openroad(reads + steps + NETS_OF_PINS))

    return run


def supply_rule(attributes):
    Path("r.xml").write_text(f"<constraints>\n<supply {attributes}/>\n</constraints>")
    return "--constraints=r.xml"


def test_a_second_supply_keeps_its_net_and_needs_its_own_wires(quoin, case, nets_after_pdngen):
    job = (*case("second-supply"), *PLAN)
    (message,) = messages(quoin.result(*job, status=1), "power")
    assert re.match("block 'a0' gets no avdd or avss: .* supply rule", message)
    assert not Path("g.tcl").exists()
    summary = quoin(*job, "--strict", supply_rule('blocks="a0" pins="AVDD33 AVSS"')).stdout
    assert "your own wires must feed 2 pins" in summary
    nets = nets_after_pdngen()
    assert [nets[f"a0/{pin}"] for pin in ("VDD", "AVDD33", "AVSS")] == ["VDD", "avdd", "avss"]


def test_a_supply_whose_net_is_unknown_is_not_guessed_at(quoin, case, nets_after_pdngen):
    job = (*case("second-supply"), *PLAN)
    edit("in.v", ANALOG, "")
    assert "gives it no net" in messages(quoin.result(*job, "--allow=power"), "power", "waived")[0]
    assert nets_after_pdngen()["a0/AVDD33"] == "none"
    Path("r.xml").write_text(
        '<constraints><supply blocks="a0" pins="AVDD33" net="VDD"/>'
        '<supply masters="adc" pins="AVSS" net="VSS"/></constraints>'
    )
    assert "reaches everything" in quoin(*job, "--constraints=r.xml").stdout
    assert nets_after_pdngen()["a0/AVDD33"] == "VDD"


def test_one_instance_of_a_master_may_be_on_another_supply(quoin, case, nets_after_pdngen):
    job = (*case("second-supply"), *PLAN)
    edit("in.v", "rf m1(", "rf m1(.VDD(avdd), ")
    result = quoin.result(*job, "--allow=power")
    assert [finding["blocks"] for finding in result["waived"]] == [["m1"], ["a0"]]
    nets = nets_after_pdngen()
    assert [nets[f"{name}/VDD"] for name in ("m0", "m1", "f0_0")] == ["VDD", "avdd", "VDD"]


def test_the_cells_net_is_the_cores_and_two_such_nets_are_refused(quoin, case, nets_after_pdngen):
    job = (*case("second-supply"), *PLAN, "--allow=power")
    edit("in.v", "(.CK(clk)", "(.VDD(logic_1v), .CK(clk)")
    quoin(*job)
    assert nets_after_pdngen()["m0/VDD"] == "logic_1v"
    edit("in.v", "f0_0(.VDD(logic_1v)", "f0_0(.VDD(avdd)")
    assert "several nets: avdd, logic_1v" in quoin.refusal(*job)


def test_the_scripts_for_blocks_keep_supplies_apart_too(quoin, case):
    job = [word for word in case("second-supply") if not str(word).startswith("--die")]
    edit("in.v", "adc a0(", "adc \\mixed/a0 (")
    edit("in.v", "DFF_X1 f0_0(", "DFF_X1 \\mixed/f0_0 (")
    rule = supply_rule('masters="adc" pins="A*"')
    quoin(*job, rule, "--utilization=15", "--partition=mixed*", "--export=blocks=blocks")
    lines = [
        line for path in Path("blocks").glob("*.tcl") for line in path.open() if "AVDD33" in line
    ]
    assert lines and not any("-net {VDD}" in line for line in lines)


def test_blocks_for_which_no_grid_can_be_planned_are_refused(quoin, case):
    job = [word for word in case("second-supply") if not str(word).startswith("--die")]
    for bit, net in enumerate(("avdd", "logic_1v", "logic_1v")):
        edit("in.v", f"DFF_X1 f0_{bit}(", f"DFF_X1 \\mixed/f0_{bit} (.VDD({net}), ")
    cut = ("--utilization=15", "--partition=mixed*", "--export=blocks=blocks")
    assert "several nets" in messages(quoin.result(*job, *cut, status=1), "power")[0]
    assert not Path("blocks").exists()


def test_a_script_that_joins_a_supply_with_its_own_port_is_doubted(quoin, case, cases):
    job = (*case("second-supply"), "--power-grid=g.tcl", "--allow=power")
    shutil.copyfile(cases / "covered-supplies/power.tcl", "g.tcl")
    edit("g.tcl", "{^VDD$}", "{.*VDD.*}")
    assert (
        "g.tcl:1: warning: this takes pin 'AVDD33' off the design's net 'avdd'"
        in quoin(*job).stderr
    )


@pytest.mark.parametrize(
    "attributes, cause",
    [
        (
            'blocks="a0" pins="AVDD3"',
            "matches no supply pin of these blocks (did you mean 'AVDD33'?)",
        ),
        ('blocks="a0" pins="o"', "matches no supply pin"),
        ('blocks="a0"', "needs a value for 'pins'"),
        ('blocks="a0" pins="AVSS" net="VSS"', "is on net 'avss' already"),
    ],
)
def test_a_wrong_supply_rule_is_refused_at_its_line(quoin, case, attributes, cause):
    refusal = quoin.refusal(*case("second-supply"), supply_rule(attributes))
    assert refusal.startswith("r.xml:2: error: ") and cause in refusal


def test_supplies_under_the_masters_own_obstructions(quoin, case):
    job = (*case("covered-supplies"), "--power-grid=power.tcl", "-o", "o.def")
    found = messages(quoin.result(*job, status=1), "power")
    assert len(found) == 4 and not Path("o.def").exists()
    assert all("the obstructions of rf on metal5 to metal7 cover pin" in one for one in found)
    waived = quoin.result(*job, "--allow=power", "--strict")
    assert waived["legal"] and messages(waived, "power", "waived") == found
    assert kinds(quoin.result(*job, "--allow=short", "--allow=pads", status=1)) == {"power"}
    for command in ("check", "legalize"):
        again = (command, "o.def", "o.def", *(word for word in job if "--lef" in str(word)))
        assert kinds(quoin.result(*again, "--power-grid=power.tcl", status=1)) == {"power"}
        assert (
            "waived      power: block"
            in quoin(*again, "--power-grid=power.tcl", "--allow=power").stdout
        )


@pytest.mark.parametrize(
    "more",
    ["add_sroute_connect -net VDD", "set_voltage_domain -name island -region r -power a -ground b"],
)
def test_a_grid_that_is_not_modelled_is_neither_powered_nor_unpowered(quoin, case, more):
    job = (*case("covered-supplies"), "--power-grid=power.tcl")
    edit("power.tcl", "define_pdn_grid -name core", f"{more}\ndefine_pdn_grid -name core")
    done = quoin(*job)
    assert (
        "power       not checked, as power.tcl:5 uses something that is not modelled" in done.stdout
    )
    assert "gets no" not in done.stdout + done.stderr
    quoin(*job, "--strict", status=1)


def test_a_command_that_only_looks_leaves_the_grid_checked(quoin, case):
    job = case("covered-supplies")
    assert "power       not checked, as no grid is given" in quoin(*job).stdout
    edit("power.tcl", "-default -halo 1", "-default -halo 1\ncheck_power_grid -net VDD")
    quoin(*job, "--power-grid=power.tcl", status=1)
