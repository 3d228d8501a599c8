"""Drives Quoin on FloorSet-Lite cases (Mallappa et al.), and scores them as ICCAD 2026 does."""

import json
import math
from collections import defaultdict
from pathlib import Path
from typing import Any

from bench.harness import quoin

Case = dict[str, Any]
SIDES = {1: "left", 2: "right", 4: "top", 8: "bottom"}
SIDES |= {a + b: f"{SIDES[b]}-{SIDES[a]}" for a in (1, 2) for b in (4, 8)}


def groups(case: Case, key: str) -> list[list[int]]:
    members = defaultdict(list)
    for index, block in enumerate(case["blocks"]):
        members[block[key]].append(index)
    return [group for number, group in members.items() if number]


def write_case(case: Case, folder: Path) -> list[str]:
    """Returns the problem as arguments. Nothing of the reference layout goes into it."""
    blocks, rules = [], []
    for index, block in enumerate(case["blocks"]):
        is_hard = block["fixed_shape"] or block["preplaced"]
        shape = (
            f"{block['w']} {block['h']}" if is_hard else f"softrectangular {block['area']} 0.333 3"
        )
        blocks.append(f"b{index} {shape}\n")
        if block["preplaced"]:
            rules.append(f'<fixed blocks="b{index}" x="{block["x"]}" y="{block["y"]}"/>')
        if block["boundary"]:
            rules.append(
                f'<boundary blocks="b{index}" side="{SIDES[block["boundary"]]}" soft="true"/>'
            )
    for key, rule in (("cluster", "cluster"), ("mib", "same-shape")):
        for group in groups(case, key):
            rules.append(f'<{rule} blocks="{" ".join(f"b{b}" for b in group)}" soft="true"/>')
    pins = [f"p{index} terminal {x} {y}\n" for index, (x, y) in enumerate(case["pins"])]
    nets = [(f"b{int(a)}", f"b{int(b)}", weight) for a, b, weight in case["b2b"]]
    nets += [(f"p{int(a)}", f"b{int(b)}", weight) for a, b, weight in case["p2b"]]

    (folder / "case.block").write_text("".join(blocks + pins))
    (folder / "case.nets").write_text(
        "".join(f"NetDegree : 2 n{i}\n{a}\n{b}\n" for i, (a, b, _) in enumerate(nets))
    )
    (folder / "case.wts").write_text("".join(f"n{i} {net[2]}\n" for i, net in enumerate(nets)))
    (folder / "case.xml").write_text("\n".join(["<constraints>", *rules, "</constraints>"]))
    return [str(folder / "case.block"), "--no-rotate", f"--constraints={folder / 'case.xml'}"]


def broken_share(case: Case, result: dict[str, Any]) -> float:
    """A block off its boundary counts once, and a group once for each extra piece or shape."""
    warnings = result["warnings"]
    broken = len({w["blocks"][0] for w in warnings if w["kind"] == "boundary"})
    broken += sum(w["kind"] == "cluster" for w in warnings)
    shapes = [(block["width"], block["height"]) for block in result["blocks"]]
    broken += sum(len({shapes[b] for b in group}) - 1 for group in groups(case, "mib"))
    total = sum(bool(block["boundary"]) for block in case["blocks"])
    total += sum(len(group) - 1 for key in ("cluster", "mib") for group in groups(case, key))
    return broken / max(total, 1)


def score(path: Path, folder: Path, *options: object) -> tuple[float, float, float, float]:
    """The wirelength gap, the area gap, the share of broken constraints, and the cost."""
    case = json.loads(path.read_text())
    result = quoin("place", *write_case(case, folder), *options).result
    reference = case["reference"]["metrics"]
    wires = result["hpwl"] / (reference["b2b_wl"] + reference["p2b_wl"]) - 1
    area = result["area"] / reference["area"] - 1
    broken = broken_share(case, result)
    return wires, area, broken, (1 + (max(0, wires) + max(0, area)) / 2) * math.exp(2 * broken)
