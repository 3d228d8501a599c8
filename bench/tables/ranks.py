"""What MPI ranks gain on a chip."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from bench.flow import FlowDesign
from bench.harness import PROGRAM, markdown, table

# Open MPI stays on this machine, and may run as root.
LOCAL = {
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}


@table
def mpi_ranks() -> str:
    design = FlowDesign.named("bp_fe")

    def rows(output: Path) -> Iterator[list[object]]:
        scripts, times = set(), []
        for ranks, threads in ((1, 1), (2, 1), (1, 2)):
            launch = ("mpirun", "--bind-to", "none", "-n", ranks, PROGRAM.with_name("quoin-mpi"))
            job = ("place", design.floorplan(), *design.options(), "--searches", 2, "-o", output)
            command = [str(word) for word in (*launch, *job, "--threads", threads, "--quiet")]
            start = time.perf_counter()
            subprocess.run(command, check=True, env=os.environ | LOCAL)
            times.append(time.perf_counter() - start)
            scripts.add(output.read_text())
            assert len(scripts) == 1, "the ranks changed the result"
            yield [ranks, threads, f"{times[-1]:.1f}", f"{times[0] / times[-1]:.2f}"]

    with tempfile.TemporaryDirectory() as folder:
        header = ["Ranks", "Threads each", "Seconds", "Speed-up"]
        return markdown(header, rows(Path(folder, "macros.tcl")))
