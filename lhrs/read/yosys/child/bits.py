"""Signals as lists of bits, and new cells between them. This runs inside the Yosys process."""

import itertools
from collections.abc import Iterable
from typing import Any

from pyosys import libyosys

from lhrs.read.yosys.child.selection import cell_port

Bit = Any
"""A `SigBit`, which can be the key of a dictionary."""
ZERO, ONE, UNDEFINED = (libyosys.SigBit(state) for state in (libyosys.State.S0, libyosys.State.S1, libyosys.State.Sx))
_NUMBERS = itertools.count()


def bits_of(signal: Any) -> list[Bit]:
    return [signal.at(index) for index in range(signal.size())]


def port_bits(cell: Any, port: str) -> list[Bit]:
    return bits_of(cell_port(cell, port))


def signal_of(bits: Iterable[Bit]) -> Any:
    return libyosys.SigSpec(list(bits))


def parameter(cell: Any, name: str) -> Any:
    return cell.getParam(libyosys.IdString(f"\\{name}"))


def new_name() -> Any:
    return libyosys.IdString(f"$lhrs_state${next(_NUMBERS)}")


def new_bits(module: Any, width: int) -> list[Bit]:
    return bits_of(libyosys.SigSpec(module.addWire(new_name(), width)))


def gate(module: Any, kind: str, *operands: Bit) -> Bit:
    """The result of a new cell on single bits. `kind` is the name of Yosys's method, such as `And`."""
    return getattr(module, kind)(new_name(), *(signal_of([bit]) for bit in operands)).at(0)


def chosen(module: Any, select: Bit, if_one: list[Bit], if_zero: list[Bit]) -> list[Bit]:
    return bits_of(module.Mux(new_name(), signal_of(if_zero), signal_of(if_one), signal_of([select])))


def drivers(cells: Iterable[Any]) -> dict[Bit, tuple[Any, int]]:
    """For each bit of the cells' results, its cell and its position."""
    return {
        bit: (cell, position)
        for cell in cells
        for port in cell.connections_.keys()  # noqa: SIM118 (no dict)
        if cell.output(port)
        for position, bit in enumerate(bits_of(cell.getPort(port)))
    }
