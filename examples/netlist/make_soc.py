"""Writes a made-up SoC into a folder: soc.v, memories.lef, memories.lib and soc.sdc.

Four cores each have an instruction memory, a register file and two data banks, and share eight
banks and a boot ROM over a bus. The logic is seeded random gates with local wiring, in the cells of
../timing. It computes nothing.
"""

import random
import sys
from pathlib import Path

WORD = 32
# Width and height in microns, and the access time in nanoseconds.
MEMORIES = {
    "instruction_ram": (170, 110, 0.9),
    "data_ram": (120, 90, 0.7),
    "register_file": (60, 70, 0.4),
    "shared_ram": (200, 140, 1.1),
    "boot_rom": (90, 80, 0.8),
}
THRESHOLDS = {"input": 50, "output": 50, "slew_lower": 20, "slew_upper": 80}
ADDRESS = 8
BUSES = {"a": ("input", ADDRESS), "d": ("input", WORD), "q": ("output", WORD)}


def memory_lef(name: str) -> str:
    width, height, _ = MEMORIES[name]
    pins = [("clk", "input")]
    pins += [(f"{bus}[{bit}]", way) for bus, (way, bits) in BUSES.items() for bit in range(bits)]
    ports = "".join(
        f"  PIN {pin} DIRECTION {way.upper()} ;\n"
        f"    PORT LAYER m2 ; RECT 0 {4.1 + 0.8 * n:.1f} 0.2 {4.3 + 0.8 * n:.1f} ; END\n"
        f"  END {pin}\n"
        for n, (pin, way) in enumerate(pins)
    )
    # As compilers draw them: strips on the top layer, in its direction, for straps to cross.
    for supply, use, first in (("VSS", "GROUND", 5), ("VDD", "POWER", 15)):
        strips = "".join(f" RECT 2 {y} {width - 2} {y + 1} ;" for y in range(first, height, 20))
        ports += f"  PIN {supply} USE {use} ;\n    PORT LAYER m2 ;{strips} END\n  END {supply}\n"
    covers = "".join(f"    LAYER m{n} ; RECT 0.4 0 {width} {height} ;\n" for n in (1, 2))
    head = f"MACRO {name}\n  CLASS BLOCK ; SIZE {width} BY {height} ; SYMMETRY X Y R90 ;\n"
    return f"{head}{ports}  OBS\n{covers}  END\nEND {name}\n"


def memory_liberty(name: str) -> str:
    def timing(kind: str, tables: tuple[str, ...], time: float) -> str:
        values = "".join(f' {table} (scalar) {{ values ("{time}"); }}' for table in tables)
        return f'timing () {{ related_pin : "clk"; timing_type : {kind};{values} }}'

    setup = timing("setup_rising", ("rise_constraint", "fall_constraint"), 0.1)
    access = timing("rising_edge", ("cell_rise", "cell_fall"), MEMORIES[name][2])
    buses = "".join(
        f"    bus ({bus}) {{ bus_type : bits{bits}; direction : {way}; capacitance : 0.005;\n"
        f"      {setup if way == 'input' else access} }}\n"
        for bus, (way, bits) in BUSES.items()
    )
    width, height, _ = MEMORIES[name]
    energy = f'(scalar) {{ values ("{width * height / 20000}"); }}'
    clock = f"direction : input; internal_power () {{ rise_power {energy} fall_power {energy} }}"
    return f"  cell ({name}) {{\n    pin (clk) {{ {clock} }}\n{buses}  }}\n"


def chip() -> str:
    """The SoC behind pads."""
    word = f"[{WORD - 1}:0]"
    text = f"module chip (input clk, input {word} host_in, output {word} host_out);\n"
    text += f"  wire clock;\n  wire {word} in, out;\n  soc soc (clock, in, out);\n"
    text += "  pad_in clock_pad (.pad(clk), .core(clock));\n"
    for way in ("in", "out"):
        for bit in range(WORD):
            pins = f".pad(host_{way}[{bit}]), .core({way}[{bit}])"
            text += f"  pad_{way} {way}_pad{bit} ({pins});\n"
    for supply in ("vdd", "vss"):
        text += "".join(f"  pad_{supply} {supply}{number} ();\n" for number in range(4))
    return text + "endmodule\n"


def unit(name: str, inputs: int, stages: int) -> str:
    """A module that mixes `inputs` words through registered stages of logic into one word."""
    draw = random.Random(name)
    width = 3 * WORD
    lines = [
        f"module {name} (input clk, input [{inputs * WORD - 1}:0] in, output [{WORD - 1}:0] out);"
    ]
    # Bit by bit, so that neighbours in the list are the same bit of different words.
    signals = [f"in[{word * WORD + bit}]" for bit in range(WORD) for word in range(inputs)]
    for stage in range(stages):
        for level in range(3):
            made = [f"s{stage}_{level}_{n}" for n in range(max(width, len(signals) // 2))]
            for n, wire in enumerate(made):
                at = n * len(signals) // len(made)
                other = signals[(at + (1 if level == 0 else draw.randint(1, 9))) % len(signals)]
                lines.append(f"  nand2 g_{wire} (.a({signals[at]}), .b({other}), .y({wire}));")
            signals = made
        is_last = stage == stages - 1
        held = (
            [f"out[{n}]" for n in range(WORD)]
            if is_last
            else [f"r{stage}_{n}" for n in range(width)]
        )
        for n, wire in enumerate(held):
            data = signals[n * len(signals) // len(held)]
            lines.append(f"  flop f{stage}_{n} (.clk(clk), .d({data}), .q({wire}));")
        signals = held
    return "\n".join([*lines, "endmodule\n\n"])


def netlist() -> str:
    word = f"[{WORD - 1}:0]"

    def memory(kind: str, name: str, source: str, result: str) -> str:
        ports = f".clk(clk), .a({source}[{ADDRESS - 1}:0]), .d({source}), .q({result})"
        return f"  wire {word} {result};\n  {kind} {name} ({ports});\n"

    core = f"module core (input clk, input {word} reply, output {word} request);\n"
    core += f"  wire {word} fetched, computed;\n"
    core += memory("instruction_ram", "instructions", "fetched", "instruction")
    core += memory("register_file", "registers", "computed", "operand")
    core += "".join(memory("data_ram", f"data{n}", "request", f"loaded{n}") for n in range(2))
    core += "  fetch fetch (clk, {instruction, reply}, fetched);\n"
    core += "  execute execute (clk, {fetched, operand, request}, computed);\n"
    core += "  load_store load_store (clk, {computed, loaded0, loaded1}, request);\nendmodule\n\n"

    top = f"module soc (input clk, input {word} host_in, output {word} host_out);\n"
    top += f"  wire {word} bus, reply, request0, request1, request2, request3;\n"
    top += "".join(f"  core core{n} (clk, reply, request{n});\n" for n in range(4))
    top += "".join(memory("shared_ram", f"bank{n}", "bus", f"read{n}") for n in range(8))
    top += memory("boot_rom", "boot", "bus", "booted")
    top += "  arbiter arbiter (clk, {request0, request1, request2, request3, host_in}, bus);\n"
    reads = ", ".join(f"read{n}" for n in range(8))
    top += f"  selector selector (clk, {{{reads}, booted}}, reply);\n"
    top += "  assign host_out = reply;\nendmodule\n"
    units = {
        "fetch": (2, 2),
        "execute": (3, 5),
        "load_store": (3, 2),
        "arbiter": (5, 3),
        "selector": (9, 3),
    }
    return "".join(unit(name, *shape) for name, shape in units.items()) + core + top


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "soc.v").write_text(netlist())
    (folder / "chip.v").write_text(chip())
    macros = "".join(map(memory_lef, MEMORIES))
    (folder / "memories.lef").write_text(f"VERSION 5.8 ;\n{macros}END LIBRARY\n")
    head = 'library (memories) {\n  time_unit : "1ns";\n  capacitive_load_unit (1, pf);\n'
    head += "  nom_voltage : 1.2;\n  operating_conditions (typical) { voltage : 1.2; }\n"
    head += "  default_operating_conditions : typical;\n"
    for level, percent in THRESHOLDS.items():
        head += "".join(f"  {level}_threshold_pct_{way} : {percent};\n" for way in ("rise", "fall"))
    for bits in (ADDRESS, WORD):
        head += f"  type (bits{bits}) {{ bit_from : {bits - 1}; bit_to : 0; }}\n"
    (folder / "memories.lib").write_text(head + "".join(map(memory_liberty, MEMORIES)) + "}\n")
    (folder / "soc.sdc").write_text("create_clock -name core -period 1.7 [get_ports clk]\n")


if __name__ == "__main__":
    main()
