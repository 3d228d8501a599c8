"""Living with a floorplan: --from, explore and the editor."""

import json
import math
import random
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any

from bench.browser import headless_chromium
from bench.editor import Editor, editing
from bench.flow import TOOLS, FlowDesign, complete, in_parallel
from bench.harness import PROGRAM, THREADS, Run, markdown, median, quoin, table

DESIGNS = ("dsp_ihp", "switch_sky130", "bp_fe")
GROWTH = math.sqrt(1.1)


def told(design: FlowDesign) -> list[str]:
    return [*design.options(), *design.timing_options(), f"--power-grid={design.power_script}"]


def with_stronger_cells(text: str, masters: set[str]) -> str:
    """One in a hundred, of those that have a next size."""
    cells = re.findall(r"- (\S+) (\S+)", text.split("\nCOMPONENTS")[1].split("END COMPONENTS")[0])
    weak = [name for name, master in cells if master[-1] == "1" and master[:-1] + "2" in masters]
    chosen = set(random.Random(1).sample(weak, len(cells) // 100))
    return re.sub(r"- (\S+) (\S+)1 ", lambda m: f"- {m[1]} {m[2]}{1 + (m[1] in chosen)} ", text)


def with_twin_of(text: str, macro: str) -> str:
    """Another macro, on that one's nets of addresses."""
    name = re.escape(macro)
    text = re.sub(rf"- {name}( \S+ ;)", r"\g<0>\n- twin\1", text, count=1)
    text = re.sub(rf"\( {name}( \S*(?:addr|ADDR)\S* \))", r"\g<0> ( twin\1", text)
    return re.sub(r"\nCOMPONENTS (\d+)", lambda m: f"\nCOMPONENTS {int(m[1]) + 1}", text)


def neighbours(run: Run, halo: float) -> set[tuple[str, str]]:
    """Macros whose halos face each other across less than a quarter of the shorter side."""

    def are_near(a: dict[str, Any], b: dict[str, Any]) -> bool:
        gaps = [
            max(a[low] - b[low] - b[size], b[low] - a[low] - a[size])
            for low, size in (("x", "width"), ("y", "height"))
        ]
        side = min(a["width"], a["height"], b["width"], b["height"])
        return bool(min(gaps) < 0 and max(gaps) - 2 * halo < side / 4)

    pairs = combinations(run.result["blocks"], 2)
    return {(a["name"], b["name"]) for a, b in pairs if are_near(a, b)}


def grown(design: FlowDesign) -> FlowDesign:
    die, core = design.settings["die"], design.settings["core"]
    more = [0, 0, *(round((GROWTH - 1) * side) for side in die[2:])]
    boxes = [[edge + by for edge, by in zip(box, more, strict=True)] for box in (die, core)]
    return FlowDesign.named(design.name, die=boxes[0], core=boxes[1])


@table
def from_earlier() -> str:
    def row(name: str) -> list[object]:
        design = FlowDesign.named(name)
        old, changed = design.folder / "old.json", design.folder / "changed.def"
        scripts = [design.folder / f"{which}.tcl" for which in ("old", "larger")]
        fresh = quoin("place", design.floorplan(), *told(design), "-o", old, "-o", scripts[0])
        text = design.floorplan().read_text()
        lefs = "".join(Path(lef).read_text() for lef in design.settings["lef"])
        runs = []
        for new in (
            with_stronger_cells(text, set(re.findall(r"(?m)^MACRO (\S+)", lefs))),
            with_twin_of(text, fresh.result["blocks"][0]["name"]),
            grown(design).floorplan().read_text(),
        ):
            changed.write_text(new)
            runs.append(quoin("place", changed, *told(design), "--from", old, "-o", scripts[1]))
        assert runs[1].result["added"] == ["twin"]
        pairs = [neighbours(run, design.settings["halo"]) for run in (fresh, runs[2])]
        before, after = in_parallel(
            lambda entry: complete(entry[0].judge(entry[1].read_text())),
            zip((design, grown(design)), scripts, strict=True),
        )
        return [
            name,
            *(len(run.result["moved"]) for run in runs[:2]),
            f"{len(pairs[0] & pairs[1])} of {len(pairs[0])}",
            f"{after['routed'] / before['routed'] / GROWTH:.3f}",
            " / ".join(f"{run.seconds / fresh.seconds:.2f}" for run in runs),
        ]

    header = ["Design", "Moved by cells", "Moved by a macro", "Neighbours kept", "Length, scaled"]
    return markdown([*header, "Time over a fresh run's"], map(row, DESIGNS))


@table
def explore() -> str:
    def row(name: str) -> list[str]:
        design = FlowDesign.named(name)
        folder = design.folder / "explored"
        job = [PROGRAM, "explore", design.floorplan(), *told(design), f"--jobs={THREADS}"]
        job += [
            f"--folder={folder}",
            "--minimize=routed",
            "--require=overflow=0",
            "--",
            sys.executable,
        ]
        job += [TOOLS / "judge_flow.py", design.folder, "--close", "--macros", "candidate.tcl"]
        summary = subprocess.check_output(list(map(str, job)), text=True)
        names = sorted(set(re.findall(r"\b\d-[0-9a-f]{16}\b", summary)))
        records = [folder / run / "quoin-run.json" for run in names]
        runs = [json.loads(path.read_text())["figures"] for path in records if path.exists()]
        assert not runs[0]["overflow"], "the first must route"
        best = min((run for run in runs if not run["overflow"]), key=lambda run: run["routed"])
        lengths = (runs[0]["routed"], best["routed"], max(run["routed"] for run in runs))
        slacks = (runs[0]["tns"], best["tns"], max(run["tns"] for run in runs))
        return [
            name,
            f"{len(runs)} of {len(names)}",
            *(f"{length:,}" for length in lengths),
            f"{100 * (1 - lengths[1] / lengths[0]):.1f}%",
            " / ".join(map(str, slacks)),
        ]

    header = ["Design", "Came through", "First, µm", "Best", "Worst", "Gain"]
    return markdown([*header, "TNS: first / chosen / least"], map(row, DESIGNS))


@table
def editor() -> str:
    def delays(page: Editor) -> Iterator[float]:
        for block in range(5):
            page.drag(block, *page.middle_of(block + 5))
            start = time.perf_counter()
            page.drop()
            yield time.perf_counter() - start
            page.press("undo")

    def row(name: str) -> list[str]:
        design = FlowDesign.named(name)
        job = (design.floorplan(), *told(design), "--effort=1", "-o", design.folder / "edit.json")
        with editing(*job) as address, headless_chromium() as browser:
            seconds = list(delays(Editor(browser, address)))
        return [name, f"{median(seconds):.2f}", f"{max(seconds):.2f}"]

    return markdown(["Seconds", "Median", "Most"], map(row, ("bp_fe", "ariane133")))
