"""The command line. Commands import the engine only when they run, so that `--help` is quick."""

import atexit
import gc
import os

import click

from lhrs._version import __version__
from lhrs.cli.faults import FriendlyGroup
from lhrs.cli.fixed import fixed
from lhrs.cli.fp import fp
from lhrs.cli.from_yosys import from_yosys
from lhrs.cli.map import map_command
from lhrs.cli.path import path
from lhrs.cli.sweep import sweep
from lhrs.cli.synth import synth
from lhrs.cli.verify import verify
from lhrs.cli.yosys import yosys


@click.group(
    cls=FriendlyGroup,
    commands=[synth, map_command, sweep, verify, fp, fixed, yosys, path, from_yosys],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="lhrs")
def main() -> None:
    """Compile hardware designs to checked Clifford+T quantum circuits."""


def run() -> None:
    """The program, as opposed to the command: it owns the process."""
    # Importing numba makes many objects that live to the end. Searching them for garbage is a sixth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # We multiply no large matrices, and idle threads would spin on every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    main(prog_name="lhrs")
