"""Runs two builds in turns, to show that a change alters no result and costs no speed."""

import argparse
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench.flow import NAMES, FlowDesign
from bench.harness import BENCHMARKS, PROGRAM, ROOT, markdown, measuring_memory, megabytes_in
from bench.tables.chips import files_of

ROUNDS = 5
CHIP = "place {e}/chip/chip.def --lef {e}/chip/tech.lef --lef {e}/chip/cells.lef"
PROBLEMS = [
    "place {e}/soc/soc.blocks --constraints {e}/soc/soc.xml",
    "place {e}/soc/soc.blocks --constraints {e}/soc/soc.xml --placer seminorm",
    "place {e}/filter.yal --whitespace 30 --candidates 3",
    "place {b}/mcnc/ami33.blocks --placer seminorm --objective area",
    "place {b}/mcnc/ami49.blocks --placer seminorm --whitespace 15",
    "place {b}/gsrc/n300.blocks --whitespace 10",
    "place {b}/gsrc-soft/n100.blocks",
    "place {b}/gsrc/n100.blocks --objective area",
    *(f"place {{b}}/mcnc/ami33.blocks --placer {name}" for name in ("a0", "a1", "mera", "pems")),
    "place {b}/gsrc/n200.blocks --placer segments",
    "place {b}/mcnc/apte.blocks --placer exact",
    "pack {b}/bin-classes/Class_07.2bp --instance 25 --bins",
    CHIP,
    CHIP + " --halo 1.5 --min-channel 6",
    "place {b}/iccad04/ibm01.aux",
    "place {ariane}",
]


def ariane() -> list[str]:
    design, _, options = files_of("ariane133_asap7")
    return [str(design), *options]


def written_bytes(program: Path, problem: str, folder: Path) -> bytes:
    """Of every output, but for the time that the run took."""
    words = problem.format(e=ROOT / "examples", b=BENCHMARKS, ariane=" ".join(ariane())).split()
    formats = ["json", "svg"] if "--bins" in words else ["json", "svg", "def", "pl", "tcl"]
    folder.mkdir()
    outputs = [f"--output={folder}/out.{extension}" for extension in formats]
    subprocess.run([program, *words, "--effort=2", "--quiet", *outputs], check=True)
    text = b"".join(path.read_bytes() for path in sorted(folder.iterdir()))
    return re.sub(rb'"seconds": [\d.]+', b"", text)


def same_results(programs: list[Path]) -> bool:
    differing = 0
    for problem in PROBLEMS:
        with tempfile.TemporaryDirectory() as folder:
            texts = {
                written_bytes(p, problem, Path(folder, str(n))) for n, p in enumerate(programs)
            }
        differing += len(texts) > 1
        print("same  " if len(texts) == 1 else "DIFFER", problem, flush=True)
    return differing == 0


def compare_speed(programs: list[Path]) -> None:
    rates: dict[str, dict[Path, list[float]]] = {}
    for program in programs * ROUNDS:
        options = [
            "--benchmark_format=json",
            "--benchmark_filter=tuned",
            "--benchmark_min_time=0.05",
        ]
        output = subprocess.check_output([program.with_name("quoin-kernels"), *options])
        for entry in json.loads(output)["benchmarks"]:
            rate = entry.get("items_per_second") or 1 / entry["cpu_time"]
            rates.setdefault(entry["name"], {}).setdefault(program, []).append(rate)

    def row(name: str) -> list[object]:
        old, new = (rates[name][program] for program in programs)
        spread = (max(old) - min(old)) / statistics.median(old)
        return [name, f"{max(new) / max(old):.3f}", f"{spread:.1%}"]

    shared = [name for name in rates if len(rates[name]) == len(programs)]
    markdown(["Kernel", "Best speed over the other's", "The other's spread"], map(row, shared))


def compare_memory(programs: list[Path]) -> None:
    with tempfile.NamedTemporaryFile() as report:
        for program in programs:
            command = [*measuring_memory(Path(report.name)), program, "info", *ariane()]
            subprocess.run(command, check=True, capture_output=True)
            print(f"{program} reads Ariane in {megabytes_in(Path(report.name)):.1f} MB")


def compare_chip_times(programs: list[Path]) -> None:
    def row(name: str) -> list[object]:
        design = FlowDesign.named(name)
        # Only the options that every release has.
        known = ("--lef=", "--halo=", "--cell-density=")
        options = [option for option in design.options() if option.startswith(known)]
        words = ["place", str(design.floorplan()), *options]
        seconds = []
        for program in programs:
            start = time.perf_counter()
            subprocess.run([program, *words], check=True, capture_output=True)
            seconds.append(time.perf_counter() - start)
        return [name, *(f"{each:.1f}" for each in seconds), f"{seconds[1] / seconds[0]:.2f}"]

    markdown(["Seconds", "The other", "This", "Ratio"], map(row, NAMES))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.compare", description=__doc__)
    parser.add_argument("other", type=Path, help="the other build's folder")
    measures = {"speed": compare_speed, "memory": compare_memory, "chips": compare_chip_times}
    parser.add_argument("what", choices=["results", *measures])
    options = parser.parse_args()
    programs = [options.other.resolve() / "quoin", PROGRAM]
    if options.what == "results":
        sys.exit(0 if same_results(programs) else 1)
    measures[options.what](programs)


if __name__ == "__main__":
    main()
