"""The designs that go through the real OpenROAD, and the judge that takes them through it."""

import hashlib
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.harness import BENCHMARKS, ROOT, THREADS, Run, quoin

TOOLS = BENCHMARKS.parent / "tools"
# A verdict takes minutes and repeats exactly, so each is kept under a digest of its inputs.
KEPT = ROOT / "build/judged"
NAMES = ("tiny_rocket", "bp_fe", "mempool_tile", "ariane133")
Figures = dict[str, Any]
RUNS: dict[tuple[str, ...], tuple[str, Run]] = {}


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:12]


@dataclass
class FlowDesign:
    name: str
    settings: dict[str, Any]

    @staticmethod
    def named(name: str, **changes: object) -> "FlowDesign":
        """`changes` replace entries of its design.json, to give it another floor."""
        source = BENCHMARKS / "flow" / name
        settings = json.loads((source / "design.json").read_text()) | changes
        for kind in ("lef", "lib"):
            settings[kind] = [str((source / path).resolve()) for path in settings[kind]]
        settings["platform"] = str((source / settings["platform"]).resolve())
        return FlowDesign(name, settings)

    @property
    def folder(self) -> Path:
        text = json.dumps(self.settings)
        folder = KEPT / f"{self.name}-{digest(text)}"
        if not folder.exists():
            folder.mkdir(parents=True)
            (folder / "design.json").write_text(text)
            for name in ("netlist.v.gz", "constraints.sdc"):
                (folder / name).symlink_to(BENCHMARKS / "flow" / self.name / name)
        return folder

    def run_judge(self, *options: object) -> Figures:
        command = [sys.executable, TOOLS / "judge_flow.py", self.folder, "--threads", 1, *options]
        done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE)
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
        is_asap7 = "asap7" in self.settings["platform"]
        return [
            *(f"--lef={lef}" for lef in self.settings["lef"]),
            f"--halo={self.settings['halo']}",
            f"--cell-density={self.settings['density']}",
            f"--constraints={self.folder / 'pins.xml'}",
            f"--routing-layers={'M2,M7' if is_asap7 else 'metal2,metal10'}",
            f"--pin-layers={'M4,M5' if is_asap7 else 'metal5,metal6'}",
        ]

    def timing_options(self) -> list[str]:
        libraries = [f"--lib={lib}" for lib in self.settings["lib"]]
        return [*libraries, f"--sdc={self.folder / 'constraints.sdc'}"]

    def in_openroad(self, loaded: Path | None, script: str) -> str:
        """What a script prints, with the LEFs read, and that DEF if there is one."""
        head = "".join(f"read_lef {{{lef}}}\n" for lef in self.settings["lef"])
        head += f"read_def {{{loaded}}}\n" if loaded else ""
        with tempfile.NamedTemporaryFile("w", suffix=".tcl") as file:
            print(head + script, file=file, flush=True)
            command = [sys.executable, TOOLS / "openroad", "-threads", THREADS, file.name]
            return subprocess.check_output(list(map(str, command)), text=True)

    def place(self, *options: object) -> tuple[str, Run]:
        """Quoin's script for it, and the run that wrote that. A run is made once."""
        words = tuple(map(str, (self.floorplan(), *self.options(), *options)))
        if words not in RUNS:
            run = quoin("place", *words, "-o", self.folder / "quoin.tcl")
            RUNS[words] = (self.folder / "quoin.tcl").read_text(), run
        return RUNS[words]

    def judge(self, script: str | None, quick: bool = False) -> Figures:
        """Of a script of macro places, or with none of rtl_macro_placer."""
        work = self.folder / digest(script or "", str(quick))
        if not (work / "figures.json").exists():
            work.mkdir(exist_ok=True)
            (work / "macros.tcl").write_text(script or "")
            mode = ("--rtlmp",) if script is None else ("--macros", work / "macros.tcl")
            figures = self.run_judge(*mode, "--keep", work, *["--quick"] * quick)
            (work / "figures.json").write_text(json.dumps(figures))
        return {**json.loads((work / "figures.json").read_text()), "placed": work / "placed.def"}


def judge_all(entries: Iterable[tuple[FlowDesign, str | None]]) -> list[Figures]:
    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(lambda entry: entry[0].judge(entry[1]), entries))
