"""Whatever happens, earlier outputs stay whole; and in every format a name stays a name."""

import csv
import os
import re
import resource
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

SOC = ("examples/soc/soc.blocks", "--effort", "1")
NAMES = [
    "</text><b>&amp;", 'say "hi", twice', "[exit 3]$x", "{", "back\\", "=1+1", "#1", ";", "-", "(",
    "*", "END", "µ\ufffe😀", "a\tb",
]  # fmt: skip


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def test_a_full_disk_changes_none_of_the_outputs(quoin):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))  # room for the first file only

    for name in ("o.pl", "o.html"):
        Path(name).write_text("old")
    before = files()
    command = [quoin.program, "place", *SOC, "-o", "o.pl", "-o", "o.html"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=fill_disk)
    assert (done.returncode, done.stderr) == (2, "o.html: error: cannot write it: File too large\n")
    assert files() == before


def test_a_summary_that_cannot_be_printed_is_an_error(quoin):
    with open("/dev/full", "w") as full:
        done = subprocess.run([quoin.program, "info", SOC[0]], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2 and b"cannot write to standard output" in done.stderr


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_in_mid_write(quoin, number):
    Path("o.csv").write_text("old")
    command = [quoin.program, "pack", "-", "--placer", "segments", "--strip", "99", "-o", "o.csv"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        # Once the pipe has taken more than one round of bands, the first have been written.
        process.stdin.write(b"10 20\n30 15\n" * 900_000)
        process.stdin.flush()
        written = Path(f"/proc/{process.pid}/fd").iterdir()
        assert any(file.is_file() and file.stat().st_size > 1e6 for file in written)
        process.send_signal(number)
        subprocess.run(["yes", "10 20"], stdout=process.stdin, stderr=subprocess.DEVNULL)
    assert process.returncode != 0
    assert {name: text for name, text in files().items() if ".tmp" not in name} == {"o.csv": b"old"}


@pytest.mark.parametrize(
    "output",
    ["missing/o.def", "folder.def", "/proc/o.def", "x" * 300 + ".def", "loop.def", "o.def"],
    ids=lambda name: name[:20],
)
def test_an_unwritable_path_is_refused_before_the_search(quoin, output):
    os.symlink("loop.def", "loop.def")
    for folder in ("folder.def", "o-2.lef"):
        Path(folder).mkdir()
    # A search would outlast the tests.
    line = quoin.refusal("place", SOC[0], "--time", 1e6, "--candidates", 2, "-o", output)
    assert "cannot write it" in line and files() == {}


def test_a_floorplan_too_large_for_def_is_refused_before_the_search(quoin):
    text = "".join(f"{20_000_000 + n} 9000001\n" for n in range(99))
    assert "32 bits" in quoin.refusal("pack", "-", "--time", 1e6, "-o", "o.def", stdin=text)


def test_a_link_and_permissions_are_kept(quoin):
    Path("real.pl").touch(0o600)
    os.symlink("real.pl", "o.pl")
    quoin("place", *SOC, "-o", "o.pl")
    assert Path("o.pl").is_symlink() and Path("real.pl").stat().st_mode & 0o777 == 0o600
    assert "cpu0" in Path("real.pl").read_text()


@pytest.fixture
def odd(quoin):
    """A list of oddly named blocks, in a file whose own name is not UTF-8."""
    path = os.fsdecode(b"odd\xb5.csv")
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["name", "w", "h"], *([name, 50, 30] for name in NAMES)])
    return path, "--no-rotate", "--quiet"


@pytest.mark.parametrize("extension", ["json", "def", "pl"])
def test_odd_names_come_back_from_a_placement(quoin, odd, extension):
    packed = quoin.result("pack", *odd, "-o", f"p.{extension}")
    assert [block["name"] for block in packed["blocks"]] == NAMES
    assert quoin.result("check", *odd, f"p.{extension}")["blocks"] == packed["blocks"]


def test_odd_names_stay_text(quoin, odd):
    outputs = [f"-oo.{extension}" for extension in ("svg", "csv", "tcl", "xml", "cfg")]
    packed = quoin.result("pack", *odd, *outputs)
    shown = "".join(ElementTree.parse("o.svg").getroot().itertext())
    assert all(name in shown for name in NAMES[:-2]) and "odd\ufffd" in shown
    with open("o.csv", newline="", encoding="utf-8") as file:
        cells = [row["name"] for row in csv.DictReader(file)]
    assert cells == ["'" * (name[0] in "=-") + name for name in NAMES]
    assert all(len(line.split()) == 4 for line in Path("o.cfg").read_text().splitlines())
    assert quoin.result("pack", *odd, "--constraints", "o.xml")["blocks"] == packed["blocks"]

    script = (
        "proc place_macro {_ name args} {puts $name}\nproc create_blockage args {}\nsource o.tcl"
    )
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    printed = subprocess.check_output(["tclsh"], input=script, text=True, env=environment)
    # Names are as the DEF has them, where a backslash protects what DEF would act on.
    as_in_def = [re.sub(r"\\(.)", r"\1", name) for name in printed.splitlines()]
    assert as_in_def == [re.sub(r"\s", "_", name) for name in NAMES]


def test_an_error_stays_on_one_line(quoin):
    text = 'name,w,h\n"two\nlines",9,9\n'
    assert "'two?lines'" in quoin.refusal("pack", "-", "--strip", 1, stdin=text, status=1)


def test_names_that_a_format_would_confuse_are_refused(quoin):
    text = "name,w,h\na b,1,2\na_b,3,4\n"
    assert "two blocks would be 'a_b'" in quoin.refusal("pack", "-", "-o", "o.def", stdin=text)


def test_an_input_that_another_kind_of_output_replaces_is_kept(quoin):
    rules = '<constraints><boundary blocks="delay" side="left"/></constraints>'
    Path("r.xml").write_text(rules)
    Path("link.xml").symlink_to("r.xml")
    job = ("place", "examples/filter.yal", "--effort", 1, "--constraints", "r.xml", "-o")
    assert "r.xml: warning: an output replaces this input" in quoin(*job, "./r.xml").stderr
    assert Path("r.xml~").read_text() == rules and "<fixed" in Path("r.xml").read_text()
    quoin(*job, "r.xml")
    assert Path("r.xml~1").read_text() == rules
    assert "kept as link.xml~" in quoin(*job, "link.xml").stderr


def test_a_derived_name_keeps_any_input_that_it_lands_on(quoin):
    quoin("place", "examples/filter.yal", "--effort", 1, "-o", "a.def")
    lef = Path("a.lef").read_text()
    job = ("legalize", "examples/filter.yal", "a.def", "--lef", "a.lef", "-o", "a.def")
    assert quoin(*job).stderr.splitlines() == [
        "a.lef: warning: an output replaces this input, which is kept as a.lef~"
    ]
    assert Path("a.lef~").read_text() == lef and not Path("a.def~").exists()


@pytest.mark.parametrize(
    "outputs",
    [
        ("-o", "a.tcl", "--export", "innovus=./a.tcl"),
        ("-o", "a.json", "-o", "a-2.json", "--candidates", 2),
        ("-o", "a.def", "--export", "innovus=a.lef"),
    ],
)
def test_two_outputs_to_one_path_are_refused_before_the_search(quoin, outputs):
    refusal = quoin.refusal("place", "examples/filter.yal", "--time", 1000, *outputs)
    assert "two outputs would be written to this file" in refusal


def test_figures_of_a_run_that_is_cut_off_are_marked(quoin):
    job = ("place", "examples/timing/pipeline.def", "--lef", "examples/timing/cells.lef")
    result = quoin.result(*job, "--time", 0.001, "--strict", status=1)
    assert result["unfinished"] and result["warnings"][0]["kind"] == "unfinished"
    assert "unfinished" not in quoin.result(*job, "--effort", 1)
