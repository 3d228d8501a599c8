"""Whether each step grows with its input and no faster, and ends when it is told to."""

import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.growth import JOBS
from bench.harness import PROGRAM, markdown, measuring_memory, megabytes_in, table

MOST_BYTES = 6 << 30
MOST_SECONDS = 90
ALLOWED_SECONDS = 5


@dataclass
class Cost:
    seconds: float
    megabytes: float
    status: int


def cost_of(words: Sequence[object], folder: Path) -> Cost:
    capped = ["timeout", "--signal=KILL", MOST_SECONDS, "prlimit", f"--as={MOST_BYTES}", PROGRAM]
    command = [*measuring_memory(folder / "memory"), *capped, *words]
    start = time.monotonic()
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode == 2:
        raise RuntimeError(done.stderr)
    return Cost(time.monotonic() - start, megabytes_in(folder / "memory"), done.returncode)


def seconds_to_stop(words: Sequence[object], after: float) -> float:
    quiet = subprocess.DEVNULL
    with subprocess.Popen([PROGRAM, *map(str, words)], stdout=quiet, stderr=quiet) as run:
        time.sleep(after)
        run.send_signal(signal.SIGINT)
        start = time.monotonic()
        run.wait()
        return time.monotonic() - start


def growth_row(name: str) -> list[object]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, costs = Path(scratch), []
        for scale in (1, 10):
            job = [*JOBS[name](folder, scale), "--threads=1", "-o", folder / "result.json"]
            searches = job[0] in ("place", "pack")
            effort = [f"--effort={3 if Path(str(job[1])).suffix == '.block' else 1}"] * searches
            costs.append(cost_of([*job, *effort], folder))
        small, large = costs
        timed = cost_of([*job, f"--time={ALLOWED_SECONDS}"], folder) if searches else None
        moments = (min(share * large.seconds, 5) for share in (0.2, 0.6))
        stopping = max(seconds_to_stop([*job, *effort], after) for after in moments)
    return [
        name,
        f"{small.seconds:.2f} / {large.seconds:.2f}",
        f"{large.seconds / small.seconds:.1f}",
        f"{small.megabytes:.0f} / {large.megabytes:.0f}",
        f"{large.megabytes / small.megabytes:.1f}",
        f"{small.status} / {large.status}",
        f"{timed.seconds:.1f}" if timed else "",
        f"{stopping:.1f}",
    ]


@table
def growth() -> str:
    header = ["Job, at its usual size", "Seconds", "Ratio", "MB", "Ratio", "Exit status"]
    rows = map(growth_row, JOBS)
    return markdown([*header, f"`--time {ALLOWED_SECONDS}`, s", "Ctrl-C, s"], rows)
