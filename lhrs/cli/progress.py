"""A progress line on the terminal, which appears only once the work has proved long."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

import click

from lhrs._progress import Progress, silent

_QUIET_SECONDS = 1.5
_REFRESH_SECONDS = 0.1
_COMPILING = "Note: compiling inner loops that this machine has not run yet. That takes up to a minute, once."


class _Status:
    def __init__(self) -> None:
        self.stage: tuple[str, int | None] = ("Starting", None)
        self.done = 0

    def begin(self, stage: str, total: int | None) -> Callable[[int], None]:
        self.stage, self.done = (stage, total), 0
        return self._advance

    def _advance(self, units: int) -> None:
        self.done += units


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """Also says why a first run is slow, on a terminal or not."""
    if os.environ.get("LHRS_QUIET") or sys.stderr is None:
        yield silent
        return
    with _compile_notice(), _progress_line() if sys.stderr.isatty() else nullcontext(silent) as progress:
        yield progress


@contextmanager
def _compile_notice() -> Iterator[None]:
    from numba.core import event

    class Notice(event.Listener):
        given = False

        def on_start(self, _event: object) -> None:
            if not self.given:
                self.given = True
                click.echo(_COMPILING, err=True)

        def on_end(self, _event: object) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield


@contextmanager
def _progress_line() -> Iterator[Progress]:
    status, finished = _Status(), threading.Event()
    painter = threading.Thread(target=_paint, args=(status, finished), daemon=True)
    painter.start()
    try:
        yield status.begin
    finally:
        finished.set()
        painter.join()


def _paint(status: _Status, finished: threading.Event) -> None:
    if finished.wait(_QUIET_SECONDS):
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.TextColumn("{task.description}", markup=False), progress.BarColumn())
    with progress.Progress(
        *columns,
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
    ) as display:
        shown = status.stage
        task = display.add_task(shown[0], total=shown[1])
        while not finished.wait(_REFRESH_SECONDS):
            if status.stage is not shown:
                display.remove_task(task)
                shown = status.stage
                task = display.add_task(shown[0], total=shown[1])
            display.update(task, completed=status.done, refresh=True)
