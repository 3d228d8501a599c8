"""Macro placement on real chips, judged by another tool's cell placer."""

import gzip
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from bench.harness import (
    BENCHMARKS,
    PROGRAM,
    markdown,
    measuring_memory,
    megabytes_in,
    quoin,
    table,
)

JUDGE = BENCHMARKS.parent / "tools/judge_macros.py"
# What the judge gives the placement that each design comes with.
UPSTREAM = {"ariane133_asap7": 642_990, "mempool_tile_sky130": 6_946_469}


def files_of(name: str) -> tuple[Path, list[Path], list[str]]:
    """The DEF, its LEFs with the technology first, and those as options."""
    folder = BENCHMARKS / "lefdef" / name
    lefs = sorted(folder.glob("*lef*"), key=lambda lef: "tech" not in lef.name)
    return folder / "design.def.gz", lefs, [f"--lef={lef}" for lef in lefs]


@table
def chips() -> str:
    def rows(folder: str) -> Iterator[list[object]]:
        runs = {}
        for name in UPSTREAM:
            design, _, options = files_of(name)
            runs[name] = quoin(
                "place", design, *options, "--time", 60, "-o", f"{folder}/{name}.def"
            )
        judges = {}
        for name in UPSTREAM:
            design, lefs, _ = files_of(name)
            command = [sys.executable, JUDGE, design, f"{folder}/{name}.def", "--lef", *lefs]
            judges[name] = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE)
        for name, run in runs.items():
            design, _, options = files_of(name)
            judged = int(judges[name].communicate()[0].split()[-1])
            theirs = quoin("check", design, design, *options, "--estimate", must_be_legal=False)
            peaks = (f"{r.result['peak_congestion']:.2f}" for r in (run, theirs))
            yield [name, f"{judged:,}", f"{UPSTREAM[name]:,}", *peaks, f"{run.megabytes:.0f}"]

    header = ["Design", "Judged, µm", "Upstream", "Peak congestion", "Upstream", "MB"]
    with tempfile.TemporaryDirectory() as folder:
        return markdown(header, rows(folder))


@table
def def_reading() -> str:
    from klayout import db

    design, lefs, options = files_of("ariane133_asap7")
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "design.def")
        plain.write_bytes(gzip.decompress(design.read_bytes()))
        start = time.perf_counter()
        subprocess.run([PROGRAM, "info", plain, *options], check=True, capture_output=True)
        ours = time.perf_counter() - start

        settings = db.LoadLayoutOptions()
        settings.lefdef_config.lef_files = [str(lef) for lef in lefs]
        settings.lefdef_config.read_lef_with_def = False
        start = time.perf_counter()
        db.Layout().read(str(plain), settings)
        theirs = time.perf_counter() - start
    row = ["ariane133_asap7", f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}"]
    return markdown(["Seconds", "Quoin", "KLayout", "Ratio"], [row])


def repeated(text: str, copies: int) -> str:
    """A DEF with its components and nets that many times over, under new names."""

    def section(match: re.Match[str]) -> str:
        name, count, body = match.groups()
        starts = r"(^\s*- )" if name == "COMPONENTS" else r"(^\s*- |\( (?!PIN ))"
        marked = re.sub(starts, "\\1\0", body, flags=re.MULTILINE)
        bodies = "".join(marked.replace("\0", f"{copy}/") for copy in range(copies))
        return f"{name} {int(count) * copies} ;{bodies}END {name}"

    return re.sub(r"(?ms)^(COMPONENTS|NETS) (\d+) ;(.*?)^END \1", section, text)


@table
def def_scaling() -> str:
    design, _, options = files_of("ariane133_asap7")
    text = gzip.decompress(design.read_bytes()).decode()

    def read(path: Path) -> tuple[float, float]:
        memory = path.with_name("memory")
        start = time.perf_counter()
        command = [*measuring_memory(memory), PROGRAM, "info", path, *options]
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - start, megabytes_in(memory)

    with tempfile.TemporaryDirectory() as folder:
        paths = {copies: Path(folder, f"{copies}.def") for copies in (1, 2, 5, 10)}
        for copies, path in paths.items():
            path.write_text(repeated(text, copies))
        sizes = [path.stat().st_size / 2**20 for path in paths.values()]
        # In turns, so that a slow minute of the machine falls on all sizes alike.
        rounds = [[read(path) for path in paths.values()] for _ in range(5)]
    medians = [sorted(runs)[2] for runs in zip(*rounds, strict=True)]
    rows = (
        [copies, f"{size:.0f}", f"{seconds:.2f}", f"{seconds / medians[0][0]:.1f}"]
        + [f"{memory:.0f}", f"{memory / medians[0][1]:.1f}"]
        for copies, size, (seconds, memory) in zip(paths, sizes, medians, strict=True)
    )
    return markdown(["Copies", "File, MB", "Seconds", "Ratio", "Memory, MB", "Ratio"], rows)
