"""Running Yosys and ABC as child processes that end when we do."""

import ctypes
import functools
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from lhrs._errors import LhrsError

_PR_SET_PDEATHSIG = 1


def run_child(command: Sequence[str], folder: Path, environment: Mapping[str, str] | None = None) -> tuple[int, str]:
    """The exit status and everything printed. No shell is involved."""
    try:
        finished = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            preexec_fn=_end_with_parent(),
        )
    except OSError as error:
        raise LhrsError(f"cannot run {command[0]}: {error.strerror}") from None
    return finished.returncode, finished.stdout.decode(errors="replace")


def run_module(arguments: Sequence[str], folder: Path) -> tuple[int, str]:
    """`python -m`, which finds the same packages as we do, whatever its folder."""
    search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    return run_child([sys.executable, "-P", "-m", *arguments], folder, {**os.environ, "PYTHONPATH": search_path})


def describe_exit(program: str, status: int) -> str:
    if status >= 0:
        return f"{program} stopped with status {status}"
    return f"{program} stopped: {signal.strsignal(-status)}" + " (out of memory?)" * (-status == signal.SIGKILL)


def _end_with_parent() -> Callable[[], object] | None:
    """`subprocess.run` ends the child on an exception; Linux can also do it when we are killed."""
    if sys.platform != "linux":
        return None
    return functools.partial(ctypes.CDLL(None).prctl, _PR_SET_PDEATHSIG, int(signal.SIGKILL))
