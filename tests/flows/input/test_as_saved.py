"""Each reader gives the same result for a file however people save it."""

import gzip
import re
from pathlib import Path

import pytest

SOC = ("convert", "examples/soc/soc.blocks", "--constraints", "examples/soc/soc.xml")
ROWS = ("convert", "examples/rows/rows.aux")
LEFS = ("--lef=examples/chip/tech.lef", "--lef=examples/chip/cells.lef")
CHIP = ("convert", "examples/chip/chip.def", *LEFS)
TIMING = "examples/timing"
TIMED = ("convert", f"{TIMING}/pipeline.def", f"--lef={TIMING}/cells.lef", "--export=slacks=o.csv")
TIMED += (f"--lib={TIMING}/cells.lib", f"--sdc={TIMING}/pipeline.sdc")
NETLIST = ("convert", "examples/netlist/styles.v", f"--lef={TIMING}/cells.lef", "--die=200x200")
JOBS = {
    "examples/netlist/styles.v": NETLIST,
    **{f"{TIMING}/{name}": TIMED for name in ("cells.lib", "pipeline.sdc")},
    "examples/filter.yal": ("convert", "examples/filter.yal"),
    **{f"examples/soc/soc.{end}": SOC for end in ("blocks", "nets", "pl", "wts", "xml")},
    **{f"examples/rows/rows.{end}": ROWS for end in ("aux", "nodes", "nets", "pl", "scl")},
    **{f"examples/chip/{name}": CHIP for name in ("chip.def", "tech.lef", "cells.lef")},
    **{
        f"examples/lists/{name}": ("convert", f"examples/lists/{name}")
        for name in ("parts.csv", "strip.txt", "bins.2bp", "stock.json")
    },
    **{f"p.{end}": ("check", "examples/filter.yal", f"p.{end}") for end in ("pl", "def", "json")},
}
KEYWORDS = r"""(?x) (?<![\w\[]) (?<!\w/)
    (Num\w+|NetDegree|UCLA|UCSC|hardrectilinear|softrectangular|terminal
    |CoreRow|Coordinate|Height(?!")|Site\w+|SubrowOrigin|End|FIXED|PLACED|COMPONENTS|NETS|PINS
    |DESIGN|END
    |DIEAREA|ROW|TRACKS|MACRO|SIZE|BY|CLASS|BLOCK|SYMMETRY|PORT|RECT|LAYER|MODULE|TYPE|PARENT|IOLIST
    |NETWORK|DIMENSIONS|LEFT|constraints|boundary|fixed|side(?==)|count) (?![\w/\\])"""
WHOLE_NUMBER = r"""(?<=[\s(,"])\d+(?=[\s),;"])"""


def with_latin_1_comment(text, suffix):
    comments = {".xml": "<!-- µm -->", ".json": ""}
    comment = "/* µm */" if suffix in (".yal", ".v", ".lib") else comments.get(suffix, "# µm")
    return f"{text}\n{comment}\n".encode("latin-1")


def with_numbers(spell):
    return lambda text, _: re.sub(WHOLE_NUMBER, lambda n: spell(int(n[0])), text).encode()


VARIANTS = {
    "a byte-order mark": lambda text, _: text.encode("utf-8-sig"),
    "UTF-16": lambda text, _: text.encode("utf-16"),
    "UTF-32": lambda text, _: text.encode("utf-32"),
    "a Latin-1 comment": with_latin_1_comment,
    "CRLF": lambda text, _: text.replace("\n", "\r\n").encode(),
    "CR": lambda text, _: text.replace("\n", "\r").encode(),
    "tabs": lambda text, _: text.replace(" ", "\t").encode(),
    "blank lines": lambda text, _: ("\n" + text.replace("\n", " \n\n")).encode(),
    "no final newline": lambda text, _: text.rstrip().encode(),
    "keyword case": lambda text, _: re.sub(KEYWORDS, lambda k: k[0].swapcase(), text).encode(),
    "12.0": with_numbers(lambda number: f"{number}.0"),
    "1e3": with_numbers(lambda number: f"{number / 10}e1"),
    "gzip": lambda text, _: gzip.compress(text.encode()),
}

# Verilog has no such numbers in a range.
NOT_ALLOWED = {".v": ("12.0", "1e3")}


@pytest.mark.parametrize("name", JOBS)
def test_every_variant_reads_alike(quoin, name):
    def read():
        # The page shows all that was read. Its rules have line numbers, which blank lines move.
        warnings = quoin(*JOBS[name], "-o", "o.html").stderr
        page = re.sub(r'"origin":"[^"]*"', "", Path("o.html").read_text())
        return page, warnings, [slacks.read_text() for slacks in Path().glob("o.csv")]

    path = Path(name)
    if not path.exists():
        quoin("place", "examples/filter.yal", "--effort", 1, "-o", path)
    text, expected = path.read_text(), read()
    differing = []
    for variant, save in VARIANTS.items():
        if variant in NOT_ALLOWED.get(path.suffix, ()):
            continue
        path.write_bytes(save(text, path.suffix))
        differing += [variant] * (read() != expected)
    assert differing == []


@pytest.mark.parametrize(
    "text",
    [
        "Order 12\n\nwidth;height\n1,5;2\n2,5;3,25\n",
        'sep=,\n"Width","Height"\n"1,5",2\n"2,5","3,25"\n',
        "1,5;2\n2,5;3,25\n",
        "1,5\t2\n2,5\t3,25\n",
        "1.5, 2\n2.5 ,3.25\n",
    ],
)
def test_decimal_commas(quoin, text):
    blocks = quoin.result("pack", "-", "--no-rotate", stdin=text)["blocks"]
    assert [(block["width"], block["height"]) for block in blocks] == [(1.5, 2), (2.5, 3.25)]


@pytest.mark.parametrize(
    "encoding, cause", [("cp1251", "a.csv:2: error: the name"), ("utf-16-le", "no byte-order mark")]
)
def test_no_encoding_is_guessed(quoin, encoding, cause):
    Path("a.csv").write_bytes("name,w,h\nдверь,1,2\n".encode(encoding))
    assert cause in quoin.refusal("info", "a.csv")


def test_a_constraint_file_may_declare_latin_1(quoin):
    Path("a.csv").write_text("name,w,h\nTür,1,2\n")
    rule = "<constraints><fixed blocks='Tür' x='3' y='4'/></constraints>"
    Path("a.xml").write_text(f"<?xml version='1.0' encoding='ISO-8859-1'?>{rule}", "latin-1")
    assert quoin.result("pack", "a.csv", "--constraints=a.xml")["blocks"][0]["x"] == 3


def test_a_header_with_no_rows_is_reported(quoin):
    assert "there are no rectangles" in quoin("pack", "-", stdin="width,height\n").stderr


def test_a_pipe_whose_decimals_need_a_finer_grid(quoin):
    rules = '<constraints><fixed blocks="tap0" x="0.25" y="0"/></constraints>'
    job = ("place", "examples/filter.yal", "--constraints", "/dev/stdin", "--effort", 1)
    assert 0.25 in [block["x"] for block in quoin.result(*job, stdin=rules)["blocks"]]


def test_exponents_in_the_size_of_bins(quoin):
    assert quoin.result("pack", "--bins", "1e2x1e2", "-", stdin="60 60\n" * 2)["bin_count"] == 2


def test_companions_in_capitals(quoin):
    for path in Path("examples/soc").iterdir():
        path.rename(path.name.upper())
    assert "49 nets" in quoin("info", "SOC.BLOCKS").stdout


@pytest.mark.parametrize(
    "name, old, new, status, message",
    [
        (
            "soc/soc.blocks",
            "NumTerminals : 21",
            "NumTerminals : 20",
            0,
            "says 20, but the file has",
        ),
        ("soc/soc.nets", "NumNets : 49", "NumNets : 50", 2, "says 50, but the file has 49"),
        ("rows/rows.nodes", "NumNodes : 9", "NumNodes : 8", 0, "says 8, but the file has 9"),
        ("rows/rows.scl", "NumRows : 4", "NumRows : 5", 2, "says 5, but the file has 4"),
        ("rows/rows.scl", "Coordinate : 10", "Coordinate 10", 0, "line is not understood"),
        ("rows/rows.pl", "out 80 30", "out 80,5 30", 2, "write decimals with a point"),
        ("chip/chip.def", "\nPINS 6", "\nPINS 7", 0, "says 7, but the section has 6"),
        ("chip/chip.def", "1000 1000 ;", "1000 1000", 2, "the one before has no ';'"),
        ("chip/chip.def", "( 128000 120000 )", "( 128000.5 120000 )", 0, "is rounded"),
        (
            "chip/chip.def",
            "( 128000 120000 )",
            "( 128000 0 ) ( 0 120000 )",
            2,
            "neither horizontal",
        ),
        ("chip/chip.def", "TRACKS X", "TRACKS Z", 2, "takes X or Y"),
        ("chip/cells.lef", "CLASS BLOCK", "CLASS BLOK", 2, "did you mean 'BLOCK'?"),
        ("lists/parts.csv", "count", "number", 0, "the column 'number' is not used"),
        ("lists/parts.csv", "72,56,2", '72,56,"2', 2, "this quote is never closed"),
        ("lists/strip.txt", "12 7", "1,200 7", 2, "could be a fraction or thousands"),
        ("lists/stock.json", '"Demand": 4', '"Demand": 4.5', 2, "needs a whole number"),
    ],
)
def test_what_is_doubtful_is_never_passed_over(quoin, name, old, new, status, message):
    path = Path("examples", name)
    path.write_text(path.read_text().replace(old, new, 1))
    (line,) = quoin(*JOBS[str(path)], "-o", "o.svg", status=status).stderr.splitlines()
    assert line.startswith(f"{path}:") and message in line
