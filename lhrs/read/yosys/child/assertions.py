"""The design's `assume` and `assert` statements, as the bits of one more output. This runs inside the Yosys process."""

from typing import Any

from pyosys import libyosys

from lhrs._errors import LhrsError
from lhrs.read.yosys.child.selection import cell_port, place, selected_cells

_PORT = "\\lhrs_assertions"


def expose_assertions(design: Any) -> list[tuple[str, str]]:
    """Each bit is 1 where its statement holds or is not reached. Returns the keyword and the `src` of each."""
    module = design.top_module()
    statements: list[tuple[str, str]] = []
    bits = libyosys.SigSpec()
    for cell in sorted(selected_cells(design, "t:$check"), key=lambda cell: cell.name.str()):
        keyword = _parameter(cell, "FLAVOR").decode_string()
        if keyword not in ("assert", "assume"):
            continue
        if _parameter(cell, "TRG_ENABLE").as_bool():
            raise LhrsError(f"{place(cell)}--assertions cannot use this {keyword}, which waits for a clock edge")
        name = f"$lhrs_holds${len(statements)}"
        holds = libyosys.SigSpec(module.addWire(libyosys.IdString(f"{name}$y"), 1))
        always = libyosys.SigSpec(1, 1)
        module.addMux(libyosys.IdString(name), always, cell_port(cell, "A"), cell_port(cell, "EN"), holds)
        bits.append(holds)
        statements.append((keyword, cell.get_src_attribute()))
    if statements:
        port = module.addWire(libyosys.IdString(_PORT), len(statements))
        port.port_output = True
        port.port_id = len(module.ports) + 1
        module.connect(libyosys.SigSpec(port), bits)
        module.fixup_ports()
    return statements


def _parameter(cell: Any, name: str) -> Any:
    return cell.getParam(libyosys.IdString(f"\\{name}"))
