"""The Python entry point."""

import os
from collections.abc import Sequence
from typing import Any

from lhrs._flow import compile_design, read
from lhrs._options import as_paths, parse_options
from lhrs._progress import silent
from lhrs._result import Result

_Path = str | os.PathLike[str]


def synthesize(design: _Path | Sequence[_Path], **options: Any) -> Result:
    """Compile a design file, or several, to a checked Clifford+T circuit.

    The options are those of `lhrs synth`, with underscores: `synthesize("add.v", lut_size=6, parameter={"W": 8})`.
    Raises `OptionError` for a wrong option, and `LhrsError` if the design cannot be compiled.
    """
    parsed = parse_options(options)
    return compile_design(read(as_paths(design, "design"), parsed, silent), parsed, silent)
