"""Reruns tables and puts each between its markers in the manual."""

import argparse
import importlib
import pkgutil
import re
import sys

from bench import tables
from bench.harness import BENCHMARKS, ROOT, TABLES

PAGES = sorted(ROOT.glob("docs/benchmarks-*.md"))


def replace_table(name: str, text: str) -> None:
    markers = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    for path in PAGES:
        page, count = markers.subn(lambda match: f"{match[1]}{text}\n{match[2]}", path.read_text())
        if count == 1:
            path.write_text(page)
            return
    sys.exit(f"no page of benchmarks has one pair of markers for {name}")


def main() -> None:
    for module in pkgutil.iter_modules(tables.__path__):
        importlib.import_module(f"{tables.__name__}.{module.name}")
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    names = parser.parse_args().names or list(TABLES)
    if unknown := set(names) - set(TABLES):
        parser.error(f"no table {', '.join(unknown)}; there are {', '.join(TABLES)}")
    if not BENCHMARKS.is_dir():
        sys.exit(f"no public benchmarks at {BENCHMARKS}; set QUOIN_BENCHMARKS")
    for name in names:
        print(f"\n{name}")
        replace_table(name, TABLES[name]())


if __name__ == "__main__":
    main()
