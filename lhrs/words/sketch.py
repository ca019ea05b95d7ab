"""Gates among which adders and tables stay whole, so that they can be written down as a sketch."""

from collections.abc import Sequence
from typing import NamedTuple

from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Netlist
from lhrs.logic.sketch import Sketch
from lhrs.words.gates import Gates, Word
from lhrs.words.netlist import Lowering


class _Adder(NamedTuple):
    total: Word
    word: Word
    carry: int
    enable: int


class _Table(NamedTuple):
    address: Word
    rows: Sequence[int]
    width: int


class SketchGates(Gates):
    def __init__(self, num_inputs: int) -> None:
        super().__init__(num_inputs)
        self._steps: dict[int, _Adder | _Table] = {}
        """By the node of the lowest bit that each makes."""

    def add(self, total: Word, word: Word, carry: int, enable: int = TRUE) -> Word:
        return self._result_of(_Adder(total, word, carry, enable), len(total))

    def look_up(self, address: Word, rows: Sequence[int], width: int) -> Word:
        return self._result_of(_Table(address, rows, width), width)

    def full_adder(self, a: int, b: int, c: int) -> tuple[int, int]:
        if sum(bit > TRUE for bit in (a, b, c)) < 2:
            return super().full_adder(a, b, c)
        total, carry = self.add([a, FALSE], [b, FALSE], c)
        return total, carry

    def _result_of(self, step: _Adder | _Table, width: int) -> Word:
        first = len(self.rows)
        if width:
            self._steps[first] = step
            self.rows += [(FALSE, FALSE, False)] * width
        return list(range(2 * first, 2 * len(self.rows), 2))

    def sketch(self, outputs: Word) -> Netlist:
        # A sketch numbers its nodes as these gates do.
        sketch = Sketch(self.num_inputs)
        node = self.num_inputs + 1
        while node < len(self.rows):
            left, right, is_xor = self.rows[node]
            step = self._steps.get(node)
            if isinstance(step, _Adder):
                node += len(sketch.add(*step))
            elif isinstance(step, _Table):
                node += len(sketch.table(*step))
            else:
                (sketch.xor if is_xor else sketch.and_)(left, right)
                node += 1
        return sketch.netlist(outputs)


def lean_sketches(netlist: Netlist) -> list[Netlist]:
    """Return the one sketch of a netlist's lean gates, in which each full adder stays whole."""
    gates = SketchGates(len(netlist.inputs))
    lowering = Lowering(netlist.inputs, gates)
    for operator in netlist.operators:
        lowering.add(operator)
    return [gates.sketch(lowering.word(netlist.outputs))]
