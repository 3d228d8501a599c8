"""Random small circuits, libraries for them, and SDC from all that the manual claims."""

from pathlib import Path

# The names and pins are NanGate45's, so that the circuits run on that library too.
GATES = {
    "INV_X1": ("A", "ZN", "!A"),
    "BUF_X1": ("A", "Z", "A"),
    "NAND2_X1": ("A1 A2", "ZN", "!(A1 & A2)"),
    "AND2_X1": ("A1 A2", "ZN", "A1 & A2"),
    "OR2_X1": ("A1 A2", "ZN", "A1 | A2"),
    "XOR2_X1": ("A B", "Z", "A ^ B"),
    "MUX2_X1": ("A B S", "Z", "(S & B) | (A & !S)"),
    "AOI21_X1": ("A B1 B2", "ZN", "!(A | (B1 & B2))"),
    "LOGIC0_X1": ("", "Z", "0"),
    "LOGIC1_X1": ("", "Z", "1"),
}
ARCS = {
    "INV_X1": ["-A"],
    "BUF_X1": ["+A"],
    "NAND2_X1": ["-A1", "-A2"],
    "AND2_X1": ["+A1", "?A2"],
    "OR2_X1": ["+A1", "+A2"],
    "XOR2_X1": ["+A !B", "-A B", "*B"],
    "MUX2_X1": ["+A", "+B", "+S !A&B", "-S A&!B", "*S"],
    "AOI21_X1": ["-A !B1", "-A B1&!B2", "-B1", "-B2"],
}
SENSES = {"+": "positive_unate", "-": "negative_unate", "*": "non_unate"}
# The data pins, and the clock.
REGISTERS = {
    "DFF_X1": ("D", "CK"),
    "DFFR_X1": ("D RN", "CK"),
    "SDFF_X1": ("D SI SE", "CK"),
    "DLH_X1": ("D", "G"),
    "DLL_X1": ("D", "GN"),
}


class LibraryWriter:
    """Each cell goes to one of two files."""

    def __init__(self, draw):
        self.draw = draw
        # Between files that differ in these, OpenSTA converts a slew once more for each load.
        self.slew_measure = draw.choice([(20, 1), (10, 1), (30, 0.5)])

    def table(self, name, template, base, slope):
        first, down, right = (self.draw.uniform(0.5, 1.5) * scale for scale in (base, 0.05, slope))
        rows = (f'"{first + y * down:.4f}, {first + y * down + right:.4f}"' for y in (0, 1))
        return f"{name} ({template}) {{ values ({', '.join(rows)}); }}"

    def timing(self, pin, condition, attributes, is_check=False):
        if is_check:
            tables = [self.table(f"{e}_constraint", "check", 0.05, 0.05) for e in ("rise", "fall")]
        else:
            names = ("cell_rise", "cell_fall", "rise_transition", "fall_transition")
            tables = [self.table(name, "delay", 0.05, 0.15) for name in names]
        when = f'when : "{condition}";' if condition else ""
        return f'timing () {{ related_pin : "{pin}"; {when} {attributes} {" ".join(tables)} }}\n'

    def input(self, name, more=""):
        rise, fall = (self.draw.uniform(0.002, 0.006) for _ in range(2))
        loads = f"rise_capacitance : {rise:.4f}; fall_capacitance : {fall:.4f};"
        return f"pin ({name}) {{ direction : input; {loads} {more} }}\n"

    def gate(self, name):
        inputs, output, function = GATES[name]
        arcs = ""
        for arc in ARCS.get(name, []):
            pin, _, condition = arc[1:].partition(" ")
            sense = f"timing_sense : {SENSES[arc[0]]};" if arc[0] in SENSES else ""
            arcs += self.timing(pin, condition, sense)
        pins = "".join(map(self.input, inputs.split()))
        return f'{pins}pin ({output}) {{ direction : output; function : "{function}"; {arcs} }}'

    def register(self, name):
        data, clock = REGISTERS[name]
        is_latch = name.startswith("DL")
        launch = "falling" if clock == "GN" else "rising"
        check = "falling" if clock == "G" else "rising"
        text = self.input(clock, "clock : true;")
        if is_latch:
            text += f'latch (IQ, IQN) {{ data_in : "D"; enable : "{clock.replace("GN", "!GN")}"; }}'
        else:
            text += 'ff (IQ, IQN) { next_state : "D"; clocked_on : "CK"; }'
        for pin in data.split():
            condition = {"D": "!SE", "SI": "SE"}.get(pin) if "SE" in data else None
            kind = f"timing_type : {'recovery' if pin == 'RN' else 'setup'}_{check};"
            text += self.input(pin, self.timing(clock, condition, kind, is_check=True))
        arcs = self.timing(clock, None, f"timing_type : {launch}_edge;")
        if is_latch:
            arcs += self.timing("D", None, "timing_sense : positive_unate;")
        return f'{text}pin (Q) {{ direction : output; function : "IQ"; {arcs} }}'

    def head(self, name):
        low, derate = self.slew_measure
        levels = {"input": 50, "output": 50, "slew_lower": low, "slew_upper": 100 - low}
        thresholds = "\n".join(
            f"{kind}_threshold_pct_{edge} : {level};"
            for kind, level in levels.items()
            for edge in ("rise", "fall")
        )
        return f"""library ({name}) {{ delay_model : table_lookup; time_unit : "1ns";
capacitive_load_unit (1, pf); slew_derate_from_library : {derate};\n{thresholds}
lu_table_template (delay) {{ variable_1 : input_net_transition;
  variable_2 : total_output_net_capacitance; index_1 ("0, 0.2"); index_2 ("0, 0.03"); }}
lu_table_template (check) {{ variable_1 : related_pin_transition;
  variable_2 : constrained_pin_transition; index_1 ("0, 0.2"); index_2 ("0, 0.2"); }}\n"""

    def write(self, folder):
        """Returns the LEFs and the Liberty files."""
        texts = [self.head("first"), self.head("second")]
        lef = Path(__file__).parent.parent.parent / "examples/timing/cells.lef"
        macros = ""
        for name in [*GATES, *REGISTERS]:
            body = self.gate(name) if name in GATES else self.register(name)
            texts[name != "BUF_X1" and self.draw.randrange(2)] += f"cell ({name}) {{\n{body}\n}}\n"
            inputs, output = GATES[name][:2] if name in GATES else (" ".join(REGISTERS[name]), "Q")
            pins = {**dict.fromkeys(inputs.split(), "INPUT"), output: "OUTPUT"}
            # OpenROAD crashes on a register with no supplies.
            pins |= {"VDD": "INOUT ; USE POWER", "VSS": "INOUT ; USE GROUND"}
            macros += f"MACRO {name}\nCLASS CORE ;\nSIZE 2 BY 4 ;\nSITE core ;\n"
            macros += "".join(f"PIN {p}\nDIRECTION {way} ;\nEND {p}\n" for p, way in pins.items())
            macros += f"END {name}\n"
        files = {"gates.lef": macros, "first.lib": texts[0] + "}", "second.lib": texts[1] + "}"}
        for name, text in files.items():
            (folder / name).write_text(text)
        return [lef, folder / "gates.lef"], [folder / "first.lib", folder / "second.lib"]


class Circuit:
    """Registers on a tree of gated, inverted, switched and divided clocks, with logic between."""

    def __init__(self, draw):
        self.draw = draw
        self.inputs, self.outputs = ["i0", "i1", "i2"], ["o0", "o1", "o2"]
        self.lines, self.nets, self.gate_pins, self.gates = [], [], [], []
        self.clock_pins, self.data_pins = [], []
        self.registers = [f"r{index}" for index in range(draw.randint(3, 7))]
        signals = self.inputs + [f"{name}_q" for name in self.registers]
        # OpenSTA takes a register that gates its own clock for a loop, so the enable is apart.
        self.lines.append(f"DFF_X1 enable (.D({draw.choice(signals)}), .CK(ck0), .Q(enable_q));")
        enable = draw.choice(["enable_q", "i1"])
        self.gate("BUF_X1", "buffer", ["ck0"])
        self.gate("INV_X1", "inverter", ["buffer_y"])
        self.gate(draw.choice(["AND2_X1", "OR2_X1"]), "gating", ["ck1", enable])
        self.lines.append("DFF_X1 gated (.D(i2), .CK(gating_y), .Q(gated_q));")
        self.gate("MUX2_X1", "switch", ["ck0", "ck1", "i0"])
        self.gate("INV_X1", "toggle", ["divider_q"])
        self.lines.append("DFF_X1 divider (.D(toggle_y), .CK(buffer_y), .Q(divider_q));")
        plain = ["ck0", "ck1", "buffer_y", "inverter_y"]
        for index in range(draw.randint(4, 12)):
            master = draw.choice(list(GATES))
            rare = ["1'b0", "1'b1", "buffer_y", "divider_q"]
            sources = [
                draw.choice(rare if draw.random() < 0.07 else signals[-8:])
                for _ in GATES[master][0].split()
            ]
            self.gate(master, f"g{index}", sources)
            self.gates.append(f"g{index}")
            self.gate_pins += [f"g{index}/{pin}" for pin in " ".join(GATES[master][:2]).split()]
            self.nets.append(f"g{index}_y")
            signals.append(f"g{index}_y")
        for name in self.registers:
            master = draw.choice(["DFF_X1", "DFF_X1", *REGISTERS])
            data, clock = REGISTERS[master]
            is_latch = master.startswith("DL")
            source = draw.choice(
                plain if is_latch else [*plain, "gating_y", "switch_y", "divider_q"]
            )
            pins = "".join(f".{pin}({draw.choice(signals)}), " for pin in data.split())
            self.lines.append(f"{master} {name} ({pins}.{clock}({source}), .Q({name}_q));")
            self.clock_pins.append(f"{name}/{clock}")
            self.data_pins += [f"{name}/{pin}" for pin in data.split()]
        for port in self.outputs:
            self.lines.append(f"BUF_X1 {port}_b (.A({draw.choice(signals)}), .Z({port}));")

    def gate(self, master, name, sources):
        inputs, output, _ = GATES[master]
        pins = [f".{pin}({net})" for pin, net in zip(inputs.split(), sources, strict=True)]
        self.lines.append(f"{master} {name} ({', '.join([*pins, f'.{output}({name}_y)'])});")

    def verilog(self):
        ports = [f"input {name}" for name in ["ck0", "ck1", *self.inputs]]
        ports += [f"output {name}" for name in self.outputs]
        return f"module top ({', '.join(ports)});\n" + "\n".join(self.lines) + "\nendmodule\n"


class SdcWriter:
    def __init__(self, draw, circuit, unit_load):
        self.draw, self.circuit, self.unit_load = draw, circuit, unit_load
        self.clocks = []

    def maybe(self, *choices, chance=0.3):
        return self.draw.choice(choices) if self.draw.random() < chance else ""

    def time(self, low=0.0, high=0.4):
        return f"{self.draw.uniform(low, high):.3f}"

    def some(self, kind, names):
        chosen = self.draw.sample(names, self.draw.randint(1, min(2, len(names))))
        return f"[get_{kind} {{{' '.join(chosen)}}}]"

    def clock(self):
        return f"[get_clocks {self.draw.choice(self.clocks)}]"

    def edge(self):
        return self.maybe("-rise", "-fall")

    def bound(self):
        return self.maybe("-min", "-max")

    def create_clock(self, name, source):
        period = self.draw.choice([0.5, 1, 1, 1.5, 2])
        waveform = self.maybe(f"-waveform {{{period / 10} {period * 0.7:.2f}}}")
        self.clocks.append(name)
        return f"create_clock -name {name} -period {period} {waveform} {source}"

    def create_generated_clock(self):
        how = self.draw.choice(
            [
                f"-divide_by {self.draw.randint(1, 4)}",
                f"-multiply_by 2 {self.maybe('-duty_cycle 30')}",
                f"-edges {{1 {self.draw.choice([2, 3])} 5}} {self.maybe('-edge_shift {0 0.1 0}')}",
            ]
        )
        source = self.draw.choice(["[get_ports ck0]", "[get_pins divider/CK]"])
        master = "-master_clock a" if "c" in self.clocks else self.maybe("-master_clock a")
        invert = "" if "edges" in how else self.maybe("-invert")
        self.clocks.append("g")
        options = f"-source {source} {master} {how} {invert}"
        return f"create_generated_clock -name g {options} [get_pins divider/Q]"

    def clock_object(self):
        pins = [*self.circuit.clock_pins, "buffer/Z", "inverter/A"]
        return self.draw.choice(
            [self.clock(), self.clock(), self.some("pins", pins), "[all_clocks]"]
        )

    def set_clock_latency(self):
        start = f"set_clock_latency {self.edge()} {self.bound()} {self.time(-0.1)}"
        if self.draw.random() < 0.6:
            return f"{start} {self.clock_object()}"
        place = self.maybe("[get_ports ck0]") or self.clock()
        return f"{start} -source {self.maybe('-early', '-late')} {place}"

    def set_clock_uncertainty(self):
        start = f"set_clock_uncertainty {self.maybe('-setup', '-hold')} {self.time()}"
        if self.draw.random() < 0.6:
            return f"{start} {self.clock_object()}"
        return f"{start} {self.point('from')} {self.clock()} {self.point('to')} {self.clock()}"

    def set_clock_transition(self):
        return f"set_clock_transition {self.edge()} {self.bound()} {self.time()} {self.clock()}"

    def set_clock_groups(self):
        kind = self.draw.choice(["-asynchronous", "-physically_exclusive", "-logically_exclusive"])
        groups = self.draw.sample(self.clocks, self.draw.randint(1, 2))
        return f"set_clock_groups {kind} " + " ".join(f"-group {name}" for name in groups)

    def set_port_delay(self):
        way, ports = self.draw.choice(
            [
                ("input", self.some("ports", self.circuit.inputs)),
                ("input", self.draw.choice(["[all_inputs -no_clocks]", "[all_inputs]"])),
                ("output", self.some("ports", self.circuit.outputs)),
                ("output", self.draw.choice(["[all_outputs]", "[get_ports o*]"])),
            ]
        )
        clock = self.maybe(f"-clock {self.clock()} {self.maybe('-clock_fall')}", chance=0.9)
        included = self.maybe("-source_latency_included", "-network_latency_included", chance=0.15)
        flags = f"{self.edge()} {self.bound()} {self.maybe('-add_delay')} {included}"
        return f"set_{way}_delay {clock} {flags} {self.time()} {ports}"

    def set_load(self):
        start = f"set_load {self.bound()} {self.draw.uniform(0, 5) * self.unit_load:.4f}"
        if self.draw.random() < 0.5:
            return (
                f"{start} {self.maybe('-subtract_pin_load')} {self.some('nets', self.circuit.nets)}"
            )
        kind = self.maybe("-pin_load", "-wire_load")
        return f"{start} {kind} {self.edge()} {self.some('ports', self.circuit.outputs)}"

    def set_input_transition(self):
        ports = self.some("ports", [*self.circuit.inputs, "ck0"])
        return f"set_input_transition {self.edge()} {self.bound()} {self.time()} {ports}"

    def set_driving_cell(self):
        cell = self.draw.choice(["INV_X1", "BUF_X1", "NAND2_X1", "NAND2_X1 -pin ZN -from_pin A2"])
        slews = [self.maybe(f"-input_transition_{edge} 0.15") for edge in ("rise", "fall")]
        ports = self.some("ports", self.circuit.inputs)
        return f"set_driving_cell -lib_cell {cell} {self.bound()} {' '.join(slews)} {ports}"

    def set_timing_derate(self):
        kinds = (
            self.maybe("-cell_delay", "-cell_check", "-net_delay"),
            self.maybe("-data", "-clock"),
        )
        when = self.draw.choice(["-late", "-late", "-early"])
        return f"set_timing_derate {when} {' '.join(kinds)} {self.time(0.8, 1.4)}"

    def set_case_analysis(self):
        circuit = self.circuit
        places = [self.some("ports", circuit.inputs), self.some("pins", circuit.gate_pins)]
        return f"set_case_analysis {self.draw.randrange(2)} {self.draw.choice(places)}"

    def point(self, name):
        return f"-{self.maybe('rise_', 'fall_', chance=0.2)}{name}"

    def path(self):
        circuit = self.circuit
        either = [self.clock(), self.some("cells", circuit.registers)]
        starts = [self.some("ports", circuit.inputs), self.some("pins", circuit.clock_pins)]
        ends = [self.some("ports", circuit.outputs), self.some("pins", circuit.data_pins)]
        starts += [*either, "[all_registers -clock_pins]", "[get_cells r*]"]
        ends += [*either, "[get_pins r?/D]", "[all_outputs]"]
        words = [self.maybe(f"{self.point('from')} {self.draw.choice(starts)}", chance=0.5)]
        for _ in range(self.draw.choice([0, 0, 0, 1, 1, 2])):
            kinds = {"pins": circuit.gate_pins, "cells": circuit.gates}
            if not any(words):  # OpenSTA crashes on a net at any later point
                kinds["nets"] = circuit.nets
            words.append(
                f"{self.point('through')} {self.some(*self.draw.choice([*kinds.items()]))}"
            )
        end = f"{self.point('to')} {self.draw.choice(ends)}"
        words.append(self.maybe(end, chance=0.5) if any(words) else end)
        return " ".join([*words, self.maybe("-rise", "-fall", chance=0.15)])

    def set_false_path(self):
        return f"set_false_path {self.maybe('-setup', '-hold')} {self.path()}"

    def set_multicycle_path(self):
        flags = f"{self.maybe('-setup', '-hold', chance=0.5)} {self.maybe('-start', '-end')}"
        return f"set_multicycle_path {self.draw.randint(0, 4)} {flags} {self.path()}"

    def set_max_delay(self):
        flag = self.maybe("-ignore_clock_latency")
        return f"set_max_delay {self.time(0.1, 2)} {flag} {self.path()}"

    def lines(self):
        lines = [self.create_clock("a", "[get_ports ck0]")]
        others = {"b": ("[get_ports ck1]", 1), "c": ("-add [get_ports ck0]", 0.2), "v": ("", 0.4)}
        if any(pin.endswith(("/G", "/GN")) for pin in self.circuit.clock_pins):
            del others["c"]  # OpenSTA lets data through a latch for only one of its clocks
        for name, (source, chance) in others.items():
            if self.draw.random() < chance:
                lines.append(self.create_clock(name, source))
        if self.draw.random() < 0.7:
            lines.append(self.create_generated_clock())
        writers = [getattr(self, name) for name in dir(self) if name.startswith("set_")]
        writers += [self.set_port_delay] * 3 + [self.set_multicycle_path] * 2
        if len(self.clocks) == 1:
            writers.remove(self.set_clock_groups)
        return lines + [self.draw.choice(writers)() for _ in range(self.draw.randint(3, 14))]
