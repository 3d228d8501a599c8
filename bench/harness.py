"""Runs the built program, and lays figures out as Markdown."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("QUOIN_PROGRAM", ROOT / "build/quoin"))
BENCHMARKS = (ROOT / os.environ.get("QUOIN_BENCHMARKS", "../shared/benchmarks")).resolve()
SEEDS = range(1, 6)
THREADS = 2

Table = Callable[[], str]
TABLES: dict[str, Table] = {}


def table(make: Table) -> Table:
    """Registers a table under its function's name."""
    TABLES[make.__name__.replace("_", "-")] = make
    return make


@dataclass
class Run:
    result: dict[str, Any]
    megabytes: float
    summary: str

    @property
    def legal(self) -> bool:
        return bool(self.result["legal"])

    @property
    def density(self) -> float:
        return float(self.result["density_percent"])

    @property
    def hpwl(self) -> float:
        return float(self.result["hpwl"])

    @property
    def seconds(self) -> float:
        return float(self.result["seconds"])


def measuring_memory(report: Path) -> list[str | Path]:
    """A child's own peak would include this interpreter's, so GNU time goes in between."""
    return ["time", "--format=%M", "--output", report]


def megabytes_in(report: Path) -> float:
    return int(report.read_text().split()[-1]) / 1024


def quoin(*arguments: object, must_be_legal: bool = True) -> Run:
    words = [str(argument) for argument in arguments]
    if words[0] in ("place", "pack") and "--threads" not in words:
        words += ["--threads", str(THREADS)]
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "result.json")
        memory = Path(folder, "memory")
        command = [*measuring_memory(memory), PROGRAM, *words, "-o", output]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode not in ((0,) if must_be_legal else (0, 1)):
            sys.exit(f"quoin {' '.join(words)}: {done.stderr}")
        return Run(json.loads(output.read_text()), megabytes_in(memory), done.stdout)


def over_seeds(*arguments: object) -> list[Run]:
    return [quoin(*arguments, "--seed", seed) for seed in SEEDS]


def median(values: Iterable[float]) -> float:
    return statistics.median(values)


def markdown(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        text = "| " + " | ".join(map(str, cells)) + " |"
        print(text, flush=True)  # rows take minutes, so each is shown as it comes
        return text

    return "\n".join([line(header), line(["---"] + ["--:"] * (len(header) - 1)), *map(line, rows)])


def kernels(pattern: str, repetitions: int = 3) -> dict[str, dict[str, Any]]:
    """Google Benchmark's median run of each matching kernel, by name. Skipped ones are left out."""
    options = [f"--benchmark_filter={pattern}", f"--benchmark_repetitions={repetitions}"]
    options += ["--benchmark_format=json", "--benchmark_enable_random_interleaving"]
    output = subprocess.check_output([PROGRAM.with_name("quoin-kernels"), *options])
    found = {}
    for entry in json.loads(output)["benchmarks"]:
        if entry.get("error_occurred") and not entry["error_message"].startswith("skipped"):
            sys.exit(f"{entry['name']}: {entry['error_message']}")
        if not entry.get("error_occurred") and (
            repetitions == 1 or entry.get("aggregate_name") == "median"
        ):
            found[entry["run_name"]] = entry
    return found
