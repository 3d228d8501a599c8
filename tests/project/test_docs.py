"""What the README and the manual show runs, and their links lead somewhere."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"


def listings(language):
    """Those that start with scripts/ are what runs these tests."""
    found = [
        pytest.param(text, id=page.name)
        for page in PAGES
        if page != TUTORIAL
        for text in re.findall(rf"```{language}\n(?!scripts/)(.*?)```", page.read_text(), re.DOTALL)
    ]
    return pytest.mark.parametrize("text", found)


@pytest.fixture
def run(quoin, local_mpi):
    """Runs a command where examples/, build/ and out/ are as after scripts/demo."""
    os.symlink(ROOT / "build", "build")
    Path("out").mkdir()
    path = f"{ROOT / 'build'}:{os.environ['PATH']}"
    variables = {**os.environ, "PATH": path, "PYTHONPATH": "build/python"}
    return lambda *command: subprocess.run(command, check=True, env=variables)


@listings("sh")
def test_shell(run, text):
    run("bash", "-eo", "pipefail", "-c", text)
    assert all(Path(name).stat().st_size > 0 for name in re.findall(r"-o (\S+)", text))


@listings("tcl")
def test_tcl(run, tcl, openroad, text):
    (openroad if "place_macros" in text else tcl)(text)
    assert list(Path("out").glob("*.def"))


@listings("python")
def test_python(run, text):
    run(sys.executable, "-c", text)
    assert Path("out/soc.def").exists()


@listings("cpp")
def test_cpp(run, text):
    include, body = text.split("\n", 1)
    Path("a.cpp").write_text(f"{include}\nint main() {{{body}}}")
    library = ROOT / "build/flows/api"
    flags = (f"-I{ROOT / 'flows/api'}", f"-L{library}", f"-Wl,-rpath,{library}", "-lquoin")
    run("c++", "-std=c++20", "-Wall", "-Wextra", "-Werror", "a.cpp", *flags)
    run("./a.out")
    assert Path("out/soc.def").exists()


@listings("xml")
def test_constraints(quoin, text):
    Path("c.xml").write_text(text)
    job = ("place", "examples/soc/soc.blocks", "--constraints", "c.xml", "--effort", 2)
    assert quoin.result(*job)["legal"]


@listings("make")
def test_make(text):
    """The script that it names is the one in the package, which other tests run."""
    rule = "all:\n\t@echo $$MACRO_PLACEMENT_TCL\n"
    path = subprocess.check_output(["make", "-sf-"], input=text + rule, text=True).strip()
    assert (ROOT / "build/tcl" / Path(path).relative_to("/usr/lib/tcltk")).is_file()


@listings("json")
def test_result_file(quoin, text):
    Path("a.json").write_text(text)
    result = quoin.result("check", "examples/filter.yal", "a.json", status=1)
    assert result["blocks"] == json.loads(text)["blocks"] and set(json.loads(text)) <= set(result)


@listings("cmake")
def test_cmake(text):
    """The example that has these lines is built against an installation."""
    example = (ROOT / "examples/front-ends/cpp/CMakeLists.txt").read_text()
    assert all(line in example for line in text.splitlines())


def test_no_kind_of_listing_goes_without_a_test():
    kinds = {kind for page in PAGES for kind in re.findall(r"```(\w+)", page.read_text())}
    # The YAML is in LibreLane's tests, and Mermaid is a picture.
    assert kinds == {
        "sh",
        "tcl",
        "python",
        "cpp",
        "xml",
        "make",
        "json",
        "cmake",
        "yaml",
        "mermaid",
    }


def test_the_tutorial_runs_in_order_and_explains_each_line_of_its_report(run, openroad, capfd):
    page = TUTORIAL.read_text()
    for language, text in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        if language == "sh":
            run("bash", "-e", "-c", text)
        elif "connect_by_abutment" in text:
            openroad(text)
            assert Path("out/ring.def").read_text().count("_RING ") == 2
        elif "out/blocks" in text:
            # The router stops with an error if there is overflow.
            assert openroad(f'{text}\ncheck_power_grid -net VSS\nputs "= [grt::have_routes]"') == [
                ["1"]
            ]
        else:
            ((slack,),) = openroad(f'{text}\nputs "= [sta::worst_slack -max]"')
            assert float(slack) >= 0 and Path("out/soc.guide").stat().st_size > 0
    report = capfd.readouterr().out.split("wrote")[0]
    assert set(re.findall(r"(?m)^[a-z]+", report)) == set(re.findall(r"(?m)^\| `([a-z]+)", page))
    assert Path("out/routed.svg").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    broken = []
    for target, anchor in re.findall(r'(?:\]\(|src=")([^)#"]+)#?([^)"]*)', page.read_text()):
        path = page.parent / target
        titles = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE) if anchor else [""]
        if not path.exists() or anchor not in [title.lower().replace(" ", "-") for title in titles]:
            broken.append(target)
    assert broken == []
