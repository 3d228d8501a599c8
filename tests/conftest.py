"""Fixtures for the end-to-end tests, which run the built program as a user would."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


class Quoin:
    program = Path(os.environ.get("QUOIN_PROGRAM", ROOT / "build/quoin"))

    def __call__(self, *arguments, status=0, stdin=None):
        done = subprocess.run(
            [self.program, *map(str, arguments)], capture_output=True, text=True, input=stdin
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def result(self, *arguments, **keywords):
        self(*arguments, "-o", "result.json", **keywords)
        return json.loads(Path("result.json").read_text())

    def refusal(self, *arguments, status=2, stdin=None):
        """The one line of a refusal."""
        (line,) = self(*arguments, status=status, stdin=stdin).stderr.splitlines()
        return line


@pytest.fixture
def quoin(tmp_path, monkeypatch):
    """Runs the program in an empty folder that holds a copy of examples/."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return Quoin()


def skip_if_only_the_program_is_built():
    if "QUOIN_PROGRAM" in os.environ:
        pytest.skip("needs the Tcl package, which QUOIN_PROGRAM does not stand in for")


@pytest.fixture
def tcl(quoin):
    """Runs a script in tclsh after `package require quoin`, and returns what it prints."""
    skip_if_only_the_program_is_built()

    def run(script):
        Path("test.tcl").write_text(f"package require quoin\n{script}")
        environment = {**os.environ, "TCLLIBPATH": str(ROOT / "build/tcl"), "LC_ALL": "C.UTF-8"}
        done = subprocess.run(
            ["tclsh", "test.tcl"], capture_output=True, text=True, env=environment
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def openroad(quoin):
    """Runs scripts, each in a fresh OpenROAD, and returns the words of lines that start with =."""

    def run(*scripts, seconds=0):
        if "package require quoin" in scripts[0]:
            skip_if_only_the_program_is_built()
        paths = [Path(f"openroad{index}.tcl") for index in range(len(scripts))]
        for path, script in zip(paths, scripts, strict=True):
            path.write_text(f"lappend auto_path {ROOT}/build/tcl\n{script}")
        command = [
            sys.executable,
            ROOT / "scripts/openroad_script.py",
            f"-seconds={seconds}",
            *paths,
        ]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr
        return [line.split()[1:] for line in done.stdout.splitlines() if line.startswith("= ")]

    return run


@pytest.fixture
def local_mpi(monkeypatch):
    """Keeps Open MPI to this machine, and lets it run as root and on few cores."""
    settings = {"btl": "self,vader", "oob_tcp_if_include": "lo", "rmaps_base_oversubscribe": "1"}
    for name, value in {**settings, "pml": "ob1", "orte_execute_quiet": "1"}.items():
        monkeypatch.setenv(f"OMPI_MCA_{name}", value)
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT", "1")
    monkeypatch.setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")


@pytest.fixture
def benchmarks():
    folder = ROOT / os.environ.get("QUOIN_BENCHMARKS", "../shared/benchmarks")
    if not folder.is_dir():
        pytest.skip(f"no public benchmarks at {folder}; set QUOIN_BENCHMARKS")
    return folder.resolve()


@pytest.fixture
def cases(benchmarks):
    if not (benchmarks.parent / "cases").is_dir():
        pytest.skip(f"no folder of cases beside {benchmarks}")
    return benchmarks.parent / "cases"


@pytest.fixture
def nangate(benchmarks):
    folder = benchmarks / "flow/nangate45"
    return [f"--lef={folder}/NangateOpenCellLibrary.{kind}.lef" for kind in ("tech", "macro.mod")]


@pytest.fixture
def klayout_boxes():
    """Reads a DEF with KLayout, and gives each instance's box and transformation by name."""
    from klayout import db

    def read(def_file, lef_files, units):
        options = db.LoadLayoutOptions()
        config = options.lefdef_config
        config.lef_files = [str(Path(lef).resolve()) for lef in lef_files]
        config.read_lef_with_def = False
        config.macro_resolution_mode = 1
        config.dbu = 1 / units
        config.instance_property_name = "name"
        config.cell_outline_layer = "OUTLINE (999/0)"
        layout = db.Layout()
        layout.read(str(def_file), options)
        outline = layout.layer(999, 0)
        found = {}
        for top in layout.top_cells():
            for instance in top.each_inst():
                if name := instance.property("name"):
                    box = instance.dbbox(outline)
                    found[name] = (
                        (box.left, box.bottom, box.width(), box.height()),
                        instance.trans,
                    )
        return found

    return read
