"""Made-up netlists on the real processes: memories, each amid its own logic, joined by buses."""

import random
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Cells:
    """A process's cells, as templates of an instance's master and connections."""

    gates: tuple[str, ...]
    flip_flop: str


CELLS = {
    "nangate45": Cells(
        (
            "NAND2_X1 {0} (.A1({1}), .A2({2}), .ZN({3}));",
            "XOR2_X1 {0} (.A({1}), .B({2}), .Z({3}));",
        ),
        "DFF_X1 {0} (.CK(clk), .D({1}), .Q({2}));",
    ),
    "ihp130": Cells(
        (
            "sg13g2_nand2_1 {0} (.A({1}), .B({2}), .Y({3}));",
            "sg13g2_xor2_1 {0} (.A({1}), .B({2}), .X({3}));",
        ),
        "sg13g2_dfrbp_1 {0} (.CLK(clk), .RESET_B(reset_n), .D({1}), .Q({2}));",
    ),
    "sky130": Cells(
        (
            "sky130_fd_sc_hd__nand2_1 {0} (.A({1}), .B({2}), .Y({3}));",
            "sky130_fd_sc_hd__xor2_1 {0} (.A({1}), .B({2}), .X({3}));",
        ),
        "sky130_fd_sc_hd__dfxtp_1 {0} (.CLK(clk), .D({1}), .Q({2}));",
    ),
    "asap7": Cells(
        (
            "NAND2xp5_ASAP7_75t_R {0} (.A({1}), .B({2}), .Y({3}));",
            "XOR2xp5_ASAP7_75t_R {0} (.A({1}), .B({2}), .Y({3}));",
        ),
        "DFFHQNx1_ASAP7_75t_R {0} (.CLK(clk), .D({1}), .QN({2}));",
    ),
}
# For each stage, the stages whose results it reads. The input port is stage -1.
TOPOLOGIES: dict[str, Callable[[int, int], list[int]]] = {
    "chain": lambda stage, _: [stage - 1],
    "ring": lambda stage, count: [stage - 1, (stage + 1) % count],
    "star": lambda stage, count: [0] if stage else [-1, *range(1, count)],
    "tree": lambda stage, count: [n for n in (2 * stage + 1, 2 * stage + 2) if n < count] or [-1],
    "mesh": lambda stage, _: [stage - 1] * (stage % 4 > 0) + [stage - 4] * (stage > 3) or [-1],
}
BUS_WIDTH = 32
# A stage's logic is two registered blocks of this many gates in depth, twice as wide as the bus.
DEPTH = 4
# A gate reads signals at most this many bits from its own.
REACH = 3


def memory_ports(lef: str, master: str) -> dict[str, tuple[str, int]]:
    """The direction and width of each port, but for those of supplies and self-test."""
    body = re.findall(rf"(?ms)^MACRO {master}\b(.*?)^END +{master}", lef)[0]
    ports: dict[str, tuple[str, int]] = {}
    for name, way in re.findall(r"(?s)PIN (\w+)\S*\s+(?:(?!END).)*?DIRECTION (\w+)", body):
        if way != "INOUT" and not re.search("BIST|DLY", name):
            ports[name] = way, ports.get(name, (way, 0))[1] + 1
    return ports


class Netlist:
    def __init__(self, cells: Cells, seed: int) -> None:
        self.cells = cells
        self.draw = random.Random(seed)
        self.wires: list[str] = []
        self.instances: list[str] = []

    def bus(self, width: int) -> list[str]:
        self.wires += [f"n{len(self.wires) + bit}" for bit in range(width)]
        return self.wires[-width:]

    def add(self, template: str, *nets: str) -> None:
        self.instances.append(template.format(f"u{len(self.instances)}", *nets))

    def gates(self, first: list[str], second: list[str], width: int) -> list[str]:
        """Each output reads one bit of `first` in its own place, and a nearby one of `second`."""
        outputs = self.bus(width)
        for bit, output in enumerate(outputs):
            near = bit * len(second) // width + self.draw.randint(1, REACH)
            inputs = first[bit * len(first) // width], second[near % len(second)]
            self.add(self.draw.choice(self.cells.gates), *inputs, output)
        return outputs

    def block(self, buses: list[list[str]], outputs: list[str]) -> None:
        width = max(2 * BUS_WIDTH, len(outputs), *map(len, buses))
        signals = self.gates(buses[0], buses[0], width)
        for bus in buses[1:]:
            signals = self.gates(bus, signals, width)
        for _ in range(DEPTH):
            signals = self.gates(signals, signals, width)
        for signal, output in zip(self.gates(signals, signals, len(outputs)), outputs, strict=True):
            self.add(self.cells.flip_flop, signal, output)

    def stage(self, lef: str, master: str, buses: list[list[str]], result: list[str]) -> None:
        written: list[str] = []
        read: list[str] = []
        connections = []
        for port, (way, width) in memory_ports(lef, master).items():
            nets = ["clk"] if "clk" in port.lower() else self.bus(width)
            if nets != ["clk"]:
                (written if way == "INPUT" else read).extend(nets)
            connections.append(f".{port}({{{', '.join(nets)}}})")
        self.instances.append(f"{master} memory{len(self.instances)} ({', '.join(connections)});")
        self.block(buses, written)
        self.block([read, buses[0]], result)


def verilog(process: str, lefs: list[str], topology: str, memories: list[str]) -> str:
    """A module `top`, with a stage for each of the masters in `memories`."""
    lef = "".join(Path(path).read_text() for path in lefs)
    netlist = Netlist(CELLS[process], len(memories))
    last = 0 if topology in ("star", "tree") else len(memories) - 1
    results = {stage: netlist.bus(BUS_WIDTH) for stage in range(len(memories)) if stage != last}
    for stage, port in ((-1, "in"), (last, "out")):
        results[stage] = [f"{port}[{bit}]" for bit in range(BUS_WIDTH)]
    for stage, master in enumerate(memories):
        sources = TOPOLOGIES[topology](stage, len(memories))
        netlist.stage(lef, master, [results[source] for source in sources], results[stage])
    head = ["module top (clk, reset_n, in, out);", "input clk, reset_n;"]
    head += [f"input [{BUS_WIDTH - 1}:0] in;", f"output [{BUS_WIDTH - 1}:0] out;"]
    wires = [f"wire {wire};" for wire in netlist.wires]
    return "\n".join([*head, *wires, *netlist.instances, "endmodule\n"])


def sdc(period: float) -> str:
    return (
        f"create_clock -name clk -period {period} [get_ports clk]\n"
        f"set_input_delay {period / 5:g} -clock clk [get_ports in*]\n"
        f"set_output_delay {period / 5:g} -clock clk [all_outputs]\n"
    )
