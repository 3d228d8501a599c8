"""Hostile sizes are refused with their cause, in little memory."""

import gzip
import os
import resource
import signal
import subprocess
from pathlib import Path

import pytest

MIB = 1 << 20


@pytest.fixture
def refusal(quoin):
    def cap_memory():
        resource.setrlimit(resource.RLIMIT_AS, (400 * MIB, 400 * MIB))

    def run(*arguments):
        command = [quoin.program, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap_memory)
        assert done.returncode == 2, done.stderr
        return done.stderr.splitlines()[-1]

    return run


@pytest.mark.parametrize("name", ["a.yal", "a.blocks", "a.def", "a.txt"])
def test_a_gzip_bomb(refusal, name):
    Path(f"{name}.gz").write_bytes(gzip.compress(b"# \n" * MIB) * 1000)
    assert "expands more than the limit of 200 times" in refusal("info", f"{name}.gz")


def test_a_file_that_is_too_large(refusal):
    Path("a.def").touch()
    os.truncate("a.def", 3 << 30)
    assert refusal("info", "a.def") == "a.def: error: holds more than the limit of 2 GiB of text"


def test_an_endless_line(refusal):
    Path("a.blocks").write_text("a 1 2\n" + "b " * 9 * MIB)
    assert refusal("info", "a.blocks").startswith("a.blocks:2: error: this line is longer than")
    assert "line is longer than the limit of 16 MiB" in refusal("pack", "/dev/zero")


@pytest.mark.parametrize(
    "name, text, cause",
    [
        ("a.nets", "NumNets : 2000000000\nNumPins : 2000000000\n", "says 2000000000"),
        ("a.nets", "NetDegree : 2000000000\na\n", "should have 2000000000 pins"),
        ("a.blocks", "NumBlocks : 2000000000\na 1 1\n", "says 2000000000"),
        ("a.blocks", "a hardrectilinear 2000000000 (0, 0)\n", "2000000000 corners"),
        ("a.txt", "2000000000\n1 2\n", "the count is 2000000000"),
        ("a.2bp", "1\n2000000000\n1 1\n9 9\n1 2\n", "cut off"),
        ("a.csv", "w,h,count\n1,2,2000000000\n", "limit of 50000000 rectangles"),
        ("a.csv", "w,h,count\n1,2,49000000\n", "a.csv: error: there is not enough memory"),
        ("a.def", "COMPONENTS 2000000000 ;\n- a b ;", "cut off"),
        ("a.json", '{"Items": ' + "[" * 100_000, "nested more than 64 deep"),
        ("a.txt", "1000000001 1\n", "beyond the limit of 1000000000"),
        ("a.txt", "1e9 1e9\n1 1\n", "more area than the limit"),
    ],
    ids=lambda value: value[:30],
)
def test_claims_allocate_nothing(refusal, name, text, cause):
    Path("a.blocks").write_text("a 1 1\n")
    Path(name).write_text(text)
    assert cause in refusal("info", name.replace(".nets", ".blocks"))


@pytest.mark.parametrize("option", ["--halo", "--min-channel"])
def test_margins_count_towards_the_area(refusal, option):
    assert "beyond the limit" in refusal("place", "examples/filter.yal", option, "1e9")


def test_a_small_netlist_cannot_ask_for_much(refusal):
    job = ("info", "a.v", "--lef", "examples/timing/cells.lef")
    ports = ", ".join(f"input [999999:0] p{number}" for number in range(40))
    Path("a.v").write_text(f"module t ({ports}); inv i (); endmodule")
    assert "a.v:1: error: the netlist has over" in refusal(*job)
    for level in range(30):
        Path(f"{level}.v").write_text(f'`include "{level + 1}.v"\n`include "./{level + 1}.v"\n')
    Path("30.v").write_text(";")
    Path("a.v").write_text('`include "0.v"')
    assert "includes and macros multiply the text" in refusal(*job)


def test_a_hangup_leaves_no_temporary_file(quoin):
    """Many outputs are staged before the first replaces its target."""
    outputs = [f"--output=o{number}.json" for number in range(500)]
    with subprocess.Popen([quoin.program, "convert", "examples/filter.yal", *outputs]) as process:
        while process.poll() is None and not list(Path().glob(".quoin-*")):
            pass
        process.send_signal(signal.SIGHUP)
    assert list(Path().glob(".quoin-*")) == []


def test_deep_xml(refusal):
    Path("a.xml").write_text(
        "<constraints>"
        + "<cluster blocks='*'>" * 300_000
        + "</cluster>" * 300_000
        + "</constraints>"
    )
    assert "cannot be inside" in refusal("info", "examples/filter.yal", "--constraints", "a.xml")


TIMING = ("info", "examples/timing/pipeline.def", "--lef=examples/timing/cells.lef")


@pytest.mark.parametrize(
    "script, cause",
    [
        ("set s x; while 1 {catch {append s $s}}", "took over 512 MiB of memory"),
        ("while 1 {lappend all [string repeat x 100000]}", "took over 512 MiB of memory"),
        ("lrepeat 100000000 a", "took over 512 MiB of memory"),
        ("proc again {} {again}; again", "too many nested evaluations"),
        ("eval [string repeat {[} 900000]", "nested over 1000 deep"),
        pytest.param("set a " + "[" * 900_000, "nested over 1000 deep", id="brackets"),
    ],
)
def test_a_runaway_sdc_is_stopped(quoin, script, cause):
    Path("a.sdc").write_text(f"set period 1\n{script}\n")
    line = quoin.refusal(*TIMING, "--lib=examples/timing/cells.lib", "--sdc=a.sdc")
    assert line.startswith("a.sdc:2: error: ") and cause in line


@pytest.mark.parametrize(
    "text",
    [
        "library (a) {" + "cell (inv) {" * 300_000,
        'library (a) { cell (inv) { pin (y) { function : "' + "(" * 300_000 + '"; }',
        "library (a) { type (t) { bit_from : 0; bit_to : 2000000000; }"
        " cell (ram) { bus (d) { bus_type : t; } } }",
    ],
    ids=["groups", "brackets", "bus"],
)
def test_a_hostile_liberty_file(refusal, text):
    Path("a.lib").write_text(text)
    line = refusal(*TIMING, "--lib=a.lib", "--sdc=examples/timing/pipeline.sdc")
    assert line.startswith("a.lib:1: error: ") and "memory" not in line


@pytest.mark.parametrize(
    "body",
    [
        "assign a = " + "{" * 300_000,
        "assign a = {2000000000{b}};",
        "assign a = 2000000000'b0;",
        "inv i [2000000000:0] ();",
        "".join(f"wire [1000000:0] w{n};" for n in range(3000)),
        "`define A0 x\n"
        + "".join(f"`define A{n + 1} `A{n},`A{n}\n" for n in range(50))
        + "assign a = {`A50};",
    ],
    ids=["braces", "copies", "constant", "instances", "wires", "macros"],
)
def test_a_hostile_netlist(refusal, body):
    Path("a.v").write_text(f"module m; wire a, b; {body} endmodule")
    assert refusal("info", "a.v", "--lef=examples/timing/cells.lef").startswith("a.v:")
