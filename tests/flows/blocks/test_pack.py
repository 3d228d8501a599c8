import csv
import json
from itertools import combinations
from pathlib import Path

import pytest

CONSTRUCTIVE = ["a0", "a1", "mera", "pems", "segments"]
QUICK = ("--effort", 1)
SIZES = [(4, 2), (3, 5), (3, 5)]


def sizes_in(result):
    return [(block["width"], block["height"]) for block in result["blocks"]]


def assert_disjoint(blocks):
    for a, b in combinations(blocks, 2):
        apart = any(
            a[at] + a[size] <= b[at] or b[at] + b[size] <= a[at]
            for at, size in (("x", "width"), ("y", "height"))
        )
        assert apart or a.get("bin") != b.get("bin")


@pytest.mark.parametrize(
    "text",
    [
        "4 2\n3 5\n3 5",
        "# three\r\n3\r\n4\t2\r\n3 5\r\n\r\n3.0 5e0\r\n",
        "3\n10 10\n4 2\n3 5\n3 5\n",
        "3\n10 10\n1 4 2\n2 3 5\n3 3 5\n",
        "2\n10 -1\n1 4 2 1 1 0\n2 3 5 2 2 0\n",
        "a 4 2\nb 3 5\nc 3 5\n",
        "4,2\n3,5\n3,5\n",
        'Parts list\n\n"Name";"Height (mm)";"Width (mm)";Qty\n"a;b";2,0;4;1\nc;5;3;2\n;;;\n',
        "1 PROBLEM CLASS\n3 N. OF ITEMS\n1 1\n10 10 HBIN,WBIN\n2 4 H(I),W(I)\n5 3\n5 3\n",
        "1\n10 10 2\n3\n4 2\n3 5\n3 5\n",
        '{"Items": [{"Length": 4, "Height": 2}, {"Length": 3, "Height": 5, "Demand": 2}]}',
    ],
)
def test_every_list_format(quoin, text):
    assert sizes_in(quoin.result("pack", "-", "--no-rotate", stdin=text)) == SIZES


@pytest.mark.parametrize(
    "text, cause",
    [
        ("5\n4 2\n3 5\n", ":1: error: the count is 5, but 2 rows follow"),
        ("4 2\n3 -5\n", ":2: error: the height is -5"),
        ("4 2\n3\n", ":2: error: expected 2 values"),
        ("4 2 7\n3 5 1\n", "name them in a header"),
        ('w,h\n"1,200",5\n', "could be a fraction or thousands"),
        ("w,h\n1,5,2\n", "this row has 3 fields"),
        ("name,w,h\na,1,2\nTotal,1,2\n", ":3: error: this looks like a row of totals"),
        ("a 4 2\na 3 5\n", "already defined on line 1"),
    ],
)
def test_unclear_lists_are_refused(quoin, text, cause):
    assert cause in quoin.refusal("pack", "-", stdin=text)


def test_a_container_in_the_file_counts_only_when_asked_for(quoin):
    text = "3\n5 6\n4 2\n3 5\n3 5\n"
    assert quoin.result("pack", "-", stdin=text)["area"] == 40
    assert quoin.result("pack", "--bins", "-", stdin=text)["bin_count"] == 2
    assert quoin.result("pack", "-", "--strip", "file", stdin=text)["width"] == 5


@pytest.mark.parametrize("placer", ["auto", *CONSTRUCTIVE])
@pytest.mark.parametrize("goal", [(), ("--strip", 40), ("--bin", "30x30"), ("--bins", "25x25")])
def test_every_placer_meets_every_goal_on_any_threads(quoin, placer, goal):
    quoin("generate", "tiling", "--bin", "40x40", "--count", 40, "-o", "t.txt")
    arguments = ("pack", "t.txt", "--placer", placer, *goal, *QUICK)
    result = quoin.result(*arguments, "--threads", 2)
    assert result["density_percent"] > 60
    assert len(result["blocks"]) + len(result["unplaced"]) == 40
    assert bool(result["unplaced"]) == ("--bin" in goal)
    assert_disjoint(result["blocks"])
    assert quoin.result(*arguments, "--threads", 1)["blocks"] == result["blocks"]
    quoin("check", "t.txt", "result.json", *goal)


@pytest.mark.parametrize("placer", CONSTRUCTIVE)
def test_packers_go_around_fixed_blocks_and_refuse_ranges(quoin, placer):
    rules = '<fixed blocks="pll" x="300" y="300"/><blockage x="0" y="0" width="100" height="50"/>'
    Path("c.xml").write_text(f"<constraints>{rules}</constraints>")
    design = ("place", "examples/soc/soc.blocks", "--placer", placer, *QUICK, "--constraints")
    assert quoin.result(*design, "c.xml")["density_percent"] > 75
    assert quoin.result(*design, "c.xml", "--outline", "1500x1200")["legal"]
    line = quoin.refusal(*design, "examples/soc/soc.xml")
    assert f"soc.xml:4: error: the {placer} placer cannot honour this range rule" in line


def test_a_rectangle_that_fits_nowhere_is_named(quoin):
    text = "small 2 2\nhuge 30 40\n"
    assert "left over   1: huge" in quoin("pack", "-", "--bin", "9x9", stdin=text).stdout
    for goal in (("--strip", 9), ("--bins", "9x9"), ("--outline", "9x900")):
        assert "'huge'" in quoin.refusal("pack", "-", *goal, status=1, stdin=text)


def test_bins_keep_to_the_stock(quoin):
    stock = "2\n10 10 1\n5 5 9\n5\n9 9\n5 5\n5 5\n5 4\n1 1\n"
    bins = quoin.result("pack", "-", "--bins", *QUICK, stdin=stock)["bins"]
    assert [size["width"] for size in bins] == [10, 5, 5, 5]
    short = quoin.result(
        "pack", "-", "--bins", *QUICK, status=1, stdin=stock.replace("5 5 9", "5 5 1")
    )
    assert short["unplaced"]


def test_device_cuda_is_an_error_without_a_gpu_and_auto_is_not(quoin):
    arguments = ("pack", "-", "--placer", "pems", "--device")
    on_cpu = quoin.result(*arguments, "cpu", stdin="4 2\n3 5")["blocks"]
    assert quoin.result(*arguments, "auto", stdin="4 2\n3 5")["blocks"] == on_cpu
    if Path("/dev/nvidiactl").exists():
        pytest.skip("this machine has a GPU")
    assert "needs an NVIDIA GPU" in quoin.refusal(*arguments, "cuda", stdin="4 2\n3 5")


def test_exact_proves_both_ways(quoin):
    squares = quoin("generate", "squares", 7).stdout
    result = quoin.result("pack", "-", "--placer", "exact", "--all", stdin=squares)
    assert result["optimal"] and result["lower_bound"] == result["area"] == 154
    assert result["optimal_boxes"] == [{"width": 7, "height": 22}, {"width": 11, "height": 14}]
    arguments = ("pack", "-", "--placer", "exact", "--outline", "12x12")
    assert "proves" in quoin.refusal(*arguments, status=1, stdin=squares)
    assert quoin.result("pack", "-", stdin=squares)["optimal"]


STREAM = ("pack", "-", "--placer", "segments", "--strip", 20_000, "-o", "o.csv")


def test_a_streamed_list_comes_out_whole_and_legal(quoin):
    lines = quoin("generate", "random", "--count", 250_000).stdout
    assert "250000 blocks, streamed" in quoin(*STREAM, stdin=lines).stdout
    with open("o.csv") as file:
        rows = [
            {k: v if k in ("name", "orient") else int(v) for k, v in row.items()}
            for row in csv.DictReader(file)
        ]
    Path("o.json").write_text(json.dumps({"blocks": rows}))
    summary = quoin("check", "-", "o.json", "--strip", 20_000, stdin=lines).stdout
    assert float(summary.split("density")[1].split("%")[0]) >= 99


def test_a_bad_line_deep_in_a_stream_leaves_the_old_output(quoin):
    lines = quoin("generate", "random", "--count", 5_000_000).stdout
    Path("o.csv").write_text("old")
    line = quoin.refusal(*STREAM, stdin=lines + "12 x\n7 7\n")
    assert line.startswith("standard input:5000001: error: expected a width and a height")
    assert Path("o.csv").read_text() == "old"
    assert sorted(path.name for path in Path().iterdir()) == ["examples", "o.csv"]


def test_csv_names_stay_text(quoin):
    quoin("pack", "-", "-o", "o.csv", stdin='name,w,h\n"a,""b""",1,1\n=cmd(),1,1\n')
    with open("o.csv") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ['a,"b"', "'=cmd()"]


def test_candidates_run_from_densest_to_shortest(quoin):
    result = quoin.result("place", "examples/soc/soc.blocks", "--candidates", 3, "--effort", 3)
    files = [json.loads(Path(f"result-{number}.json").read_text()) for number in (1, 2, 3)]
    assert all(one["legal"] for one in files) and files[0]["blocks"] == result["blocks"]
    assert files[0]["area"] == min(one["area"] for one in files)
    assert files[2]["hpwl"] == min(one["hpwl"] for one in files)
    assert [one["hpwl"] for one in result["candidates"]] == [one["hpwl"] for one in files]


@pytest.mark.parametrize("placer", ["auto", "seminorm", "exact", *CONSTRUCTIVE])
@pytest.mark.parametrize("text", ["", "3 7\n", "0 5\n", "0 0\n2 2\n0 9\n", "1e9 1\n1e9 1\n"])
def test_degenerate_lists(quoin, placer, text):
    result = quoin.result("pack", "-", "--placer", placer, *QUICK, stdin=text)
    assert result["legal"] and len(result["blocks"]) == len(text.splitlines())


@pytest.mark.parametrize(
    "name, count", [("BKW1", 10), ("BKW1.json", 10), ("M1a", 100), ("c1p1.ins2D", 16)]
)
def test_public_formats(quoin, benchmarks, name, count):
    goal = ("--strip", "file") if name.endswith("2D") else ("--bins",)
    assert (
        len(quoin.result("pack", benchmarks / "rectangle-formats" / name, *goal, *QUICK)["blocks"])
        == count
    )


def test_an_instance_of_a_class(quoin, benchmarks):
    arguments = ("pack", benchmarks / "bin-classes/Class_01.2bp", "--bins", "--no-rotate", *QUICK)
    assert sizes_in(quoin.result(*arguments, "--instance", 1))[0] == (5, 9)
    assert len(quoin.result(*arguments, "--instance", 50)["blocks"]) == 100
    assert "the file has 50" in quoin.refusal(*arguments, "--instance", 51)


def test_restarts_reach_a_packing_of_another_shape(quoin):
    # Only a single row wastes nothing: no two sets of these widths have the same sum.
    Path("row.txt").write_text("".join(f"{2**n + 512} 2000\n" for n in range(7)))
    job = ("pack", "row.txt", "--placer", "seminorm", "--no-rotate", "--effort", 7)
    assert quoin.result(*job)["density_percent"] == 100
