"""Latches that are none: those that are always open, and those that the author has promised are."""

import re
from collections.abc import Mapping
from typing import Any

from pyosys import libyosys

from lhrs._errors import LhrsError
from lhrs.read.yosys.child.selection import cell_port, output_of, place, plain_name, selected_cells, signal_name

COMBINATIONAL = "only combinational logic can be compiled, and with --cycles registers"


def open_latches(design: Any, full_cases: Mapping[str, str]) -> list[str]:
    """Replace latches by wires, and return warnings. `full_cases` has the promise that covers each signal, if any.

    A latch that can close is refused, unless a promise such as `full_case` covers it. It is then x while it is closed.
    """
    module, signals, promised = design.top_module(), [], []
    closed = libyosys.SigSpec()
    for number, latch in enumerate(selected_cells(design, "t:$dlatch")):
        enable, data, state = (libyosys.SigSpec(cell_port(latch, port)) for port in ("EN", "D", "Q"))
        if latch.getParam(libyosys.IdString("\\EN_POLARITY")).as_int():
            enable = module.Not(libyosys.IdString(f"$lhrs_closed${number}"), enable)
        closed.append(enable)
        name = signal_name(latch, "Q")
        signals.append((place(latch), name))
        if promise := full_cases.get(re.sub(r".*\.|\[.*", "", name)):
            undefined = libyosys.SigSpec(libyosys.Const.from_string("x" * data.size()))
            data = module.Mux(libyosys.IdString(f"$lhrs_latch${number}"), data, undefined, enable)
        promised.append(promise)
        module.connect(state, data)
        module.remove(latch)
    notes = []
    # One question settles all latches that share a promise, or lack one.
    for promise in dict.fromkeys(promised):
        covered = [number for number, own in enumerate(promised) if own == promise]
        if (culprit := _one_that_closes(design, closed, covered)) is None:
            continue
        where, name = signals[culprit]
        if promise is None:
            raise LhrsError(f"{where}{name} keeps its old value on some path, so it is a latch; {COMBINATIONAL}")
        notes.append(f"{promise} does not hold: where no arm matches, a simulator keeps {name}, and lhrs takes it as x")
    return notes


def _one_that_closes(design: Any, closed: Any, numbers: list[int]) -> int | None:
    module = design.top_module()
    wire = module.addWire(libyosys.IdString(f"\\lhrs_closed_{numbers[0]}"), len(numbers))
    for place_in_wire, number in enumerate(numbers):
        module.connect(libyosys.SigSpec(wire).extract(place_in_wire, 1), closed.extract(number, 1))
    name = plain_name(wire.name)
    answer = output_of(design, f"sat -ignore_unknown_cells -show {name} -prove {name} 0 w:{name} %ci*")
    if "SUCCESS" in answer:
        return None
    bits = re.findall(rf"{name} .* ([01]+)\s*$", answer, re.MULTILINE)
    return numbers[bits[-1][::-1].index("1") if bits else 0]
