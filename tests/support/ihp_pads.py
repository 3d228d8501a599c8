"""Stand-ins for IHP's I/O cells, which the benchmarks lack: their names, sizes and kinds of pin."""

RAILS = {
    "iovss": ("GROUND", 20),
    "iovdd": ("POWER", 80),
    "vdd": ("POWER", 140),
    "vss": ("GROUND", 160),
}
BOND = "LAYER TopMetal2 ; RECT 5 0 75 3 ;"


def master(name, kind, width, signals=(), feeds=None):
    text = f"MACRO sg13g2_{name} CLASS PAD {kind} ; SIZE {width} BY 180 ; SYMMETRY X Y R90 ;\n"
    for pin, (use, y) in RAILS.items():
        boxes = [f"0 {y} {width} {y + 18}"]
        if name == "Corner":
            boxes = [f"{y} {y} 180 {y + 18}", f"{y} {y} {y + 18} 180"]
        shapes = "".join(
            f"LAYER {on} ; RECT {box} ; " for on in ("Metal5", "TopMetal1") for box in boxes
        )
        text += f"PIN {pin} USE {use} ; PORT {shapes}{BOND if pin == feeds else ''} END END {pin}\n"
    for pin in signals:
        shape = BOND if pin == "pad" else "LAYER Metal2 ; RECT 39 178 41 180 ;"
        text += f"PIN {pin} PORT {shape} END END {pin}\n"
    return f"{text}END sg13g2_{name}\n"


def library():
    masters = [
        master("Corner", "SPACER", 180),
        *(master(f"Filler{200 * width}", "SPACER", width) for width in (1, 10, 50)),
        master("IOPadIn", "INPUT", 80, ("pad", "p2c")),
        master("IOPadOut4mA", "OUTPUT", 80, ("pad", "c2p")),
        master("IOPadAnalog", "INOUT", 80, ("pad", "padres")),
        *(
            master(f"IOPad{net}", "POWER", 80, feeds=net.lower())
            for net in ("Vdd", "Vss", "IOVdd", "IOVss")
        ),
    ]
    return "VERSION 5.8 ;\n" + "".join(masters) + "END LIBRARY\n"
