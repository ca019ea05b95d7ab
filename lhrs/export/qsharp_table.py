"""Q# for a large routine: a table walked by a loop. The QDK compiles array elements far faster than statements."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lhrs.circuit.gates import NUM_CODES
from lhrs.export.qsharp_gates import indented
from lhrs.export.steps import num_operands

GateCall = Callable[[int, Sequence[str]], str]
"""The statement for a gate code on its operands, target first."""
CALL = NUM_CODES
"""No gate has this code. It marks a call, whose operands are the number of the callee and that of the `wiring`."""

# An Int has 63 bits beside its sign.
_DIGITS_IN_INT = 15


@dataclass(frozen=True)
class Table:
    """How a row is stored: the place of its code and then its operands, as hex digits in a fixed number of Ints."""

    codes: Sequence[int]
    """Those in use, sorted."""
    code_digits: int
    operand_digits: int
    places: Sequence[tuple[int, int]]
    """For each operand, its Int and the digits below it."""

    @staticmethod
    def of(codes: Sequence[int], num_values: int) -> "Table":
        """All operands are below `num_values`."""
        code_digits = len(f"{len(codes) - 1:x}")
        operand_digits = len(f"{num_values - 1:x}")
        places = []
        word, digits = 0, code_digits
        for _ in range(max(map(_num_operands, codes))):
            if digits + operand_digits > _DIGITS_IN_INT:
                word, digits = word + 1, 0
            places.append((word, digits))
            digits += operand_digits
        return Table(codes, code_digits, operand_digits, places)

    @property
    def num_words(self) -> int:
        return self.places[-1][0] + 1

    def template(self, code: int) -> str:
        words = [f"{self.codes.index(code):0{self.code_digits}x}", *[""] * (self.num_words - 1)]
        for operand, (word, _) in enumerate(self.places[: _num_operands(code)]):
            words[word] = f"{{{operand}}}{words[word]}"
        return "".join(f"0x{word or 0}," for word in words) + "\n"

    def walk(self, function: str, gate_call: GateCall, calls: Sequence[str]) -> list[str]:
        """Statements that apply the rows that a function gives to the array `qubits`.

        `calls` has the statement for each callee, which may read the number `wiring`.
        """
        words = [f"let word{word} = gates[row{f' + {word}' if word else ''}];" for word in range(self.num_words)]
        cases = [self._call(calls) if code == CALL else self._gate(code, gate_call) for code in self.codes]
        return [
            f"let gates = {function}();",
            f"for row in 0..{self.num_words}..Length(gates) - {self.num_words} {{",
            *indented([*words, f"let code = word0 &&& 0x{'f' * self.code_digits};"]),
            *indented(_switch("code", cases)),
            "}",
        ]

    def _gate(self, code: int, gate_call: GateCall) -> list[str]:
        return [gate_call(code, [f"qubits[{self._operand(each)}]" for each in range(num_operands(code))])]

    def _call(self, calls: Sequence[str]) -> list[str]:
        operands = [f"let callee = {self._operand(0)};", f"let wiring = {self._operand(1)};"]
        return [*operands, *_switch("callee", [[call] for call in calls])]

    def _operand(self, position: int) -> str:
        word, digits = self.places[position]
        return f"(word{word} >>> {4 * digits}) &&& 0x{'f' * self.operand_digits}"


def _num_operands(code: int) -> int:
    return 2 if code == CALL else num_operands(code)


def _switch(variable: str, cases: Sequence[list[str]], first: int = 0) -> list[str]:
    """A binary search for the case whose number the variable holds. They are numbered from `first`."""
    if len(cases) == 1:
        return cases[0]
    middle = len(cases) // 2
    return [
        f"if {variable} < {first + middle:#x} {{",
        *indented(_switch(variable, cases[:middle], first)),
        "} else {",
        *indented(_switch(variable, cases[middle:], first + middle)),
        "}",
    ]
