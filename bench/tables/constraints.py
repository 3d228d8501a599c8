"""Placing under rules."""

import random
import statistics
import tempfile
from pathlib import Path

from bench import floorset
from bench.constrained import Case
from bench.harness import BENCHMARKS, SEEDS, markdown, median, quoin, table


@table
def rules_mixed() -> str:
    def is_solved(seed: int) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            design, rules = Case(10 + seed * 90 // 99, seed).write(Path(folder))
            quoin("check", design, f"{folder}/known.pl", rules)
            return quoin("place", design, rules, "--time", 1, must_be_legal=False).legal

    solved = [is_solved(seed) for seed in range(100)]
    quarters = [sum(solved[start : start + 25]) for start in range(0, 100, 25)]
    header = ["Blocks", "10 to 31", "32 to 54", "55 to 77", "78 to 100", "All"]
    return markdown(header, [["Legal", *(f"{q} of 25" for q in quarters), f"{sum(solved)} of 100"]])


@table
def rules_n100() -> str:
    problem = ("place", BENCHMARKS / "gsrc/n100.blocks", "--whitespace", 15, "--time", 5)
    free = quoin(*problem)
    width, height = free.result["outline"]["width"], free.result["outline"]["height"]
    blocks = free.result["blocks"]
    random.Random(1).shuffle(blocks)
    rules: list[str] = []
    inner = []
    for b in blocks:
        touched = {"left": b["x"] == 0, "bottom": b["y"] == 0}
        touched |= {"right": b["x"] + b["width"] == width, "top": b["y"] + b["height"] == height}
        side = next((side for side, touches in touched.items() if touches), None)
        if side and len(rules) < 10:
            rules.append(f'<boundary blocks="{b["name"]}" side="{side}"/>')
        else:
            inner.append(b)
    for b in inner[:10]:
        rules.append(
            f'<fixed blocks="{b["name"]}" x="{b["x"]}" y="{b["y"]}" orient="{b["orient"]}"/>'
        )
    for b in inner[10:20]:
        across = f'xmin="{b["x"] - 20}" xmax="{b["x"] + 20}"'
        rules.append(
            f'<range blocks="{b["name"]}" {across} ymin="{b["y"] - 20}" ymax="{b["y"] + 20}"/>'
        )

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rules.xml")
        path.write_text(f"<constraints>{''.join(rules)}</constraints>")
        runs = [
            quoin(*problem, "--constraints", path, "--seed", seed, must_be_legal=False)
            for seed in range(1, 11)
        ]
    gaps = [100 * (run.hpwl / free.hpwl - 1) for run in runs]
    row = [
        len(rules),
        f"{sum(run.legal for run in runs)} of 10",
        f"{median(gaps):+.2f}%",
        f"{max(gaps):+.2f}%",
    ]
    return markdown(["Rules", "Legal", "Median HPWL to the free result", "Worst"], [row])


@table
def rules_floorset() -> str:
    with tempfile.TemporaryDirectory() as folder:
        runs = {
            path.stem: [
                floorset.score(path, Path(folder), "--time", 2, "--seed", seed) for seed in SEEDS
            ]
            for path in sorted(BENCHMARKS.glob("floorset/*.json"))
        }
    runs["All"] = [run for each in runs.values() for run in each]
    rows = []
    for name, scores in runs.items():
        wires, area, broken, cost = map(statistics.mean, zip(*scores, strict=True))
        worst = max(score[-1] for score in scores)
        gaps = f"{wires:+.1%}", f"{area:+.1%}", f"{broken:.1%}"
        rows.append([name, *gaps, f"{cost:.3f}", f"{worst:.3f}"])
    header = ["Case", "Wirelength gap", "Area gap", "Soft rules broken", "Cost", "Worst cost"]
    return markdown(header, rows)
