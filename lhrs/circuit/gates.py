"""The reversible gates that circuits are made of, each defined by its Clifford+T circuit.

A gate is a row of `ROW` integers: its code, its target, then its controls, padded with -1.
The code is `kind << KIND_SHIFT`, with bit i set if control i is negated. As written in Clifford+T, it also has the
instructions that the gate has lost at its start and at its end, from `HEAD_SHIFT` and `TAIL_SHIFT` up.
"""

import functools
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from lhrs._jit import Int32s

MAX_CONTROLS = 4
ROW = 2 + MAX_CONTROLS
KIND_SHIFT = MAX_CONTROLS
NEGATIONS = (1 << KIND_SHIFT) - 1
HEAD_SHIFT, TAIL_SHIFT = 10, 16
UNTRIMMED, MOST_TRIMMED = (1 << HEAD_SHIFT) - 1, (1 << TAIL_SHIFT - HEAD_SHIFT) - 1
CODE, TARGET, FIRST_CONTROL = range(3)
"""The columns of a row. Operand i, counting the target as 0, is in column `TARGET + i`."""


class Kind(IntEnum):
    X = 0
    CX = 1
    CCX = 2
    AND = 3
    UNAND = 4
    RCCX = 5
    RC3X = 6
    RC3X_INVERSE = 7
    HALF = 8
    HALF_INVERSE = 9
    RMUX = 10
    RMUX_INVERSE = 11
    CCX_PAIR = 12
    RC4X = 13
    RC4X_INVERSE = 14
    RAND_NAND = 15
    RAND_NAND_INVERSE = 16
    RNOR = 17
    RNOR_INVERSE = 18
    Z = 19
    CZ = 20
    MEASURE = 21
    CORRECT = 22
    RESET = 23


ERASURE = (Kind.MEASURE, Kind.CORRECT, Kind.RESET)
"""Clears a target that holds a sum of products: a MEASURE, a CORRECT for each product, and a RESET, in one piece."""


class Op(IntEnum):
    """A Clifford+T gate, whose name in lower case is its name in OpenQASM, or a step of a measurement."""

    X = 0
    Z = 1
    H = 2
    S = 3
    SDG = 4
    T = 5
    TDG = 6
    CX = 7
    CZ = 8
    MEASURE = 9
    CZ_IF_ONE = 10
    """A CZ if the last measurement gave 1."""
    RESET = 11


Instruction = tuple[Op, int, int]
"""An operation and its operands, control first; the second is -1 if unused. Operand 0 is the gate's target."""
OP, FIRST_OPERAND, SECOND_OPERAND = range(3)


@dataclass(frozen=True)
class Definition:
    controls: int
    products: tuple[tuple[int, ...], ...]
    """The Toffoli view, which ignores phases: the target is flipped by each of these products of operands."""
    circuit: tuple[Instruction, ...]
    inverse: Kind

    @property
    def t_count(self) -> int:
        return sum(op in (Op.T, Op.TDG) for op, _, _ in self.circuit)


_OPERANDS = "tabcd"
_ADJOINT = {Op.S: Op.SDG, Op.SDG: Op.S, Op.T: Op.TDG, Op.TDG: Op.T}


def _define(products: str, circuit: str, inverse: Kind) -> Definition:
    """Parse a definition in which t is the target and a, b, c, d are the controls."""
    view = tuple(tuple(map(_OPERANDS.index, term.strip(" 1"))) for term in products.split("^"))
    instructions = []
    for statement in circuit.split(";"):
        name, *operands = statement.split()
        first, second = [*map(_OPERANDS.index, operands), -1][:2]
        instructions.append((Op[name.upper()], first, second))
    return Definition(max(max(term, default=0) for term in view), view, tuple(instructions), inverse)


def _with_adjoint(kind: Kind, products: str, circuit: str, inverse: Kind) -> dict[Kind, Definition]:
    forward = _define(products, circuit, inverse)
    backward = tuple((_ADJOINT.get(op, op), first, second) for op, first, second in reversed(forward.circuit))
    return {kind: forward, inverse: Definition(forward.controls, forward.products, backward, kind)}


_RCCX = "h t; t t; cx b t; tdg t; cx a t; t t; cx b t; tdg t; h t"
_AND = "h t; t t; cx a t; cx b t; cx t a; cx t b; tdg a; tdg b; t t; cx t a; cx t b; h t; s t"
# The four T gates of a doubly controlled Z that involve b. What is missing is a controlled S on t and a.
_HALF_CCZ = "t b; cx a b; tdg b; cx t b; t b; cx a b; tdg b; cx t b"
# Around a flip of t, this leaves a flip where c is 1 and a phase where it is 0 (Maslov 2016, figure 4).
_GUARD = "h t; t t; cx c t; tdg t; h t"
_CCIZ = "cx a t; t t; cx b t; tdg t; cx a t; t t; cx b t; tdg t"
# The phases of CCZ(t, a, b) and CCZ(t, c, d), the second shifted by a so that four T gates cancel.
_CCZ_PAIR = (
    "t b; cx a b; tdg b; cx t b; t b; cx a b; tdg b; cx t b; t t; "
    "cx c a; t a; cx d a; tdg a; cx t a; t a; cx c a; tdg a; cx t a; t a; cx c a; cx d a; cx t a; tdg a; "
    "cx t a; cx c a"
)


def _guarded_by_pair(negate_flip: str, negate_guard: str) -> str:
    """Like RC3X, but the guard is the product of c and d."""
    product = _CCIZ.replace("x a", "x c").replace("x b", "x d")
    guard = _GUARD.replace("cx c t;", f"h t; {product}; h t; {negate_guard}")
    return f"{guard}; {negate_flip} {_CCIZ}; {guard}"


DEFINITIONS: dict[Kind, Definition] = {
    Kind.X: _define("1", "x t", Kind.X),
    Kind.CX: _define("a", "cx a t", Kind.CX),
    # For phase oracles. They flip nothing.
    Kind.Z: Definition(0, (), ((Op.Z, 0, -1),), Kind.Z),
    Kind.CZ: Definition(1, (), ((Op.CZ, 1, 0),), Kind.CZ),
    # 7 T, exact.
    Kind.CCX: _define("ab", f"h t; t t; t a; {_HALF_CCZ}; cx a t; tdg t; cx a t; h t", Kind.CCX),
    # 4 T, exact if the target is 0 before AND and after UNAND. The operands wait for one layer of them (Gidney 2018).
    **_with_adjoint(Kind.AND, "ab", _AND, Kind.UNAND),
    # 4 T and 8 T, up to a phase that depends on the operands and that the inverse takes back (Maslov 2016).
    Kind.RCCX: _define("ab", _RCCX, Kind.RCCX),
    **_with_adjoint(Kind.RC3X, "abc", f"{_GUARD}; {_CCIZ}; {_GUARD}", Kind.RC3X_INVERSE),
    **_with_adjoint(Kind.RMUX, "abc ^ cd", f"{_GUARD}; {_CCIZ}; cz d t; {_GUARD}", Kind.RMUX_INVERSE),
    # 16 T, up to a phase: the three classes of degree four, with no spare qubit.
    **_with_adjoint(Kind.RC4X, "abcd", _guarded_by_pair("", ""), Kind.RC4X_INVERSE),
    **_with_adjoint(Kind.RAND_NAND, "abcd ^ cd", _guarded_by_pair("z t;", ""), Kind.RAND_NAND_INVERSE),
    **_with_adjoint(Kind.RNOR, "abcd ^ ab ^ cd ^ 1", _guarded_by_pair("z t;", "x t;"), Kind.RNOR_INVERSE),
    # 11 T, exact (Campbell and Howard 2017).
    Kind.CCX_PAIR: _define("ab ^ cd", f"h t; {_CCZ_PAIR}; h t", Kind.CCX_PAIR),
    # 4 T. A Toffoli, times a square root of NOT on the target where a is 1. It must be followed by its inverse with
    # the same a, before the target is read; b may change in between.
    **_with_adjoint(Kind.HALF, "ab", f"h t; {_HALF_CCZ}; h t", Kind.HALF_INVERSE),
}

# On basis states an erasure does what a Toffoli for each product does. Only its block's undoing can take it back.
DEFINITIONS |= {
    Kind.MEASURE: Definition(0, (), (), Kind.MEASURE),
    Kind.CORRECT: replace(DEFINITIONS[Kind.CCX], inverse=Kind.CORRECT),
    Kind.RESET: Definition(0, (), (), Kind.RESET),
}

RELEASED_SPELLINGS = _with_adjoint(Kind.AND, "ab", f"{_RCCX}; sdg t", Kind.UNAND)
"""Files of version 1 may also have these, with all four T gates in series."""

# 0 T. Measuring the target in the X basis leaves, on outcome 1, a sign where it was 1, which is where both controls
# are (Gidney 2018).
_STEPS = dict(zip(ERASURE, ("h t; measure t", "cz_if_one a b", "reset t"), strict=True))
MEASURED_UNAND = _define("ab", "; ".join(_STEPS.values()), Kind.AND)
_MEASURED_ERASURE = {
    kind: replace(DEFINITIONS[kind], circuit=_define("1", steps, kind).circuit) for kind, steps in _STEPS.items()
}


def definition_of(kind: Kind, measured: bool = False) -> Definition:
    """How a gate is carried out in a circuit that uncomputes by measurement, or in one that does not."""
    if measured and kind in ERASURE:
        return _MEASURED_ERASURE[kind]
    return MEASURED_UNAND if measured and kind == Kind.UNAND else DEFINITIONS[kind]


NUM_CODES = len(Kind) << KIND_SHIFT
T_COUNTS = np.array([DEFINITIONS[kind].t_count for kind in Kind], dtype=np.int32)
MEASURED_T_COUNTS = np.array([definition_of(kind, measured=True).t_count for kind in Kind], dtype=np.int32)
INVERSES = np.array([DEFINITIONS[kind].inverse for kind in Kind], dtype=np.int32)
ADJOINTS = np.array([_ADJOINT.get(op, op) if op < Op.MEASURE else -1 for op in Op], dtype=np.int32)


def kind_of(code: int) -> Kind:
    """For a code that may be trimmed."""
    return Kind((code & UNTRIMMED) >> KIND_SHIFT)


def trims_of(code: int) -> tuple[int, int]:
    return code >> HEAD_SHIFT & MOST_TRIMMED, code >> TAIL_SHIFT


def gate(kind: Kind, target: int, *controls: int) -> list[int]:
    """The row of a gate. Controls are literals: twice the qubit, plus 1 if negated."""
    code = kind << KIND_SHIFT | sum((literal & 1) << position for position, literal in enumerate(controls))
    return [code, target, *(literal >> 1 for literal in controls), *[-1] * (MAX_CONTROLS - len(controls))]


def gate_array(rows: list[list[int]]) -> Int32s:
    return np.array(rows, dtype=np.int32).reshape(-1, ROW)


def codes_in(gates: Int32s) -> list[int]:
    """Ascending."""
    return list(np.flatnonzero(np.bincount(gates[:, CODE])).tolist())


def t_count(gates: Int32s, measured: bool = False) -> int:
    """The T gates of these gates run forwards. With measurement, running them backwards has another price."""
    return int((MEASURED_T_COUNTS if measured else T_COUNTS)[gates[:, CODE] >> KIND_SHIFT].sum())


def inverted(gates: Int32s) -> Int32s:
    backward = gates[::-1].copy()
    backward[:, CODE] = INVERSES[backward[:, CODE] >> KIND_SHIFT] << KIND_SHIFT | backward[:, CODE] & NEGATIONS
    return backward


def expand(code: int, measured: bool = False) -> tuple[Instruction, ...]:
    """The Clifford+T circuit of a gate code."""
    definition, (head, tail) = definition_of(kind_of(code), measured), trims_of(code)
    negated = [operand for operand in range(1, definition.controls + 1) if code >> (operand - 1) & 1]
    if code >> KIND_SHIFT == Kind.CX and negated:
        return (*definition.circuit, (Op.X, 0, -1))
    flips = tuple((Op.X, operand, -1) for operand in negated)
    return (*flips, *definition.circuit[head : len(definition.circuit) - tail], *flips)


@functools.cache
def expansion_table(measured: bool = False) -> tuple[Int32s, Int32s]:
    """`expand` for kernels: the instructions of an untrimmed code c are rows `starts[c]` up to `starts[c + 1]`."""
    circuits = [expand(code, measured) for code in range(NUM_CODES)]
    starts = np.cumsum([0, *map(len, circuits)], dtype=np.int32)
    return starts, np.array([instruction for circuit in circuits for instruction in circuit], dtype=np.int32)
