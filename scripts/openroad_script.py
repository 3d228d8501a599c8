#!/usr/bin/env python3
"""Runs Tcl scripts in the real OpenROAD. The exit status is 1 if one fails.

OpenROAD comes from its Python wheel (0.0.1, September 2025), unpacked on first use into
$OPENROAD_HOME (default ~/.cache/openroad-wheel). The wheel asks for glibc 2.38 only to get the C23
spellings of strtol and scanf, so on an older system a small library supplies those.
"""

import argparse
import ctypes
import os
import platform
import signal
import struct
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

HOME = Path(os.environ.get("OPENROAD_HOME", Path.home() / ".cache/openroad-wheel"))
C23_NAMES = r"""
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#define NUMBER(type, name) \
  type __isoc23_##name(const char *s, char **end, int base) { return name(s, end, base); }
NUMBER(long, strtol) NUMBER(unsigned long, strtoul)
NUMBER(long long, strtoll) NUMBER(unsigned long long, strtoull)
#define SCAN(call) { va_list a; va_start(a, f); int n = call; va_end(a); return n; }
int __isoc23_scanf(const char *f, ...) SCAN(vscanf(f, a))
int __isoc23_sscanf(const char *s, const char *f, ...) SCAN(vsscanf(s, f, a))
int __isoc23_fscanf(FILE *s, const char *f, ...) SCAN(vfscanf(s, f, a))
int __isoc23_vfscanf(FILE *s, const char *f, va_list a) { return vfscanf(s, f, a); }
"""


def accept_older_glibc(library: Path) -> None:
    """Lets the symbols that ask for GLIBC_2.38 take any version."""
    data = bytearray(library.read_bytes())
    (table,), (size, count) = (
        struct.unpack_from("<Q", data, 0x28),
        struct.unpack_from("<HH", data, 0x3A),
    )
    sections = [struct.unpack_from("<IIQQQQII", data, table + i * size) for i in range(count)]
    needs, versions = (
        next(s for s in sections if s[1] == kind) for kind in (0x6FFFFFFE, 0x6FFFFFFF)
    )
    strings, at, relaxed = sections[needs[6]][4], needs[4], set()
    for _ in range(needs[7]):
        _, entries, _, first, following = struct.unpack_from("<HHIII", data, at)
        entry = at + first
        for _ in range(entries):
            _, _, index, name, step = struct.unpack_from("<IHHII", data, entry)
            if data.startswith(b"GLIBC_2.38\0", strings + name):
                struct.pack_into("<H", data, entry + 4, 2)  # VER_FLG_WEAK
                relaxed.add(index)
            entry += step
        at += following
    for at in range(versions[4], versions[4] + versions[5], 2):
        if struct.unpack_from("<H", data, at)[0] in relaxed:
            struct.pack_into("<H", data, at, 1)
    library.write_bytes(data)


def install() -> None:
    HOME.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=HOME.parent) as scratch:
        subprocess.run(
            [
                sys.executable,
                "-m",
                "pip",
                "download",
                "-q",
                "--no-deps",
                "--only-binary",
                ":all:",
                "--platform",
                "manylinux_2_38_x86_64",
                "-d",
                scratch,
                "openroad==0.0.1",
            ],
            check=True,
        )
        folder = Path(scratch) / "wheel"
        zipfile.ZipFile(next(Path(scratch).glob("*.whl"))).extractall(folder)
        if tuple(map(int, platform.libc_ver()[1].split("."))) < (2, 38):
            subprocess.run(
                ["cc", "-shared", "-fPIC", "-xc", "-", "-o", folder / "c23.so"],
                input=C23_NAMES,
                text=True,
                check=True,
            )
            for library in (folder / "_openroadpy.so", *folder.glob("src/*/*.so")):
                accept_older_glibc(library)
        folder.rename(HOME)


def show_design_to_tcl(design: int) -> None:
    """The floorplan commands look for it where only OpenROAD's own main() puts it."""
    library = ctypes.CDLL(str(HOME / "_openroadpy.so"))
    sta, interpreter = library["_ZN3sta3Sta3staEv"], library["_ZN3sta3Sta9tclInterpEv"]
    sta.restype = interpreter.restype = ctypes.c_void_p
    library.Tcl_SetAssocData(
        ctypes.c_void_p(interpreter(ctypes.c_void_p(sta()))),
        b"design",
        None,
        ctypes.c_void_p(design),
    )


def run_script(design: Any, script: str, threads: int) -> int:
    design.evalTclString(f"set_thread_count {threads}")
    os.environ["OPENROAD_SCRIPT"] = script
    failed = design.evalTclString(
        "set failed [catch {uplevel #0 [list source $::env(OPENROAD_SCRIPT)]} why]\n"
        "if {$failed} {puts stderr $::errorInfo}; flush stdout; set failed"
    )
    ctypes.CDLL(None).fflush(None)
    return int(failed != "0")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-threads", type=int, default=os.cpu_count())
    parser.add_argument(
        "-seconds", type=int, default=0, help="give up after so much processor time"
    )
    parser.add_argument("scripts", nargs="+")
    options = parser.parse_args()
    if not HOME.exists():
        install()
    if (HOME / "c23.so").exists():
        ctypes.CDLL(str(HOME / "c23.so"), ctypes.RTLD_GLOBAL)
    os.environ["TCL_LIBRARY"] = str(HOME / "library")
    sys.path.insert(0, str(HOME))
    import openroad  # type: ignore[import-not-found]

    tech = openroad.Tech()
    design = openroad.Design(tech)
    show_design_to_tcl(int(design.this))
    # Each script gets a copy of the fresh tool, which is much quicker than starting it again.
    for script in options.scripts:
        if (child := os.fork()) == 0:
            signal.setitimer(signal.ITIMER_PROF, options.seconds)
            os._exit(run_script(design, script, options.threads))
        if os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) not in (0, -signal.SIGPROF):
            return 1
    return 0


if __name__ == "__main__":
    os._exit(main())
