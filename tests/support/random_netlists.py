"""Random hierarchical netlists with awkward names, and their connections as OpenROAD has them."""

import re
from collections import defaultdict

from tests.support.random_timing import GATES

AWKWARD = ["PIN", "VPIN", "MUSTJOIN", "END", "NEW", "FIXED", "NONDEFAULTRULE", "N", "a/b", "x[3]"]
AWKWARD += ["#h", "s;", "+", "-", "*", "(", '"q', "a.b", "$0", "{c}", "k?", "1st"]
CONNECTIONS = """
insert_tiecells LOGIC0_X1/Z
insert_tiecells LOGIC1_X1/Z
foreach net [[ord::get_db_block] getNets] {
  set pins [lmap pin [$net getITerms] {
    set inst [$pin getInst]
    set is_tie [string match TIEOFF_* [$inst getName]]
    expr {$is_tie ? "tie:[[$inst getMaster] getName]" : "[$inst getName]:[[$pin getMTerm] getName]"}
  }]
  puts "= $case [join $pins] [join [lmap port [$net getBTerms] {string cat port: [$port getName]}]]"
}"""


class ModuleWriter:
    """Every signal has one driver: an input, a gate, a constant or an inner module."""

    def __init__(self, draw, name, inner):
        self.draw, self.name = draw, name
        self.names = draw.sample(AWKWARD, len(AWKWARD))
        self.width = draw.randint(1, 3)
        self.scalar = self.fresh("plain")
        self.signals = [self.scalar, *(f"i[{bit}]" for bit in range(self.width))]
        self.lines = []
        for kind in draw.sample(["supply0", "supply1"], draw.randrange(3)):
            self.lines.append(f"{kind} {kind}_net;")
            self.signals.append(f"{kind}_net")
        for index in range(draw.randint(1, 5)):
            self.add_gate(index)
        for index, module in enumerate(inner):
            self.add_module(index, module)
        for bit in range(2):
            # OpenROAD loses some of what an inner module assigns to its outputs.
            inside = f"BUF_X1 out{bit} (.A({self.source()}), .Z(o[{bit}]));"
            self.lines.append(f"assign o[{bit}] = {self.source()};" if name == "top" else inside)

    def fresh(self, plain):
        return f"\\{self.names.pop()} " if self.draw.random() < 0.4 else plain

    def source(self):
        constant = self.draw.choice(["1'b0", "1'b1"])
        return constant if self.draw.random() < 0.25 else self.draw.choice(self.signals)

    def add_gate(self, index):
        master = self.draw.choice(["INV_X1", "NAND2_X1", "MUX2_X1"])
        inputs, output, _ = GATES[master]
        pins = "".join(f".{pin}({self.source()}), " for pin in inputs.split())
        net = self.fresh(f"w{index}")
        self.lines += [
            f"wire {net};",
            f"{master} {self.fresh(f'g{index}')} ({pins}.{output}({net}));",
        ]
        self.signals.append(net)

    def add_module(self, index, module):
        bus = f"{{{', '.join(self.source() for _ in range(module.width))}}}"
        if self.draw.random() < 0.2:
            bus = f"{module.width}'d{self.draw.randrange(2**module.width)}"
        ports = f".{module.scalar}({self.source()}), .i({bus}), .o(b{index})"
        self.lines += [
            f"wire [1:0] b{index};",
            f"{module.name} {self.fresh(f'm{index}')} ({ports});",
        ]
        self.signals += [f"b{index}[0]", f"b{index}[1]"]

    def text(self):
        span = self.draw.choice([f"[{self.width - 1}:0]", f"[0:{self.width - 1}]"])
        ports = f"input {self.scalar}; input {span} i; output [1:0] o;"
        return "\n".join(
            [f"module {self.name} ({self.scalar}, i, o);", ports, *self.lines, "endmodule\n"]
        )


def random_netlist(draw):
    modules = []
    for name in ["leaf", "twig", "branch"][: draw.randrange(4)] + ["top"]:
        inner = draw.choices(modules, k=draw.randint(1, 2)) if modules else []
        modules.append(ModuleWriter(draw, name, inner))
    return "".join(module.text() for module in modules)


def circuits(rows):
    """Each case's nets, as sets of pins. All pins that are tied one way count as one net."""
    nets, tied = defaultdict(set), defaultdict(set)
    for case, *pins in rows:
        pins = {re.sub(r"\\(.)", r"\1", pin) for pin in pins}
        ties = {pin for pin in pins if pin.startswith("tie:")}
        if ties and pins != ties:
            tied[case, *ties] |= pins
        elif not ties and pins:
            nets[case].add(frozenset(pins))
    for (case, *_), pins in tied.items():
        nets[case].add(frozenset(pins))
    return nets
