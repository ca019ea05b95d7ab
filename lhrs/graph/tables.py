"""Small functions as truth tables, and truth tables as operators.

A column is the truth table of one bit of the result, as an integer. The column of `a & b` is 0b1000.
"""

import functools
import sys
from collections.abc import Sequence

from lhrs.graph.shapes import Shape
from lhrs.logic.operators import Net, Operator
from lhrs.logic.simulate import truth_tables
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with


@functools.lru_cache(256)
def columns_of(shape: Shape) -> tuple[int, ...]:
    """One for each output. The first input is the lowest bit of the address."""
    rows = truth_tables(lowered_with(Gates(shape.num_inputs), shape.netlist()))
    return tuple(int.from_bytes(row.astype("<u8").tobytes(), "little") % (1 << (1 << shape.num_inputs)) for row in rows)


def table_operator(columns: tuple[int, ...], address: Sequence[Net], result: Sequence[Net], like: Operator) -> Operator:
    """A read-only memory, which stands on the same line as another operator."""
    numbers = {"SIZE": 1 << len(address), "OFFSET": 0, "ABITS": len(address), "WIDTH": len(columns), "RD_PORTS": 1}
    parameters = {name: f"{value:b}" for name, value in numbers.items()}
    parameters["INIT"] = _contents(columns, len(address))
    return like._replace(kind="mem_v2", parameters=parameters, inputs={"RD_ADDR": list(address)}, result=list(result))


@functools.lru_cache(256)
def _contents(columns: tuple[int, ...], size: int) -> str:
    """Yosys puts the last bit of the last row first."""
    digits = [f"{column:0{1 << size}b}" for column in reversed(columns)]
    return sys.intern("".join(map("".join, zip(*digits, strict=True))))
