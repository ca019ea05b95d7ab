"""A netlist that is written down from literals, for the proof by parts to check.

Whatever makes gates can say in a *sketch* what it meant by them: these are an adder, and those a table. The proof
trusts none of it. It shows that the gates do what the sketch says, and that the sketch computes the design.

A sketch has two operators that no design has:

    add      A + B + CI, or A − B − CI where SUB is 1. Where EN is 0, it is just A.
    table    the entry of ROWS at the address A.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net, Netlist, Operator

Sketches = Callable[[], list[Netlist]]
"""It makes netlists of one function. The first has the very ANDs of some gates, and the last is nearest the design."""


class Sketch:
    """Its literals are those of a network: twice a node, plus 1 if it is inverted. The inputs are nodes 1 and up."""

    def __init__(self, num_inputs: int) -> None:
        self.inputs = list(range(2, 2 * num_inputs + 2, 2))
        self._operators: list[Operator] = []
        self._new_literals = itertools.count(2 * num_inputs + 2, 2)
        self._inverted: set[int] = set()

    def netlist(self, outputs: Sequence[int]) -> Netlist:
        nets = self.nets(outputs)
        return Netlist(list(self.inputs), nets, list(self._operators))

    def and_(self, first: int, second: int) -> int:
        return self._made("_AND_", 1, {}, A=[first], B=[second])[0]

    def xor(self, first: int, second: int) -> int:
        return self._made("_XOR_", 1, {}, A=[first], B=[second])[0]

    def add(
        self, total: Sequence[int], word: Sequence[int], carry: int = FALSE, enable: int = TRUE, subtract: int = FALSE
    ) -> list[int]:
        """Return the sum of two words of one width, in that width."""
        return self._made("add", len(total), {}, A=total, B=word, CI=[carry], SUB=[subtract], EN=[enable])

    def table(self, address: Sequence[int], rows: Sequence[int], width: int) -> list[int]:
        return self._made("table", width, {"ROWS": tuple(rows)}, A=address)

    def append(self, make: Callable[[list[Net], Operator], Operator], width: int) -> list[int]:
        """Add the operator that `make` returns, given its result and an operator whose source it may take."""
        result = list(itertools.islice(self._new_literals, width))
        self._operators.append(make(list(result), Operator("", {}, {}, [], "")))
        return result

    def nets(self, literals: Sequence[int]) -> list[Net]:
        """Return the net of each literal, which has the same number. An inverted one gets a gate at its first use."""
        for literal in literals:
            if literal > TRUE and literal % 2 and literal not in self._inverted:
                self._inverted.add(literal)
                self._operators.append(Operator("_NOT_", {}, {"A": [literal - 1]}, [literal], ""))
        return [literal if literal > TRUE else str(literal) for literal in literals]

    def _made(self, kind: str, width: int, parameters: dict[str, Any], **inputs: Sequence[int]) -> list[int]:
        ports = {port: self.nets(word) for port, word in inputs.items()}
        return self.append(lambda result, _: Operator(kind, parameters, ports, result, ""), width)
