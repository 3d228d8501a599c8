from pathlib import Path

import pytest

from tests.support.pad_chips import CELLS, PADS, write_chip

READ = "quoin::read_design examples/soc/soc.blocks\n"
CATCH = "catch {{{}}} message; puts $::errorCode; puts $message\n"


def test_results_are_dicts(tcl):
    printed = tcl(f"""{READ} quoin::set_fixed pll -x 2.5 -y 0 -orient FS
        set result [quoin::place -outline {{1400 1100}} -effort 1]
        puts "[dict get $result legal] [dict get $result outline width]"
        foreach block [dict get $result blocks] {{
            dict with block {{if {{$name eq "pll"}} {{puts "$x $orient"}}}}
        }}
        puts [expr {{[quoin::report] eq $result}}]
        puts [quoin::get_blocks cpu?]""")
    assert printed.splitlines() == ["1 1400", "2.5 FS", "1", "cpu0 cpu1 cpu2 cpu3"]


@pytest.mark.parametrize(
    "command, cause",
    [
        ("read_design missing.yal", "missing.yal: error: cannot open it"),
        ("read_design examples/chip/chip.def", "which no LEF defines"),
        ("read_design", 'should be "quoin::read_design file'),
        ("read_design examples", "cannot read it"),
        ("read_design a\\0b.yal", "zero byte"),
        ("read_lef examples/soc/soc.nets", "soc.nets:"),
        ("read_constraints examples/filter.yal", "filter.yal:"),
        ("set_fixed pl -x 0 -y 0", "<rules>:1: error: 'pl' matches no block (did you mean 'pll'?)"),
        ("set_fixed pll -x 1e99 -y 0", "beyond the limit"),
        ("set_fixed pll -x", "-x needs a value"),
        ('set_fixed pll {-x="1" y} 0', "no rule or attribute is called"),
        ('set_cluster "a \\{"', "is not a Tcl list"),
        ("set_cluster {{a b} c}", "write the spaces"),
        ("place -efort 1", "did you mean 'effort'?"),
        ("place -time NaN", "takes a number"),
        ("place -o missing/a.def -time 1000", "cannot write it"),
        ("check {}", "is empty"),
        ("check a.pl -seed 1", "does not go with"),
        ("write_def a.def", "no result"),
        ("report -all", "no option '-all'"),
    ],
)
def test_bad_input_is_an_error_and_the_design_stays(tcl, command, cause):
    script = READ + CATCH.format(f"quoin::{command}") + "puts [llength [quoin::get_blocks]]"
    code, message, count = tcl(script).splitlines()
    assert (code, count) == ("QUOIN BAD_INPUT", "28")
    assert cause in message


def test_no_command_crashes_on_any_words(tcl):
    printed = tcl(r"""
        set words [list {} - -- -o -soft -x -progress -format -bins 0 -1 * \{ \0 \ud800 pll \
                        [string repeat x 100000] [binary format c3 {-1 -2 0}]]
        foreach has_design {0 1} {
            foreach command [info commands quoin::*] {
                foreach first $words {foreach second $words {
                    if {$has_design} {quoin::read_design examples/filter.yal -outline 1x1}
                    if {[catch {$command $first $second}]} {dict incr codes $::errorCode}
                }}
            }
        }
        puts [lsort [dict keys $codes]]""")
    assert printed == "{QUOIN BAD_INPUT} {QUOIN NO_PLACEMENT}\n"


def test_a_failed_search_is_an_error_and_its_attempt_can_only_be_drawn(tcl):
    Path("three.txt").write_text("6 6\n6 6\n6 6\n")
    printed = tcl(
        "quoin::read_design three.txt; quoin::pack\n"
        + CATCH.format("quoin::pack -outline 17x11")
        + CATCH.format("quoin::write_def a.def")
        + "puts [dict get [quoin::report] legal]; quoin::write a.svg"
    ).splitlines()
    assert (printed[0], printed[2], printed[4]) == ("QUOIN NO_PLACEMENT", "QUOIN BAD_INPUT", "0")
    assert "NOT LEGAL" in Path("a.svg").read_text() and not Path("a.def").exists()


def test_files_may_go_away_or_change_once_read(tcl):
    Path("r.xml").write_text('<constraints><fixed blocks="tap0" x="7" y="0"/></constraints>')
    Path("s.xml").write_text('<constraints><fixed blocks="tap1" x="9" y="99"/></constraints>')
    printed = tcl("""quoin::read_design examples/filter.yal
        quoin::read_constraints r.xml
        file rename -force s.xml r.xml
        quoin::read_constraints r.xml
        file delete -force examples r.xml
        foreach b [dict get [quoin::place -effort 1] blocks] {dict with b {set at($name) $x}}
        puts [list $at(tap0) $at(tap1)]""")
    assert printed == "7 9\n"


def test_a_progress_callback_may_stop_fail_or_pull_the_rug(tcl):
    printed = tcl(f"""{READ}
        proc stop {{now}} {{set ::keys [dict keys $now]; return -code break}}
        puts [dict get [quoin::place -effort 10 -progress stop] legal]
        puts [lrange $keys 0 1]
        catch {{quoin::place -effort 10 -progress {{apply {{now {{error oops}}}}}}}} message
        puts $message
        proc rug {{now}} {{catch quoin::reset; catch {{namespace delete ::quoin}}}}
        puts [dict get [quoin::place -effort 1 -progress rug] legal]""")
    assert printed.splitlines() == ["1", "fraction stage", "oops", "1"]


def test_each_interpreter_has_its_own_design_and_names_stay_text(tcl):
    Path("odd.csv").write_text("name,width,height\n[exit 3] {$µ😀,2,3\n")
    printed = tcl(f"""{READ} interp create child
        child eval {{package require quoin; namespace import quoin::*; read_design odd.csv}}
        puts [dict get [lindex [dict get [child eval pack] blocks] 0] name]
        interp delete child
        puts [llength [quoin::get_blocks]]""")
    assert printed.splitlines() == ["[exit 3] {$µ😀", "28"]


def test_an_sdc_runs_in_the_tcl_of_the_host_and_is_held_to_its_limits(tcl):
    Path("greedy.sdc").write_text("set a x\nwhile 1 {append a $a}\n")
    place = "quoin::place -effort 1 -lib examples/timing/cells.lib -sdc "
    printed = tcl(f"""quoin::read_lef examples/timing/cells.lef
        quoin::read_def examples/timing/pipeline.def
        puts [dict exists [{place} examples/timing/pipeline.sdc] wns]
        {CATCH.format(place + "greedy.sdc")}""")
    assert printed.startswith("1\nQUOIN BAD_INPUT\ngreedy.sdc:2:") and "memory" in printed


def test_the_rules_of_a_mixed_signal_chip_are_commands(tcl):
    write_chip()
    printed = tcl(f"""quoin::read_lef {CELLS} {PADS}
        quoin::read_design chip.v -die 800x700 -pad-offset 60
        quoin::set_pads {{d_pad0 q_pad7}} -together
        quoin::set_apart -first m0 -second m1 -min 80
        quoin::set_fixed m2 -x 250 -y 250 -outside-core
        puts [dict get [quoin::place -effort 1 -pad-pitch 50] legal]""")
    assert printed.split()[-1] in ("1", "true")
