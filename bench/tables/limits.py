"""Whether time limits hold, and whether results are smooth in effort and size."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.harness import BENCHMARKS, SEEDS, markdown, median, quoin, table
from bench.instances import write_local_circuit


@table
def time_limits() -> str:
    def rows(folder: str) -> Iterator[list[str]]:
        for count in (3000, 10_000, 20_000, 100_000):
            path = write_local_circuit(Path(folder, "made.block"), count)
            runs = (quoin("place", path, "--whitespace", 15, "--time", limit) for limit in (3, 10))
            yield [f"{count:,}", *(f"{run.seconds:.1f}" for run in runs)]

    with tempfile.TemporaryDirectory() as folder:
        return markdown(["Blocks", "Seconds for `--time 3`", "For `--time 10`"], rows(folder))


@table
def net_rules() -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = write_local_circuit(Path(folder, "made.block"), 50_000)
        rules = Path(folder, "rules.xml")

        def row(count: int) -> list[str]:
            elements = "".join(f'<net names="net{20 * n + 1}" weight="2"/>' for n in range(count))
            rules.write_text(f"<constraints>{elements}</constraints>")
            return [f"{count:,}", f"{quoin('convert', path, '--constraints', rules).seconds:.2f}"]

        return markdown(["Rules", "Seconds"], map(row, (0, 10_000)))


@table
def low_effort() -> str:
    def row(name: str) -> list[str]:
        job = ("place", BENCHMARKS / f"hb/{name}.blocks", "--whitespace", 20, "--effort")
        runs = [[quoin(*job, effort, "--seed", seed) for seed in SEEDS[:3]] for effort in (1, 2)]
        return [name, *(f"{median(run.hpwl for run in own):,.0f}" for own in runs)]

    return markdown(["HPWL", "Effort 1", "Effort 2"], map(row, ("ibm01", "ibm03", "ibm09")))


@table
def start_switch() -> str:
    def row(folder: str, is_ruled: bool) -> list[str]:
        lengths = []
        for count in (150, 151):
            # The last block is a speck with no net, so that both have the same best floorplan.
            path = write_local_circuit(Path(folder, "made.block"), 150)
            path.write_text(path.read_text() + "speck 1 1\n" * (count - 150))
            rules = Path(folder, "rules.xml")
            aligned = '<align blocks="b0 b1 b2" edge="left"/>' * is_ruled
            rules.write_text(f"<constraints>{aligned}</constraints>")
            job = ("place", path, "--whitespace", 15, "--constraints", rules, "--effort", 3)
            lengths.append(median(quoin(*job, "--seed", seed).hpwl for seed in SEEDS))
        label = "With a rule" if is_ruled else "Free"
        return [label, *(f"{length:,.0f}" for length in lengths), f"{lengths[1] / lengths[0]:.3f}"]

    with tempfile.TemporaryDirectory() as folder:
        rows = (row(folder, is_ruled) for is_ruled in (False, True))
        return markdown(["HPWL", "150 blocks", "151", "Ratio"], rows)
