"""Q# for a large circuit: a table walked by a loop. The QDK compiles array elements far faster than statements."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lhrs.export.qsharp_gates import indented
from lhrs.export.steps import num_operands

Call = Callable[[int, Sequence[str]], str]
"""The statement for a gate code on its operands, target first."""

# An Int has 63 bits beside its sign.
_DIGITS_IN_INT = 15


@dataclass(frozen=True)
class Table:
    """How a gate is stored: the place of its code and then its operands, as hex digits in a fixed number of Ints."""

    codes: Sequence[int]
    """Those in use, sorted."""
    code_digits: int
    qubit_digits: int
    places: Sequence[tuple[int, int]]
    """For each operand, its Int and the digits below it."""

    @staticmethod
    def of(codes: Sequence[int], num_qubits: int) -> "Table":
        code_digits, qubit_digits = len(f"{len(codes) - 1:x}"), len(f"{num_qubits - 1:x}")
        places, word, digits = [], 0, code_digits
        for _ in range(max(map(num_operands, codes))):
            if digits + qubit_digits > _DIGITS_IN_INT:
                word, digits = word + 1, 0
            places.append((word, digits))
            digits += qubit_digits
        return Table(codes, code_digits, qubit_digits, places)

    @property
    def num_words(self) -> int:
        return self.places[-1][0] + 1

    def template(self, code: int) -> str:
        words = [f"{self.codes.index(code):0{self.code_digits}x}", *[""] * (self.num_words - 1)]
        for operand, (word, _) in enumerate(self.places[: num_operands(code)]):
            words[word] = f"{{{operand}}}{words[word]}"
        return "".join(f"0x{word or 0}," for word in words) + "\n"

    def walk(self, design: str, call: Call) -> list[str]:
        """The body of an operation that applies the gates to its array `qubits`."""
        words = [f"let word{word} = gates[row{f' + {word}' if word else ''}];" for word in range(self.num_words)]
        return indented(
            [
                f"let gates = {design}_Gates();",
                f"for row in 0..{self.num_words}..Length(gates) - {self.num_words} {{",
                *indented([*words, f"let code = word0 &&& 0x{'f' * self.code_digits};"]),
                *indented(self._dispatch(self.codes, call)),
                "}",
            ]
        )

    def _dispatch(self, codes: Sequence[int], call: Call) -> list[str]:
        """A binary search for the gate among the sorted codes."""
        if len(codes) == 1:
            return [call(codes[0], [self._operand(each) for each in range(num_operands(codes[0]))])]
        middle = len(codes) // 2
        return [
            f"if code < {self.codes.index(codes[middle]):#x} {{",
            *indented(self._dispatch(codes[:middle], call)),
            "} else {",
            *indented(self._dispatch(codes[middle:], call)),
            "}",
        ]

    def _operand(self, position: int) -> str:
        word, digits = self.places[position]
        return f"qubits[(word{word} >>> {4 * digits}) &&& 0x{'f' * self.qubit_digits}]"
