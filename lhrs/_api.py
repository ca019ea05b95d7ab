"""The Python entry point."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from lhrs._errors import OptionError
from lhrs._flow import compile_design, read
from lhrs._options import Options, as_paths, parse_options
from lhrs._progress import silent
from lhrs._result import Result
from lhrs.logic.network import Design
from lhrs.read.options import FrontEnd

if TYPE_CHECKING:
    from amaranth.hdl import Elaboratable

_Path = str | os.PathLike[str]


def synthesize(design: "_Path | Sequence[_Path] | Elaboratable" = (), **options: Any) -> Result:
    """Compile a design file, several files, or an Amaranth component to a checked Clifford+T circuit.

    The options are those of `lhrs synth`, with underscores: `synthesize("add.v", lut_size=6, parameter={"W": 8})`.
    Raises `OptionError` for a wrong option, and `LhrsError` if the design cannot be compiled.
    """
    parsed = parse_options(options)
    return compile_design(_read(design, parsed), parsed, silent)


def _read(design: Any, options: Options) -> Design:
    if not hasattr(design, "elaborate"):
        return read(as_paths(design, "design"), options, silent)
    from lhrs.read.amaranth import read_amaranth

    if isinstance(design, type):
        raise OptionError(f"design must be a component, not its class: try {design.__name__}()")
    front_end = options.front_end
    if front_end != FrontEnd(cycles=front_end.cycles, ties=front_end.ties):
        raise OptionError("top, include, define, parameter, file_list and liberty do not apply to an Amaranth object")
    return read_amaranth(design, type(design).__name__, options.reading)
