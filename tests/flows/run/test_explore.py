"""quoin explore, with made-up flows."""

import json
import math
import signal
import subprocess
import time
from pathlib import Path

import pytest

from tests.support.small_chips import FILES, logic, write_chip

JOB = ("explore", *FILES, "--effort", 1, "--candidates", 3)
# It and its two children each note their number. One of those leaves the session.
HANG = """sleep 600 & echo $! >>"$notes/pids"; trap '' TERM
setsid sleep 600 & echo $! >>"$notes/pids"
echo $$ >>"$notes/pids"; wait"""


@pytest.fixture(autouse=True)
def chip(quoin):
    cells, nets = logic(["a", "b", "c"])
    write_chip(["a ram", "b ram", "c ram", *cells], more=nets)


def flow(*bodies, name="flow.sh"):
    """A script that does one of these for each candidate, and notes that it ran."""
    cases = "".join(f"{number}) {body};;\n" for number, body in enumerate(bodies, 1))
    head = '#!/bin/sh\nnotes=$(dirname "$0")\necho $QUOIN_CANDIDATE >>"$notes/runs"\n'
    Path(name).write_text(f"{head}case $QUOIN_CANDIDATE in\n{cases}esac\n")
    Path(name).chmod(0o755)
    return ("--", f"./{name}")


def prints(**figures):
    return f"echo '{{\"routed\": 0}}'; echo '{json.dumps(figures)}'; echo '{{ done'"


def lines_of(name):
    return Path(name).read_text().split() if Path(name).exists() else []


def wait_for(condition):
    end = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.02)


def nothing_is_left():
    return len(lines_of("pids")) == 3 and not any(
        Path("/proc", pid).exists() for pid in lines_of("pids")
    )


def candidate(number, folder="best.explore"):
    (path,) = Path(folder).glob(f"{number}-*/candidate.tcl")
    return path.read_text()


def test_the_best_that_meets_the_requirements_is_kept_whatever_the_paths(quoin):
    check = '[ "$PWD" = "$QUOIN_FOLDER" -a -s "$QUOIN_TCL" -a -s "$QUOIN_DEF" '
    check += '-a "$1" = "a \'b\' $c" ] || exit 1; '
    bodies = [prints(routed=1, overflow=2), prints(routed=5, overflow=0.0, tns=-2)]
    bodies += [check.replace("$c", "\\$c") + prints(routed=5, overflow=0, tns=-1)]
    odd = 'it\'s "[my]" $dir'
    Path(odd).mkdir()
    ranking = ("--minimize", "routed", "--maximize", "tns", "--require", "overflow=0", "--jobs", 2)
    command = (*flow(*bodies, name=f"{odd}/run flow.sh"), "a 'b' $c")
    done = quoin(*JOB, *ranking, "-o", f"{odd}/best.tcl", *command)
    texts = [candidate(number, f"{odd}/best.explore") for number in (1, 2, 3)]
    assert len(set(texts)) == 3 and Path(odd, "best.tcl").read_text() == texts[2]
    assert "candidate 3 of 3: routed 5, tns -1" in done.stderr
    assert '"3, best"' in Path(odd, "best.explore/index.html").read_text()


def test_figures_may_be_infinite_as_python_writes_them(quoin):
    others = {"hold": math.inf, "skew": -math.inf, "note": "no NaN"}
    command = flow(prints(routed=math.nan), prints(routed=7, **others), prints(routed=9))
    done = quoin(*JOB, "--minimize", "routed", "-o", "best.tcl", *command)
    assert Path("best.tcl").read_text() == candidate(2) and "NaN" in done.stdout


def test_a_run_that_fails_or_hangs_loses_only_its_candidate(quoin):
    command = flow(prints(routed=1) + "; exit 3", HANG, prints(routed=9))
    done = quoin(
        *JOB, "--minimize", "routed", "--timeout", 1, "--jobs", 3, "-o", "best.tcl", *command
    )
    assert "failed with status 3" in done.stdout and "timed out after 1 s" in done.stdout
    assert Path("best.tcl").read_text() == candidate(3) and nothing_is_left()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=["interrupt", "kill"])
def test_an_exploration_that_is_cut_off_leaves_no_process_and_resumes(quoin, ending):
    second = f'if [ ! -e "$notes/pids" ]; then {HANG}; fi; {prints(routed=1)}'
    job = (
        *JOB,
        "--minimize",
        "routed",
        "-o",
        "best.tcl",
        *flow(prints(routed=2), second, "exit 1"),
    )
    with subprocess.Popen([quoin.program, *map(str, job)]) as process:
        wait_for(lambda: len(lines_of("pids")) == 3)
        process.send_signal(ending)
    wait_for(nothing_is_left)
    assert process.returncode != 0 and not Path("best.tcl").exists()
    quoin(*job)
    assert lines_of("runs") == ["1", "2", "2", "3"] and Path("best.tcl").read_text() == candidate(2)
    quoin(*job)
    assert lines_of("runs")[4:] == ["3"]


def test_with_no_winner_nothing_is_replaced(quoin):
    Path("best.tcl").write_text("old")
    command = flow("echo hello", prints(routed="many"), prints(other=1))
    done = quoin(*JOB, "--minimize", "routed", "-o", "best.tcl", *command, status=1)
    for reason in ("printed no line of JSON", "routed is no number", "reports no 'routed'"):
        assert reason in done.stdout
    assert Path("best.tcl").read_text() == "old"
    assert "no such program" in quoin.refusal(*JOB, "--", "./missing.sh")
    assert "after --" in quoin.refusal(*JOB)


def test_ranks_share_the_runs_of_the_flow_scripts(quoin, local_mpi):
    Path("flow").mkdir()
    Path("flow/Makefile").write_text(
        "grt:\n\ttest -s $(MACRO_PLACEMENT_TCL) -a $(DESIGN_CONFIG) = config.mk\n"
        "\tmkdir -p $(WORK_HOME)/logs/a/b/base && cd $(WORK_HOME)/logs/a/b/base &&"
        " echo '{\"rank\": '$$OMPI_COMM_WORLD_RANK'}' >1.json &&"
        ' printf \'{\\n"route": {"length": -%s}}\' $$QUOIN_CANDIDATE >5.json\n'
    )
    ranking = ("--metrics", "logs/*/*/*/*.json", "--maximize", "rank", "--minimize", "route.length")
    command = (quoin.program.with_name("quoin-orfs"), Path("flow").resolve(), "config.mk", "grt")
    job = (quoin.program.with_name("quoin-mpi"), *JOB, *ranking, "-o", "best.tcl", "--", *command)
    subprocess.run(["mpirun", "-n", "2", *map(str, job)], check=True, timeout=300)
    assert Path("best.tcl").read_text() == candidate(2)


def test_a_verdict_is_kept_only_while_every_input_is_the_same(quoin):
    Path("settings").mkdir()
    Path("settings/flow.cfg").write_text("a")
    Path("r.xml").write_text("<constraints/>")
    command = (*flow(*[prints(routed=1)] * 3), f"CONFIG={Path('settings').resolve()}")
    job = (*JOB, "--constraints=r.xml", "--minimize=routed", "-o", "best.tcl", *command)
    assert "reused" not in quoin(*job).stdout
    assert quoin(*job).stdout.count("reused") == 3 and len(lines_of("runs")) == 3
    for count, changed in enumerate(("r.xml", "in.lef", "settings/flow.cfg"), 2):
        Path(changed).write_text(Path(changed).read_text() + "\n")
        assert "reused" not in quoin(*job).stdout and len(lines_of("runs")) == 3 * count


def test_blocks_of_the_flow_scripts_keep_their_own_script_and_metrics(quoin):
    Path("flow").mkdir()
    Path("flow/top.mk").write_text("NAME = top\nBLOCKS = top_part.mk bare.mk\n")
    Path("flow/top_part.mk").write_text("NAME = top_part\nexport MACRO_PLACEMENT_TCL = own.tcl\n")
    Path("flow/bare.mk").write_text("NAME = bare\n")
    Path("flow/Makefile").write_text(
        "MAKEFLAGS += --no-builtin-rules\n"
        "include $(DESIGN_CONFIG)\nLOG_DIR = $(WORK_HOME)/logs/pdk/$(NAME)/base\n"
        "all:\n\tfor block in $(BLOCKS); do $(MAKE) DESIGN_CONFIG=$$block; done\n\t$(MAKE) step\n"
        "step:\n\tmkdir -p $(LOG_DIR)\n\techo $(NAME) $$MACRO_PLACEMENT_TCL >>scripts\n"
        """\techo '{"design": "$(NAME)"}' >$(LOG_DIR)/1.json\n"""
    )
    ranking = ("--metrics", "logs/*/*/*/*.json", "--require", "design=top", "--candidates", 1)
    command = (quoin.program.with_name("quoin-orfs"), Path("flow").resolve(), "top.mk")
    quoin(*JOB, *ranking, "-o", "best.tcl", "--", *command)
    part, bare, top = Path("flow/scripts").read_text().splitlines()
    assert (part, bare) == ("top_part own.tcl", "bare") and top.endswith("/candidate.tcl")
