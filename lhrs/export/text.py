"""Gates to text, by filling in one template for each gate code."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int32s, Int64s, Words, kernel
from lhrs.circuit.gates import CODE, TARGET, codes_in

OnGates = Callable[[int], None]
"""Told the number of gates just written."""

_WORD = 8
_FIRST_WORD, _LENGTH = range(2)
_BUFFER_BYTES = 1 << 18


class _Templates(NamedTuple):
    """As `_compile` and `_pack` give them."""

    numbers: Int32s
    """For each code, that of its template."""
    step_starts: Int64s
    steps: Int32s
    words: Words
    spans: Int64s


def lines(texts: Sequence[str]) -> bytes:
    return "".join(f"{text}\n" for text in texts).encode("ascii")


def gate_text(
    chunks: Iterable[Int32s], template: Callable[[int], str], qubit_names: Sequence[str], on_gates: OnGates
) -> Iterator[memoryview]:
    """All gates as text, in pieces that share one buffer.

    `template` gives the text of a gate code, in which `{0}` stands for the target and `{1}`, `{2}`... for the controls.
    """
    texts: dict[int, str] = {}
    for chunk in (chunk for chunk in chunks if len(chunk)):
        if new := set(codes_in(chunk)) - texts.keys():
            texts |= {code: template(code) for code in sorted(new)}
            numbers = np.zeros(max(texts) + 1, dtype=np.int32)
            numbers[list(texts)] = np.arange(len(texts))
            strings, steps, step_starts, longest_gate = _compile(list(texts.values()), qubit_names)
            templates = _Templates(numbers, step_starts, steps, *_pack(strings))
            buffer = np.empty(_BUFFER_BYTES + longest_gate + _WORD, dtype=np.uint8)
            # A word at every byte offset: strings are copied eight bytes at a time, and the next overwrites the excess.
            windows: Words = np.ndarray(len(buffer) - _WORD + 1, np.uint64, buffer, strides=(1,))
        row = 0
        while row < len(chunk):
            row, size = _fill(chunk, row, templates, windows)
            yield buffer.data[:size]
        on_gates(len(chunk))


def _compile(templates: Sequence[str], qubit_names: Sequence[str]) -> tuple[list[str], Int32s, Int64s, int]:
    """Turn templates into steps: the number of a string, or minus the column that holds such a number (a qubit)."""
    longest_name = max(map(len, qubit_names), default=0)
    literals: dict[str, int] = {}
    steps, step_starts, longest_gate = [], [0], 0
    for template in templates:
        pieces = re.split(r"\{(\d)\}", template)
        for position, piece in enumerate(pieces):
            if position % 2:
                steps.append(-(TARGET + int(piece)))
            elif piece:
                steps.append(literals.setdefault(piece, len(qubit_names) + len(literals)))
        step_starts.append(len(steps))
        longest_gate = max(longest_gate, len(template) + len(pieces) // 2 * longest_name)
    return [*qubit_names, *literals], np.array(steps, np.int32), np.array(step_starts, np.int64), longest_gate


def _pack(strings: Sequence[str]) -> tuple[Words, Int64s]:
    """The strings padded to whole words, and the first word and the length in bytes of each."""
    lengths = np.fromiter(map(len, strings), np.int64)
    sizes = -(-lengths // _WORD)
    padded = "".join(string + " " * (-len(string) % _WORD) for string in strings)
    return np.frombuffer(padded.encode("ascii"), np.uint64), np.column_stack((np.cumsum(sizes) - sizes, lengths))


@kernel
def _fill(gates: Int32s, row: int, templates: _Templates, windows: Words) -> tuple[int, int]:
    """Write gates from `row` on until the buffer is full; return the next row and the bytes written."""
    numbers, step_starts, steps, words, spans = templates
    size = 0
    while row < len(gates) and size < _BUFFER_BYTES:
        number = numbers[gates[row, CODE]]
        for step in range(step_starts[number], step_starts[number + 1]):
            string = steps[step] if steps[step] >= 0 else gates[row, -steps[step]]
            word, end = spans[string, _FIRST_WORD], size + spans[string, _LENGTH]
            while size < end:
                windows[size] = words[word]
                word += 1
                size += _WORD
            size = end
        row += 1
    return row, size
