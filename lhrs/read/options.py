"""What the front end needs to know besides the source files."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class FrontEnd:
    top: str | None = None
    """The module to compile. By default, the only one that no other instantiates."""
    include_dirs: tuple[Path, ...] = ()
    """Searched for includes and memory tables, after the folder of the file that names them."""
    defines: tuple[tuple[str, str | None], ...] = ()
    """Macros and their text. None stands for 1."""
    parameters: tuple[tuple[str, str], ...] = ()
    """Parameters of the top module and their values, each a Verilog number or a string."""
    file_lists: tuple[Path, ...] = ()
    liberty: tuple[Path, ...] = ()
    """Cell libraries."""
    listed_defines: tuple[tuple[str, str | None], ...] = ()
    """Those of the file lists, which the sources need not use."""
    libraries: tuple[Path, ...] = ()
    """Sources of the file lists that are there only to be instantiated, in the order of the lists."""
    folder_libraries: frozenset[Path] = frozenset()
    """Those of the `libraries` that are in the folder of a `-y`."""
    cycles: int | None = None
    """The clock edges to unroll."""
    ties: tuple[tuple[str, tuple[int, ...]], ...] = ()
    """Inputs, and their value at each edge. The last repeats."""
    lean: bool = False
    """Whether a design that Yosys reads also gets `Design.lean` and `Design.words`."""
    assertions: bool = False
    """Whether it gets `Design.assertions`, which needs `lean`."""
    only_to_check: bool = False
    """Whether the design is only a reference for a circuit, so that a large one needs no gates."""
