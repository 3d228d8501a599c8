"""What the timer expects of the flow's buffers, on cells whose places are given."""

from pathlib import Path

import pytest

from tests.support.small_chips import edit

LIB = "examples/timing/cells.lib"


@pytest.fixture
def delay(quoin):
    """From a flip-flop to the furthest of `sinks` others, which are `distance` microns away."""

    def measure(sinks=1, distance=10):
        cells = "".join(f"- s{n} flop + PLACED ( {distance}000 0 ) N ;\n" for n in range(sinks))
        data, clock = ("".join(f"( s{n} {pin} ) " for n in range(sinks)) for pin in ("d", "clk"))
        Path("a.def").write_text(f"""DESIGN a ; UNITS DISTANCE MICRONS 1000 ;
            DIEAREA ( 0 0 ) ( 50000000 200000 ) ;
            COMPONENTS {sinks + 1} ; - r flop + PLACED ( 0 0 ) N ; {cells} END COMPONENTS
            PINS 1 ; - clk + NET clk + DIRECTION INPUT ; END PINS
            NETS 2 ; - clk ( PIN clk ) ( r clk ) {clock} ; - q ( r q ) {data} ; END NETS
            END DESIGN""")
        Path("a.sdc").write_text("create_clock -period 1 clk")
        job = ("a.def", "a.def", "--lef=examples/timing/cells.lef", f"--lib={LIB}", "--sdc=a.sdc")
        (path, *_) = quoin.result("check", *job, "--wire-rc=4,0.1")["worst_paths"]
        arrival = path["stages"][-1]["arrival"]
        assert path["required"] == pytest.approx(arrival + path["slack"], abs=1e-3)
        return arrival

    return measure


def test_a_fanout_costs_its_logarithm(delay):
    few, more, most = (delay(sinks) for sinks in (64, 256, 1024))
    assert 0 < most - more == pytest.approx(more - few, rel=0.1)


def test_a_long_wire_costs_its_length_and_not_the_square(delay):
    near, far, furthest = (delay(distance=microns) for microns in (10_000, 20_000, 30_000))
    assert 0 < furthest - far == pytest.approx(far - near, rel=0.1)


def test_a_limit_that_no_buffer_can_meet_is_passed_over(delay):
    free = delay()
    edit(LIB, "pin (q) {", "pin (q) { max_capacitance : 6.4e-14;")
    assert delay() == free


def test_ranges_of_ports_match_as_in_opensta(quoin, openroad):
    Path("a.v").write_text(
        "module t (d, dd, u); input [7:0] d; input [3:0] dd; input [0:3] u;\n"
        "flop f (.d(d[0]), .clk(u[0])); endmodule\n"
    )
    patterns = ["d[3:1]", "d[1:3]", "d*[1:0]", "u[2:1]", "d[2:2]", "?[1:0]", "e[1:0]"]
    found = openroad(f"""read_lef examples/timing/cells.lef; read_liberty {LIB}
        read_verilog a.v; link_design t
        foreach pattern {{{" ".join(patterns)}}} {{
          puts "= [llength [get_ports -quiet [list $pattern]]]"
        }}""")
    checks = "create_clock -period 1 {u[0]}\n"
    for pattern, (count,) in zip(patterns, found, strict=True):
        ports = f"[llength [get_ports -quiet {{{pattern}}}]]"
        checks += f"if {{{ports} != {count}}} {{error {{{pattern}}}}}\n"
    Path("a.sdc").write_text(checks)
    quoin("info", "a.v", "--lef=examples/timing/cells.lef", f"--lib={LIB}", "--sdc=a.sdc")
