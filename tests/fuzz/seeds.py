"""Writes the fuzzer's first inputs, made from the project's examples, into FOLDER/READER/."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
BLOCKS = "a 4 2\nb 3 5\nc softrectangular 12 0.5 2\nd 3 5\nt terminal 0 9\n"
SMALL = {"a.blocks": BLOCKS, "a.nets": "NetDegree : 3 n\na\nb B : %50 1\nt\n"}
RULES = """<constraints version="1"><outline width="40" height="30"/><aspect max="2" soft="true"/>
<fixed blocks="c" x="0" y="0" orient="FS" width="4" height="3"/>
<range blocks="a" xmin="1" ymax="9"/>
<region blocks="?" x="0" y="0" width="39" height="29"/><blockage x="9" y="9" width="2" height="2"/>
<orient blocks="*" allow="N FS"/><halo blocks="b" left="1" top="0.5"/><cluster blocks="a b"/>
<boundary blocks="d" side="top-left"/><align blocks="a b" edge="center-x"/>
<same-shape blocks="b d"/><distance blocks="a d" max="20"/><net names="n" weight="2"/>
<symmetry axis="vertical"><pair blocks="b d"/><self blocks="a"/></symmetry></constraints>"""
RESULT = """{"format": "quoin-placement", "version": 1, "bins": [{"width": 9, "height": 9}],
"blocks": [{"name": "a", "x": 0, "y": 0.5, "width": 2, "height": 4, "orient": "W", "bin": 0},
{"name": "b", "x": 3, "y": 0}]}"""
L_SHAPE = '<constraints><outline width="9" height="9"/><l-shape blocks="c"/></constraints>'
NOTCHED = """{"blocks": [{"name": "c", "x": 0, "y": 0, "width": 4, "height": 4,
"notch": {"x": 2, "y": 2, "width": 2, "height": 2}}]}"""
PLACED = """UNITS DISTANCE MICRONS 100 ; COMPONENTS 2 ;
- a a + FIXED ( 0 0 ) N ; - c c + PLACED ( 450 0 ) FE ; END COMPONENTS END DESIGN"""
SECTIONS = """REGIONS 1 ; - r ( 0 0 ) ( 90000 90000 ) + TYPE FENCE ; END REGIONS
GROUPS 1 ; - g bank* + REGION r ; END GROUPS
BLOCKAGES 3 ; - PLACEMENT + PARTIAL 40 RECT ( 0 0 ) ( 9 9 ) ;
- PLACEMENT + COMPONENT m POLYGON ( 0 0 ) ( 9 * ) ( * 9 ) ( 4 * ) ( * 4 ) ( 0 * ) ;
- LAYER m1 RECT ( 0 0 ) ( 9 9 ) ; END BLOCKAGES
SPECIALNETS 1 ; - VDD ( * VDD ) + ROUTED m1 400 + SHAPE STRIPE ( 0 900 ) ( 9000 * ) via
+ RECT m1 ( 0 0 ) ( 90 90 ) + USE POWER ; END SPECIALNETS
END DESIGN"""
CHIP_RULES = """<constraints><keep-out x="9" y="9" width="2" height="2" layers="m1" density="0.1"/>
<fence instances="m" x="91" y="2" width="30" height="30"/><face masters="*" toward="core"/>
<pins names="p" side="left" pitch="2"/><pin-group names="p" ordered="true"/>
<mirror-pins first="p" second="p"/></constraints>"""
RING = """UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 500000 400000 ) ;
COMPONENTS 4 ; - a pad_in ; - b pad_vdd + FIXED ( 140000 0 ) N ; - c corner + FIXED ( 0 0 ) N ;
- d filler5 ; END COMPONENTS PINS 1 ; - p + NET p ; END PINS
NETS 1 ; - p ( PIN p ) ( a pad ) ; END NETS END DESIGN"""
PAD_RULES = '<constraints><pads names="a" side="top" from="120" ordered="true"/></constraints>'
TRACKS = "make_tracks\nforeach layer {m2 m3} { make_tracks $layer -x_offset 0.1 -y_pitch 0.8 }\n"

SDC = """set_units -time ns
create_clock -name k -period 2 -waveform {0 1} [get_ports clk]
create_generated_clock -name g -source [get_ports clk] -divide_by 2 -invert [get_pins a/q]
set_clock_latency -source 0.1 [all_clocks]
set_clock_uncertainty -setup 0.1 -from k -to [get_clocks g]
set_clock_transition 0.1 k
set_clock_groups -asynchronous -group k -group {g}
set_input_delay -max 0.2 -clock k -clock_fall -add_delay [remove_from_collection [all_inputs] clk]
set_load 0.01 [all_outputs]
set_input_transition 0.1 {i[0]}
set_case_analysis 0 [get_pins -hierarchical */d]
set_multicycle_path 2 -setup -from [get_cells -of_objects [get_nets n]] -to [all_registers]
set_max_delay 1 -rise_from k -through n -fall_through [get_pins */q] -to o
create_generated_clock -name e -source clk -edges {1 2 5} -edge_shift {0 0.1 0} -add a/q
set_false_path -through [get_pins -of_objects [get_cells m/*]]
foreach_in_collection p [get_ports *] { set_false_path -to [get_object_name $p] }
"""
POWER = """add_global_connection -net VDD -inst_pattern .* -pin_pattern {^VDD$} -power
set_voltage_domain -power VDD -ground VSS -secondary_power AVDD
define_pdn_grid -name core -starts_with POWER
add_pdn_ring -layers {m2 m3} -widths {0.4 0.6} -spacings 0.4 -pad_offsets 1 -add_connect
add_pdn_stripe -layer m1 -width 0.4 -followpins -extend_to_core_ring
add_pdn_stripe -layer m2 -width 0.4 -pitch 20 -offset 6 -snap_to_grid -number_of_straps 2
add_pdn_stripe -layer m3 -width 0.4 -spacing 1 -pitch 9 -nets {VDD VSS} -extend_to_boundary
add_pdn_connect -layers {m1 m2}
set master [[lindex [[ord::get_db_block] getInsts] 0] getMaster]
define_pdn_grid -macro -name own -cells [$master getName] -orient {R0 FS} -halo {1 2}
add_pdn_ring -grid own -layers m3 -widths 0.2 -spacings 0.2 -core_offsets 0.2
add_pdn_stripe -grid own -layer m3 -width 0.4 -pitch 4 -offset 1
add_pdn_connect -grid own -layers {m2 m3}
"""


def example(name):
    return (ROOT / "examples" / name).read_text()


def bookshelf(stem, *extensions):
    name = Path(stem).name
    return {f"a.{end}": example(f"{stem}.{end}").replace(f"{name}.", "a.") for end in extensions}


def chips():
    """The example chip, and the same without its gates, which is quick to read."""
    lef, whole = example("chip/tech.lef") + example("chip/cells.lef"), example("chip/chip.def")
    head, macro = re.search(r"(.*?)COMPONENTS \d+ ;.*?- bank\S+ (\S+)", whole, re.DOTALL).groups()
    small = (
        re.sub(r"ROW row\d\d.*\n", "", head)
        + f"""COMPONENTS 2 ;
- m {macro} + PLACED ( 5000 5000 ) FS + HALO 9 9 9 9 ; - bank {macro} + UNPLACED ; END COMPONENTS
PINS 1 ; - p + NET n + FIXED ( 0 9 ) N ; END PINS
NETS 1 ; - n ( PIN p ) ( m A ) ( bank A ) + WEIGHT 2 ; END NETS\n{SECTIONS}"""
    )
    return [{"a.lef": lef, "a.def": text} for text in (whole, small)] + [
        {"a.lef": lef, "a.def": small, "a.xml": CHIP_RULES},
        {"a.lef": example("netlist/pads.lef"), "a.def": RING, "a.xml": PAD_RULES},
    ]


NETLIST = {"a.lef": example("timing/cells.lef"), "a.v": example("netlist/styles.v")}
SEEDS = {
    "yal": [{"a.yal": example("filter.yal")}],
    "bookshelf": [
        SMALL,
        {"a.blocks": "l hardrectilinear 6 (0, 0) (0, 4) (1, 4) (1, 1) (3, 1) (3, 0)\n"},
        bookshelf("soc/soc", "blocks", "nets", "pl", "wts"),
        bookshelf("rows/rows", "aux", "nodes", "nets", "pl", "scl"),
    ],
    "lefdef": chips(),
    "rectangles": [
        {"a.2bp": example("lists/bins.2bp")},
        {"a.txt": "4 2\n3 5\n"},
        {"a.txt": "1\n10 10 2\n2\n1 4 2 1 1 0\n2 3,5 5 2 2 0\n"},
        *({"a.txt": example(f"lists/{name}")} for name in ("parts.csv", "strip.txt", "stock.json")),
    ],
    "constraints": [
        {**SMALL, "a.xml": RULES},
        {**SMALL, "a.xml": L_SHAPE},
        {**bookshelf("soc/soc", "blocks"), "a.xml": example("soc/soc.xml")},
    ],
    "verilog": [NETLIST, {"a.tcl": TRACKS, **NETLIST}],
    "pdngen": [{"a.tcl": POWER}],
    "liberty": [{"a.lib": example("timing/cells.lib")}],
    "sdc": [{"a.sdc": example("timing/pipeline.sdc")}, {"a.sdc": SDC}],
    "metrics": [
        {"a.json": '{"length": "12.5", "timing": {"tns": -1e-3}, "overflow": 0, "a": NaN}'}
    ],
    "placement": [
        {**SMALL, "p.json": RESULT},
        {**SMALL, "p.json": NOTCHED},
        {**SMALL, "p.def": PLACED, "p.lef": "MACRO c SIZE 3 BY 4 ; END c"},
        {**SMALL, "p.pl": "UCLA pl 1.0\na 0 0 : W /FIXED\nc 5 0.5 DIMS = (3, 4) : N\nt 1 1\n"},
    ],
}


def main():
    for reader, seeds in SEEDS.items():
        folder = Path(sys.argv[1], reader)
        folder.mkdir(parents=True, exist_ok=True)
        for number, files in enumerate(seeds):
            text = "".join(f"@@{name}\n{content}\n" for name, content in files.items())
            (folder / f"seed-{number}").write_text(text)


if __name__ == "__main__":
    main()
