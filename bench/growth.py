"""A job for each command and rule, which can be made at any multiple of its usual size."""

import json
import random
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from bench.harness import ROOT, quoin
from bench.instances import write_local_circuit

# From a folder and the multiple, to the program's arguments.
Job = Callable[[Path, int], list[object]]
EXAMPLE = ROOT / "examples/timing"
GRID = f"--power-grid={EXAMPLE / 'power.tcl'}"
MEMORIES = ("data_ram", "boot_rom", "register_file")
WORD = 32


def tile(macros: int) -> str:
    """Memories in a row, with three levels of gates and a register before each."""
    draw = random.Random(1)
    lines = [f"module tile (input clk, input [{WORD - 1}:0] w0, output [{WORD - 1}:0] w{macros});"]
    for macro in range(macros):
        bits = [f"w{macro}[{bit}]" for bit in range(WORD)]
        for level in range(4):
            made = [f"n{macro}_{level}_{bit}" for bit in range(WORD)]
            for net, own in zip(made, bits, strict=True):
                gate = f"nand2 g{net} (.a({own}), .b({draw.choice(bits)}), .y({net}));"
                lines.append(
                    gate if level < 3 else f"flop g{net} (.clk(clk), .d({own}), .q({net}));"
                )
            bits = made
        lines += [f"wire [{WORD - 1}:0] w{macro + 1};"] * (macro + 1 < macros)
        pins = f".a({{{', '.join(bits[:8])}}}), .d({{{', '.join(bits)}}}), .q(w{macro + 1})"
        lines.append(f"{MEMORIES[macro % 3]} m{macro} (.clk(clk), {pins});")
    return "\n".join([*lines, "endmodule\n"])


def chip(folder: Path, tiles: int, ports: int = WORD, macros: int = 10) -> list[object]:
    """A chain of tiles, with so many inputs and as many outputs."""
    subprocess.run([sys.executable, ROOT / "examples/netlist/make_soc.py", folder], check=True)
    lines = [f"module top (input clk, input [{ports - 1}:0] a, output [{ports - 1}:0] z);"]
    lines += [f"wire [{WORD - 1}:0] link{n};" for n in range(tiles + 1)]
    lines += [f"inv i{bit} (.a(a[{bit}]), .y(link0[{bit}]));" for bit in range(WORD)]
    lines += [f"tile t{n} (clk, link{n}, link{n + 1});" for n in range(tiles)]
    lines += [
        f"nand2 o{bit} (.a(a[{bit}]), .b(link{tiles}[{bit % WORD}]), .y(z[{bit}]));"
        for bit in range(ports)
    ]
    (folder / "top.v").write_text(tile(macros) + "\n".join([*lines, "endmodule\n"]))
    lefs = (f"--lef={lef}" for lef in (EXAMPLE / "cells.lef", folder / "memories.lef"))
    return [folder / "top.v", *lefs, "--halo=4"]


def timing(folder: Path) -> list[str]:
    libraries = (f"--lib={lib}" for lib in (EXAMPLE / "cells.lib", folder / "memories.lib"))
    return [*libraries, f"--sdc={folder / 'soc.sdc'}"]


def rules(folder: Path, elements: Iterable[str]) -> str:
    (folder / "rules.xml").write_text("<constraints>\n" + "\n".join(elements) + "</constraints>")
    return f"--constraints={folder / 'rules.xml'}"


def placing(*options: str, is_timed: bool = False) -> Job:
    return lambda folder, scale: [
        *("place", *chip(folder, 10 * scale), "--utilization=45", *options),
        *(timing(folder) if is_timed else ()),
    ]


def given(command: str, *options: str) -> Job:
    """On macros in rows that were set out with no regard to the power grid."""

    def job(folder: Path, scale: int) -> list[object]:
        design, count = chip(folder, 3 * scale), 30 * scale
        side = round(count**0.5) + 1
        blocks = [
            {"name": f"t{n // 10}/m{n % 10}", "x": 40 + n % side * 171, "y": 40 + n // side * 131}
            for n in range(count)
        ]
        (folder / "rows.json").write_text(json.dumps({"blocks": blocks}))
        die = f"--die={side * 171 + 80}x{side * 131 + 80}"
        return [command, design[0], folder / "rows.json", *design[1:], die, *options]

    return job


def with_pin_rules(elements: Callable[[int], Iterable[str]]) -> Job:
    return lambda folder, scale: [
        *("place", *chip(folder, 2, 1000 * scale, 3), "--die=15000x15000"),
        rules(folder, elements(1000 * scale)),
    ]


def bytes_of(bus: str, count: int) -> list[str]:
    return [" ".join(f"{bus}[{first + bit}]" for bit in range(8)) for first in range(0, count, 8)]


def with_block_rules(*elements: str) -> Job:
    """Each names the blocks {0} to {3}, and is repeated for each hundred blocks."""

    def job(folder: Path, scale: int) -> list[object]:
        circuit = write_local_circuit(folder / "made.block", 100 * scale)
        side = 480 * scale**0.5
        repeated = (
            element.format(*(f"b{100 * n + k}" for k in range(4)), at=round(side * n / scale))
            for n in range(scale)
            for element in elements
        )
        return ["place", circuit, f"--outline={side:.0f}x{side:.0f}", rules(folder, repeated)]

    return job


def packing(*options: str) -> Job:
    def job(folder: Path, scale: int) -> list[object]:
        draw = random.Random(1)
        sizes = (f"{draw.randint(5, 60)} {draw.randint(5, 60)}\n" for _ in range(1000 * scale))
        (folder / "list.txt").write_text("".join(sizes))
        return ["pack", folder / "list.txt", *options]

    return job


def from_earlier(folder: Path, scale: int) -> list[object]:
    job = placing()(folder, scale)
    (folder / "earlier.json").write_text(json.dumps(quoin(*job, "--effort=1").result))
    return [*job, f"--from={folder / 'earlier.json'}"]


JOBS: dict[str, Job] = {
    "`place`, 100 macros": placing(),
    "with `--power-grid`": placing(GRID),
    "with timing and voltage drop": placing(GRID, is_timed=True),
    "with `--from`": from_earlier,
    "with `--partition`, 10 partitions": placing("--partition=t*"),
    "`check --power-grid`, 30 macros": given("check", GRID),
    "`check --estimate`": given("check", "--estimate"),
    "`legalize --power-grid`": given("legalize", GRID),
    "`convert`": given("convert"),
    "`pin-group`, 2,000 pins": with_pin_rules(
        lambda count: (
            f'<pin-group names="{byte}"/>' for bus in "az" for byte in bytes_of(bus, count)
        )
    ),
    "`mirror-pins`": with_pin_rules(lambda _: ['<mirror-pins first="a[*]" second="z[*]"/>']),
    "`pins` and `no-pins`": with_pin_rules(
        lambda count: [
            *(f'<pins names="{byte}" side="left" pitch="0.8"/>' for byte in bytes_of("a", count)),
            '<pins names="z[*]" side="right" ordered="true"/>',
            '<no-pins side="top"/>',
        ]
    ),
    "`place`, 100 blocks": with_block_rules(),
    "`fixed`, `range`, `region`, `blockage`, `boundary`": with_block_rules(
        '<fixed blocks="{0}" x="{at}" y="200"/>',
        '<range blocks="{1}" xmin="{at}"/>',
        '<region blocks="{2}" x="{at}" y="280" width="140" height="140"/>',
        '<blockage x="{at}" y="100" width="20" height="20"/>',
        '<boundary blocks="{3}" side="bottom"/>',
    ),
    "`halo`, `orient`, `net`": with_block_rules(
        '<halo blocks="{0}" left="3" top="3"/>',
        '<orient blocks="{1}" allow="N"/>',
        '<net names="net1*" weight="2"/>',
    ),
    "`align`, `distance`": with_block_rules(
        '<align blocks="{0} {1}" edge="bottom"/>', '<distance blocks="{2} {3}" max="150"/>'
    ),
    "`cluster`, `apart`": with_block_rules(
        '<cluster blocks="{0} {1}"/>', '<apart first="{2}" second="{3}" min="80"/>'
    ),
    "`symmetry`": with_block_rules('<symmetry axis="vertical"><pair blocks="{0} {1}"/></symmetry>'),
    "`array`": with_block_rules('<array blocks="{0} {1} {2} {3}" rows="2" columns="2"/>'),
    "`pack`, 1,000 rectangles": packing(),
    "with `--bins`": packing("--bins=70x70"),
}
