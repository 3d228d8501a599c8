"""Runs a job on a thread of its own, so that the caller's stays free for Ctrl-C and callbacks."""

import queue
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeAlias

from quoin import _core
from quoin._errors import InputWarning
from quoin._options import FilePath, pairs


class Progress(NamedTuple):
    """`area` and `hpwl` are of the best legal placement so far, where the stage knows them."""

    fraction: float
    stage: str
    area: float | None
    hpwl: float | None


OnProgress: TypeAlias = Callable[[Progress], object]
_Event: TypeAlias = str | tuple[float, str, float | None, float | None] | None


def warn(messages: Iterable[str], stacklevel: int) -> None:
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=stacklevel + 1)


class Run:
    def __init__(
        self, job: _core.Job, command: str, placement: FilePath, options: Mapping[str, object]
    ) -> None:
        self._events: queue.SimpleQueue[_Event] = queue.SimpleQueue()
        self._stop = _core.Stop()
        self._arguments = (command, placement, pairs(options))
        self._job = _core.Job(job)
        self.floorplan: _core.Floorplan | None = None
        """Set by finish(), also when that raises after a legal placement has been found."""

    def finish(self, progress: OnProgress | None) -> _core.Floorplan:
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(self._job.run, *self._arguments, self._events.put, self._stop)
            try:
                future.add_done_callback(lambda _: self._events.put(None))
                self._relay(progress)
            except BaseException:
                self._stop.request()
                self.floorplan = None if future.exception() else future.result()
                raise
        self.floorplan = future.result()
        return self.floorplan

    def _relay(self, progress: OnProgress | None) -> None:
        while True:
            try:
                # A signal that lands on another thread does not end a wait on this one.
                event = self._events.get(timeout=0.1)
            except queue.Empty:
                continue
            if event is None:
                return
            if isinstance(event, str):
                warn([event], stacklevel=5)
            elif progress is not None:
                try:
                    progress(Progress(*event))
                except StopIteration:
                    self._stop.request()
                    progress = None
