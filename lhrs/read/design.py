"""Reading a design from its source files."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from lhrs._errors import DesignWarning, LhrsError
from lhrs.logic.aiger import read_aiger
from lhrs.logic.network import Design
from lhrs.read.flat.bench import read_bench
from lhrs.read.flat.blif import read_blif
from lhrs.read.flat.bristol import read_bristol
from lhrs.read.flat.pla import read_pla
from lhrs.read.netlists import read_netlist
from lhrs.read.options import FrontEnd
from lhrs.read.ties import with_ties
from lhrs.read.verilog.file_lists import expand_lists
from lhrs.read.verilog.reader import read_verilog
from lhrs.read.verilog.sources import VERILOG_ENDINGS
from lhrs.read.vhdl import refuse_vhdl

# For files that hold just one design. Each returns it, and warnings about its meaning.
_FLAT_READERS: dict[str, Callable[[Path], tuple[Design, list[str]]]] = {
    **dict.fromkeys([".aig", ".aag"], lambda path: (read_aiger(path), [])),
    ".pla": read_pla,
    ".bench": read_bench,
    ".bristol": read_bristol,
    ".txt": read_bristol,
}
_NETLISTS = (".il", ".rtlil", ".json", ".blif", *_FLAT_READERS)


def read_design(sources: Sequence[Path], options: FrontEnd) -> Design:
    """The design in some Verilog files, or in one file of another format: flattened, and not optimised."""
    sources, options, _ = expand_lists(sources, options)
    if not sources:
        raise LhrsError("no design file was given")
    if any(map(_names_python, sources)):
        if len(sources) > 1:
            raise LhrsError("an Amaranth design is a whole design, and cannot be read with other files")
        from lhrs.read.amaranth import read_python

        return read_python(sources[0], options)
    refuse_vhdl(sources, options.top)
    for path in sources:
        if path.suffix.lower() not in (*VERILOG_ENDINGS, *_NETLISTS):
            endings = ", ".join([*VERILOG_ENDINGS, *_NETLISTS])
            raise LhrsError(
                f"{path}: {'is a folder' if path.is_dir() else 'unknown ending'}; a design ends in {endings}"
            )
    for path in sources:
        if path.suffix.lower() in _NETLISTS and len(sources) > 1:
            raise LhrsError(f"{path}: a netlist is a whole design, and cannot be read with other files")
    is_netlist = sources[0].suffix.lower() in _NETLISTS
    design, notes = _read_netlist(sources[0], options) if is_netlist else read_verilog(sources, options)
    for note in notes:
        warnings.warn(note, DesignWarning, stacklevel=2)
    return design


def _names_python(path: Path) -> bool:
    return path.suffix.lower().partition(":")[0] == ".py"


def _read_netlist(path: Path, options: FrontEnd) -> tuple[Design, list[str]]:
    for flag, given in (("-D", options.defines), ("-P", options.parameters)):
        if given:
            raise LhrsError(f"{path}: {flag} applies only to Verilog")
    ending = path.suffix.lower()
    if ending != ".blif" and ending not in _FLAT_READERS:
        return read_netlist(path, options)
    if options.cycles:
        raise LhrsError(f"{path}: --cycles applies only to Verilog, RTLIL, Yosys JSON and Amaranth")
    design, notes = read_blif(path, options.top) if ending == ".blif" else _FLAT_READERS[ending](path)
    if ending != ".blif" and options.top not in (None, design.name):
        raise LhrsError(f"{path}: --top {options.top} does not apply; the design in this file is {design.name}")
    return with_ties(design, options), notes
