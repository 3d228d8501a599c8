import json
import shutil
import subprocess
from pathlib import Path

import pytest

SOC = "examples/soc/soc.blocks"
CHIP = ("examples/chip/chip.def", "--lef=examples/chip/tech.lef", "--lef=examples/chip/cells.lef")


@pytest.fixture
def mpi(quoin, local_mpi):
    """Runs one rank in each of `folders`. `others` are the arguments of all but the first."""

    def run(*arguments, folders=(".", "."), others=None, status=0, stdin=""):
        command = ["mpirun"]
        for rank, folder in enumerate(folders):
            words = others if rank > 0 and others else arguments
            command += [":"] * (rank > 0) + ["-n", 1, "-wdir", Path(folder).resolve()]
            command += [quoin.program.with_name("quoin-mpi"), *words]
        done = subprocess.run(
            list(map(str, command)), capture_output=True, text=True, input=stdin, timeout=300
        )
        assert done.returncode == status, done.stderr
        return done

    return run


def timeless(path):
    return {**json.loads(Path(path).read_text()), "seconds": 0, "options": None}


def test_searches_keep_the_best_of_their_seeds(quoin):
    common = ("place", SOC, "--whitespace", 20, "--effort", 1)
    each = [quoin.result(*common, "--seed", seed) for seed in (4, 5, 6)]
    best = quoin.result(*common, "--seed", 4, "--searches", 3)
    winner = min(each, key=lambda result: result["hpwl"])
    assert (best["blocks"], best["seed"]) == (winner["blocks"], winner["seed"])
    assert best["evaluations"] == sum(result["evaluations"] for result in each)


@pytest.mark.parametrize(
    "job, searches",
    [
        (("place", SOC, "--constraints", "examples/soc/soc.xml"), None),
        (("place", SOC, "--candidates", 2), 5),
        (("place", "examples/filter.yal"), 1),
        (("place", *CHIP), None),
        (("pack", "-", "--bins", "900x900"), None),
    ],
)
def test_two_ranks_agree_with_one_process(quoin, mpi, job, searches):
    text = quoin("generate", "random", 40).stdout if "-" in job else ""
    job = (*job, "--effort", 1)
    quoin(*job, "--searches", searches or 2, "-o", "one.json", "-o", "one.html", stdin=text)
    asked = ("--searches", searches) if searches else ()
    done = mpi(*job, *asked, "-o", "two.json", "-o", "two.html", stdin=text)
    assert timeless("one.json") == timeless("two.json")
    assert Path("one.html").read_text() == Path("two.html").read_text()
    assert done.stdout.count("result  ") == 1


@pytest.mark.parametrize("shape", [("--strip", 4000), ()], ids=["streamed", "in memory"])
def test_ranks_share_bands(quoin, mpi, shape):
    quoin("generate", "random", 400_000, "--max-side", 40, "-o", "many.txt")
    job = ("pack", "many.txt", "--placer", "segments", *shape)
    quoin(*job, "-o", "one.csv")
    mpi(*job, "-o", "three.csv", folders=(".", "examples", "examples"))
    assert Path("one.csv").read_bytes() == Path("three.csv").read_bytes()


@pytest.mark.parametrize(
    "change, message",
    [
        ("missing", f"{SOC}: error: cannot open it: No such file or directory (on rank 1)"),
        ("altered", "quoin: error: rank 1 read other input than rank 0"),
    ],
)
def test_bad_input_on_one_rank_ends_the_job_with_one_message(mpi, change, message):
    shutil.copytree("examples", "there/examples")
    theirs = Path("there", SOC)
    theirs.unlink() if change == "missing" else theirs.write_text(theirs.read_text() + "x 1 1\n")
    done = mpi("place", SOC, "--time", 1000, "-o", "o.def", folders=(".", "there"), status=2)
    assert done.stderr.splitlines() == [message]
    assert not Path("o.def").exists()


@pytest.mark.parametrize(
    "arguments, others, status, cause",
    [
        (("place", "missing.yal"), None, 2, "cannot open it"),
        (("place", SOC, "--frobnicate"), None, 2, "--frobnicate"),
        (("place", SOC), ("place", "missing.yal"), 2, "rank 1 was given other arguments"),
        (("place", SOC, "--time", 1000, "-o", "no/o.def"), None, 2, "cannot write it"),
        (("place", SOC, "--outline", "9x9"), None, 1, "does not fit in the outline"),
        (("pack", "examples/soc/soc.xml", "--placer", "segments"), None, 2, "soc.xml:"),
        (("info", SOC), None, 2, "only place, pack and explore"),
    ],
)
def test_every_refusal_is_one_line(mpi, arguments, others, status, cause):
    (line,) = mpi(*arguments, others=others, status=status).stderr.splitlines()
    assert cause in line
