"""What a routine or a whole circuit must do, in the form that the proof checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lhrs.logic.network import FALSE
from lhrs.logic.operators import Net, Netlist
from lhrs.verify.parts.logic import Bits, Word


class Hypothesis(NamedTuple):
    """What a statement of the design says: two words are equal, or a word is no greater than a number."""

    word: Sequence[Net]
    other: Sequence[Net] | int


@dataclass(frozen=True)
class Contract:
    num_free: int
    """So many of the first wires start at any value, and the others at 0. The netlist's inputs come first."""
    netlist: Netlist
    ports: Sequence[int]
    """The wire on which each output ends. All other wires come back as they were."""
    added: frozenset[int] = frozenset()
    """The ports onto which the output is XORed."""
    is_sign: bool = False
    """Whether the one output is a sign, and has no port."""
    hypotheses: Mapping[int, Sequence[Hypothesis]] = field(default_factory=dict)
    """They are listed by the number of operators that come before them."""
    fixed: Mapping[int, int] = field(default_factory=dict)
    """The value of a control, by its wire. A proof takes each value in turn."""

    @property
    def is_switched_off(self) -> bool:
        return FALSE in self.fixed.values()

    def start(self, free: Word, num_wires: int) -> Word:
        return [self.fixed.get(wire, bit) for wire, bit in enumerate(free)] + [FALSE] * (num_wires - len(free))

    def end(self, bits: Bits, start: Word, outputs: Word) -> Word:
        """Return what the wires must hold in the end."""
        end = list(start)
        for port, output in zip(self.ports, outputs, strict=False):
            end[port] = bits.xor(start[port], output) if port in self.added else output
        return end

    def sign(self, outputs: Word) -> int:
        return outputs[0] if self.is_sign else FALSE


def doing_nothing(num_free: int) -> Contract:
    """Return the contract of a routine that is followed by its reverse."""
    return Contract(num_free, Netlist([], [], []), ())
