"""Each front end runs its example from an installation, far from the checkout and its build."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
EXAMPLES = "examples/front-ends"
# Compiling the same sources once more takes minutes. Only the Python module is compiled anew.
REUSE_OBJECTS = """
[[ $* =~ " -o "([^ ]+[.]o)" " ]] && object=${{BASH_REMATCH[1]}}
[[ $object != flows/python/* && -f "{0}/$object" ]] && exec cp "{0}/$object" "$object"
exec "$@"
"""


def run(*command, prefix=None, **variables):
    environment = {**os.environ, **{name: str(value) for name, value in variables.items()}}
    if prefix:
        environment["PATH"] = f"{prefix}/bin:{environment['PATH']}"
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def debian_package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    run("cpack", "--config", ROOT / "build/CPackConfig.cmake", "-B", folder)
    (package,) = folder.glob("quoin_*.deb")
    run("dpkg-deb", "--extract", package, folder / "root")
    assert "libtbb" in run("dpkg-deb", "--field", package, "Depends")
    return folder / "root/usr"


@pytest.fixture(scope="module")
def cmake_install(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", ROOT / "build", "--prefix", prefix)
    return prefix


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built by pip from a git URL, of a new repository that holds the files as they are now."""
    folder = tmp_path_factory.mktemp("wheel")
    shutil.copytree(ROOT, folder / "git", ignore=shutil.ignore_patterns("build*", "out", ".git"))
    git = ("git", "-C", folder / "git", "-c", "user.name=test", "-c", "user.email=")
    for step in (["init"], ["add", "."], ["commit", "--message=test"]):
        run(*git, *step)
    run(sys.executable, "-m", "venv", folder / "venv")
    pip = folder / "venv/bin/pip"
    launcher = folder / "compile.sh"
    launcher.write_text(REUSE_OBJECTS.format(ROOT / "build"))
    reusing = f"--config-settings=cmake.define.CMAKE_CXX_COMPILER_LAUNCHER=/bin/bash;{launcher}"
    run(pip, "wheel", reusing, "--wheel-dir", folder, f"git+{(folder / 'git').as_uri()}")
    shutil.rmtree(folder / "git")
    run(pip, "install", "--no-index", *folder.glob("quoin-*.whl"))
    return folder / "venv"


@pytest.fixture
def prefix(request, quoin):
    return request.getfixturevalue(request.param)


def installed_by(*ways):
    return pytest.mark.parametrize("prefix", ways, indirect=True)


@installed_by("debian_package", "cmake_install", "wheel")
def test_the_command_and_its_man_page(quoin, prefix):
    job = ("place", "examples/soc/soc.blocks", "--whitespace", 20, "--effort", 1)
    run(prefix / "bin/quoin", *job, "-o", "installed.def")
    quoin(*job, "-o", "built.def")
    assert Path("installed.def").read_text() == Path("built.def").read_text()
    page = run("man", "--local-file", prefix / "share/man/man1/quoin.1", LC_ALL="C")
    assert "legalize DESIGN PLACEMENT" in page and "--min-channel D" in page


@installed_by("debian_package", "cmake_install", "wheel")
def test_the_netlist_example(prefix):
    run(sys.executable, "examples/netlist/make_soc.py", ".")
    job = ["soc.v", "--sdc=soc.sdc", "--utilization=55", "--halo=8", "--effort=1", "-o", "soc.def"]
    for kind in ("lef", "lib"):
        job += [f"--{kind}=examples/timing/cells.{kind}", f"--{kind}=memories.{kind}"]
    assert "result      legal" in run(prefix / "bin/quoin", "place", *job)
    assert "FIXED" in Path("soc.def").read_text()


@installed_by("debian_package", "cmake_install", "wheel")
def test_tcl(prefix):
    printed = run("tclsh", f"{EXAMPLES}/chip.tcl", TCLLIBPATH=prefix / "lib/tcltk")
    assert "result      legal" in printed and "FIXED" in Path("chip.def").read_text()
    assert "libtcl" not in run("ldd", prefix / "lib/tcltk/quoin/quoin_tcl.so")


@installed_by("wheel")
def test_python(prefix):
    assert "result      legal" in run(prefix / "bin/python", f"{EXAMPLES}/soc.py")
    assert "COMPONENTS 28" in Path("soc.def").read_text()
    run("mypy", "--strict", "--python-executable", prefix / "bin/python", f"{EXAMPLES}/soc.py")


@installed_by("debian_package", "cmake_install")
def test_a_separate_cmake_project(prefix):
    run("cmake", "-S", f"{EXAMPLES}/cpp", "-B", "b", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "b")
    assert "mixer at 0 " in run("b/floorplan")
    assert "COMPONENTS 4" in Path("radio.def").read_text()


@installed_by("debian_package", "cmake_install")
def test_mpi(prefix, local_mpi):
    printed = run("bash", f"{EXAMPLES}/soc.sbatch", prefix=prefix, SECONDS_TO_SEARCH=1)
    assert "result      legal" in printed and "COMPONENTS 28" in Path("soc.def").read_text()
