"""Run the jobs of a sweep on this machine or on a Dask cluster, and remember those that finished."""

import hashlib
import json
import logging
import os
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from pathlib import Path

from lhrs._errors import LhrsError
from lhrs._options import Options
from lhrs._progress import Progress
from lhrs._version import __version__
from lhrs.logic.network import Design
from lhrs.search.sweep import Row, SweepJob

_CONNECT_SECONDS = 10


class Journal:
    """The finished jobs of one sweep, in the user's cache folder. Without a writable one, nothing is remembered."""

    def __init__(self, design: Design, options: Options) -> None:
        digest = hashlib.sha256(repr((__version__, design.inputs, design.outputs, options.for_report())).encode())
        for part in _contents(design):
            digest.update(part)
        cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111 (never raises)
        self._path = cache / "lhrs" / f"sweep-{digest.hexdigest()[:24]}.jsonl"
        self.finished: dict[str, list[Row]] = {}
        with suppress(OSError):
            for line in self._path.read_bytes().splitlines():
                # An interruption may have torn a line.
                with suppress(ValueError, TypeError):
                    name, rows = json.loads(line)
                    self.finished[name] = [Row(*row) for row in rows]

    def note(self, name: str, rows: list[Row]) -> None:
        self.finished[name] = rows
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="ascii") as file:
                file.write("\n" + json.dumps([name, rows]))

    def discard(self) -> None:
        with suppress(OSError):
            self._path.unlink()


def _contents(design: Design) -> Iterator[bytes]:
    """What tells one function from another. A large design goes by its words, so that its gates need not be made."""
    if design.assertions:
        yield repr((design.assertions.items, design.assertions.netlist)).encode()
    if design.is_large and design.words:
        yield repr((design.words.inputs, design.words.outputs)).encode()
        yield from (repr(operator).encode() for operator in design.words.operators)
        return
    for network in filter(None, (design.network, design.lean)):
        yield from (array.tobytes() for array in (network.fanins, network.is_xor, network.outputs))


def run_jobs(executor: Executor, journal: Journal, progress: Progress, jobs: dict[str, SweepJob]) -> list[Row]:
    with progress(f"Sweeping {', '.join(jobs)}", len(jobs)) as advance:
        running = {executor.submit(job): name for name, job in jobs.items() if name not in journal.finished}
        advance(len(jobs) - len(running))
        for future in as_completed(running):
            journal.note(running[future], future.result())
            advance(1)
    return [row for name in jobs for row in journal.finished[name]]


@contextmanager
def executor_for(scheduler: str | None, workers: int) -> Iterator[Executor]:
    """Threads, or the cluster at an address. Dask runs the jobs of a lost worker again."""
    if scheduler is None:
        pool = ThreadPoolExecutor(workers)
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
        return
    try:
        import distributed
    except ImportError:
        raise LhrsError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    # Dask logs a traceback for a lost connection, which we report in one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise LhrsError(f"no Dask scheduler answers at {scheduler}") from None
    with client:
        try:
            for address, versions in client.get_versions(packages=["lhrs"])["workers"].items():
                if versions["packages"].get("lhrs") != __version__:
                    raise LhrsError(f"the Dask worker at {address} does not have lhrs {__version__}")
            yield client.get_executor(pure=False)
        except distributed.KilledWorker:
            raise LhrsError(f"a job ended every worker that it ran on at {scheduler} (out of memory?)") from None
        except CancelledError:
            raise LhrsError(f"lost the Dask scheduler at {scheduler}; run this again to resume") from None
