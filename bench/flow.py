"""The designs that go through the real OpenROAD, and the judge that takes them through it."""

import gzip
import hashlib
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from bench import made_up
from bench.harness import BENCHMARKS, PROGRAM, ROOT, THREADS, Run, quoin

TOOLS = BENCHMARKS.parent / "tools"
# A verdict takes minutes and repeats exactly, so each is kept under a digest of its inputs,
# the judge among them.
KEPT = ROOT / "build/judged"
PACKAGE = PROGRAM.parent / "tcl/quoin"
# Where the one-line script leaves its result, beside the judge's files.
OWN_RESULT = "macros.json"
NAMES = ("tiny_rocket", "bp_fe", "mempool_tile", "ariane133")
# What each platform.tcl sets.
PLATFORM_OPTIONS = {
    "nangate45": "--routing-layers=metal2,metal10 --pin-layers=metal5,metal6 --wire-rc=3.57,0.104"
    " --layer-adjustment=metal2,metal3=0.5 --layer-adjustment=metal4,metal10=0.25",
    "asap7": "--routing-layers=M2,M7 --pin-layers=M4,M5 --wire-rc=26.6,0.166"
    " --layer-adjustment=M2,M7=0.25",
    "ihp130": "--routing-layers=Metal2,Metal5 --pin-layers=Metal2,Metal3 --wire-rc=2.07,0.173"
    " --layer-adjustment=Metal2,Metal5=0.05",
    "sky130": "--routing-layers=met1,met5 --pin-layers=met3,met2 --wire-rc=0.893,0.172"
    " --layer-adjustment=met1,met5=0.2",
}
Figures = dict[str, Any]
Entry = TypeVar("Entry")
MAKING_FOLDERS = threading.Lock()
RUNS: dict[tuple[str, ...], tuple[str, Run]] = {}


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:12]


@dataclass
class FlowDesign:
    name: str
    settings: dict[str, Any]
    # The netlist and the SDC, where they are not those of the shared design.
    own_files: tuple[str, str] | tuple[()] = ()
    library: Path = BENCHMARKS / "flow"

    @staticmethod
    def named(name: str, library: Path = BENCHMARKS / "flow", /, **changes: object) -> "FlowDesign":
        """`changes` replace entries of its design.json, to give it another floor."""
        source = library / name
        settings = json.loads((source / "design.json").read_text()) | changes
        for kind in ("lef", "lib"):
            settings[kind] = [str((source / path).resolve()) for path in settings[kind]]
        settings["platform"] = str((source / settings["platform"]).resolve())
        return FlowDesign(name, settings, library=library)

    @staticmethod
    def made_up(
        like: str, topology: str, memories: list[str], period: float, **changes: object
    ) -> "FlowDesign":
        """With the process, the libraries and the flow's settings of the design `like`."""
        design = FlowDesign.named(like, top="top", **changes)
        netlist = made_up.verilog(design.process, design.settings["lef"], topology, memories)
        return FlowDesign(topology, design.settings, (netlist, made_up.sdc(period)))

    @property
    def process(self) -> str:
        return Path(self.settings["platform"]).parent.name

    @property
    def power_script(self) -> Path:
        own = Path(self.settings["platform"]).with_name("power.tcl")
        return own if own.exists() else ROOT / "bench/asap7_power.tcl"

    @property
    def folder(self) -> Path:
        text = json.dumps(self.settings)
        folder = KEPT / f"{self.name}-{digest(text, *self.own_files)}"
        with MAKING_FOLDERS:
            if not folder.exists():
                folder.mkdir(parents=True)
                (folder / "design.json").write_text(text)
                self.write_netlist(folder)
        return folder

    def write_netlist(self, folder: Path) -> None:
        if self.own_files:
            (folder / "netlist.v.gz").write_bytes(gzip.compress(self.own_files[0].encode()))
            (folder / "constraints.sdc").write_text(self.own_files[1])
            return
        for name in ("netlist.v.gz", "constraints.sdc"):
            (folder / name).symlink_to(self.library / self.name / name)

    def run_judge(self, *options: object, quoin_options: str = "") -> Figures:
        command = [sys.executable, TOOLS / "judge_flow.py", self.folder, "--close", *options]
        done = subprocess.run(
            list(map(str, command)),
            stdout=subprocess.PIPE,
            env=os.environ | {"QUOIN_OPTIONS": quoin_options},
        )
        return dict(json.loads(done.stdout))

    def floorplan(self) -> Path:
        path = self.folder / "floorplan.def"
        if not path.exists():
            self.run_judge("--floorplan", path)
        return path

    def options(self) -> list[str]:
        """What a user of this flow would tell Quoin."""
        rules = ""
        for side, span in (region.split(":") for region in self.settings["no_pins"]):
            ends = "" if span == "*" else ' from="{}" to="{}"'.format(*span.split("-"))
            rules += f'<no-pins side="{side}"{ends}/>'
        (self.folder / "pins.xml").write_text(f"<constraints>{rules}</constraints>\n")
        return [
            *(f"--lef={lef}" for lef in self.settings["lef"]),
            f"--halo={self.settings['halo']}",
            f"--cell-density={self.settings['density']}",
            f"--constraints={self.folder / 'pins.xml'}",
            *PLATFORM_OPTIONS[self.process].split(),
        ]

    def timing_options(self) -> list[str]:
        libraries = [f"--lib={lib}" for lib in self.settings["lib"]]
        return [*libraries, f"--sdc={self.folder / 'constraints.sdc'}"]

    def in_openroad(self, loaded: Path | None, script: str, threads: int = THREADS) -> str:
        """What a script prints, with the LEFs read, and that DEF if there is one."""
        head = "".join(f"read_lef {{{lef}}}\n" for lef in self.settings["lef"])
        head += f"read_def {{{loaded}}}\n" if loaded else ""
        with tempfile.NamedTemporaryFile("w", suffix=".tcl") as file:
            print(head + script, file=file, flush=True)
            command = [sys.executable, TOOLS / "openroad", "-threads", threads, file.name]
            return subprocess.check_output(list(map(str, command)), text=True)

    def place(self, *options: object) -> tuple[str, Run]:
        """Quoin's script for it, and the run that wrote that. A run is made once."""
        words = tuple(map(str, (self.floorplan(), *self.options(), *options)))
        if words not in RUNS:
            run = quoin("place", *words, "-o", self.folder / "quoin.tcl")
            RUNS[words] = (self.folder / "quoin.tcl").read_text(), run
        return RUNS[words]

    def macros_of(self, placed: Path) -> Path:
        """A result file with only what the macro placer handed over."""
        macros = placed.with_name(OWN_RESULT)
        if not macros.exists():
            found = quoin("check", placed, placed, *self.options(), must_be_legal=False).result
            macros.write_text(json.dumps({"blocks": found["blocks"]}))
        return macros

    def estimate_of(self, placed: Path, *options: object) -> Figures:
        job = (self.floorplan(), self.macros_of(placed), *self.options(), *options, "--estimate")
        return quoin("check", *job, must_be_legal=False).result

    def verdict(self, key: str, judge_in: Callable[[Path], Figures]) -> Figures:
        judge = ((TOOLS / f"judge_flow.{kind}").read_text() for kind in ("py", "tcl"))
        work = self.folder / digest(key, *judge)
        if not (work / "figures.json").exists():
            work.mkdir(exist_ok=True)
            (work / "figures.json").write_text(json.dumps(judge_in(work)))
        return {**json.loads((work / "figures.json").read_text()), "placed": work / "placed.def"}

    def judge(self, script: str | None, *flags: str) -> Figures:
        """Of a script of macro places, or with none of rtl_macro_placer."""

        def judge_in(work: Path) -> Figures:
            (work / "macros.tcl").write_text(script or "")
            mode = ("--rtlmp",) if script is None else ("--macros", work / "macros.tcl")
            return self.run_judge(*mode, "--keep", work, *flags)

        return self.verdict(digest(script or "", *flags), judge_in)

    def judge_one_line(self, options: str, *flags: str) -> Figures:
        """Of macro_placement.tcl, with these QUOIN_OPTIONS."""
        files = sorted(PACKAGE.iterdir())
        build = hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
        mode = ("--macros", PACKAGE / "macro_placement.tcl")
        return self.verdict(
            digest(build, options, *flags),
            lambda work: self.run_judge(
                *mode, "--keep", work, *flags, quoin_options=f"{options} -output {OWN_RESULT}"
            ),
        )


def real_designs() -> list[FlowDesign]:
    """Those in the folder that QUOIN_DESIGNS names, as tools/make_design.py writes them."""
    if "QUOIN_DESIGNS" not in os.environ:
        sys.exit("set QUOIN_DESIGNS to a folder of designs; docs/benchmarks-estimate.md says how")
    library = Path(os.environ["QUOIN_DESIGNS"]).resolve()
    found = sorted(library.glob("*/design.json"))
    return [FlowDesign.named(path.parent.name, library) for path in found]


def quoin_verdict(design: FlowDesign, options: str = "") -> Figures:
    # Some real designs bring a power grid of their own, which the judge does not use.
    return design.judge_one_line(f"{options} -allow power".strip())


def complete(figures: Figures) -> Figures:
    """A run that stopped, or has no power grid, must not pass for a result."""
    if "error" in figures or figures["power_grid"] != "ok":
        sys.exit(f"{figures['placed'].parent}: {figures.get('error', 'no power grid')}")
    return figures


def is_lost(figures: Figures) -> bool:
    """The global router sometimes stops on a fault of its own, whoever placed the macros."""
    return "GRT-0183" in figures.get("error", "")


def in_parallel(judge: Callable[[Entry], Figures], entries: Iterable[Entry]) -> list[Figures]:
    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(judge, entries))
