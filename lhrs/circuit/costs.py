"""Costs, counted over the same instructions that the exporters write."""

from dataclasses import dataclass

import numpy as np

from lhrs._jit import Int32s, Int64s, kernel
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import (
    CODE,
    FIRST_CONTROL,
    FIRST_OPERAND,
    HEAD_SHIFT,
    INVERSES,
    KIND_SHIFT,
    MEASURED_T_COUNTS,
    MOST_TRIMMED,
    NEGATIONS,
    NUM_CODES,
    OP,
    SECOND_OPERAND,
    T_COUNTS,
    TAIL_SHIFT,
    TARGET,
    UNTRIMMED,
    Kind,
    Op,
    expand,
    expansion_table,
    gate_array,
)
from lhrs.circuit.plan import Point
from lhrs.circuit.toffoli_level import toffoli_counts


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What a circuit costs, as written in OpenQASM."""

    qubits: int
    """Inputs, outputs and ancillae."""
    t_count: int
    """T and T† gates of the Clifford+T form."""
    t_depth: int
    """The most T and T† gates on any path through the circuit, which may lead from a measurement to its correction."""
    cnot_count: int
    """CX gates."""
    gate_count: int
    """Gates of all kinds, with measurements, their corrections and resets."""
    measurements: int
    """One for each AND, and each bit of a lookup, that is undone by measurement."""
    toffoli_count: int = 0
    """Toffolis at the Toffoli level. An AND that is undone by measurement counts once."""
    toffoli_depth: int = 0
    """The most of them on any path."""


def count_costs(circuit: Circuit) -> Costs:
    measured = circuit.form.measured
    starts, instructions = expansion_table(measured)
    counts, depths = np.zeros(len(Op), dtype=np.int64), np.zeros(circuit.num_qubits + 1, dtype=np.int64)
    # A Clifford+T circuit may lack the qubit that its Toffoli level borrows.
    codes, toffoli_depths = np.zeros(NUM_CODES, dtype=np.int64), np.zeros(circuit.num_qubits + 1, dtype=np.int64)
    for chunk in circuit.written("clifford+t"):
        _tally(chunk, starts, instructions, counts, depths)
    for chunk in circuit.written("toffoli"):
        _tally_toffolis(chunk, toffoli_counts(measured), measured, codes, toffoli_depths)
    kinds, is_lowered = codes.reshape(len(Kind), -1).sum(axis=1), circuit.form.gates == "toffoli"
    statements = sum(int(codes[code]) * toffoli_statements(code, measured) for code in np.flatnonzero(codes).tolist())
    return Costs(
        qubits=circuit.num_qubits,
        t_count=int(counts[Op.T] + counts[Op.TDG]),
        t_depth=int(depths.max(initial=0)),
        cnot_count=int(kinds[Kind.CX] if is_lowered else counts[Op.CX]),
        gate_count=statements if is_lowered else int(counts.sum()),
        measurements=int(counts[Op.MEASURE]),
        toffoli_count=int(kinds @ toffoli_counts(measured)),
        toffoli_depth=int(toffoli_depths.max()),
    )


def price_of(circuit: Circuit) -> Point:
    """What its gates cost before any of them cancel, as a plan prices them."""
    measured, (blocks, inverse, _, _) = circuit.form.measured, circuit.calls
    kinds = np.concatenate([gate_array([]), *circuit.blocks])[:, CODE] >> KIND_SHIFT
    edges = np.cumsum([0, *map(len, circuit.blocks)])

    def total(prices: Int32s) -> int:
        forward, backward = (
            np.diff(np.append(0, np.cumsum(each[kinds]))[edges]) for each in (prices, prices[INVERSES])
        )
        return int(np.where(inverse, backward[blocks], forward[blocks]).sum())

    return Point(
        circuit.num_qubits, total(MEASURED_T_COUNTS if measured else T_COUNTS), total(toffoli_counts(measured))
    )


def toffoli_statements(code: int, measured: bool) -> int:
    """A Toffoli is one statement, between those that negate its controls."""
    if not toffoli_counts(measured)[code >> KIND_SHIFT]:
        return len(expand(code, measured))
    return 1 + 2 * (code & NEGATIONS).bit_count()


@kernel
def _tally_toffolis(gates: Int32s, toffolis: Int32s, measured: bool, codes: Int64s, depths: Int64s) -> None:
    for row in range(len(gates)):
        codes[gates[row, CODE]] += 1
        kind, deepest = gates[row, CODE] >> KIND_SHIFT, 0
        for column in range(TARGET, FIRST_CONTROL + 2):
            if gates[row, column] >= 0:
                deepest = max(deepest, depths[gates[row, column]])
        # A measured qubit does not wait for its correction.
        is_measured = measured and kind in (Kind.UNAND.value, Kind.CORRECT.value)
        for column in range(FIRST_CONTROL if is_measured else TARGET, FIRST_CONTROL + 2):
            if gates[row, column] >= 0:
                depths[gates[row, column]] = deepest + toffolis[kind]


@kernel
def _tally(gates: Int32s, starts: Int32s, instructions: Int32s, counts: Int64s, depths: Int64s) -> None:
    """The last of the `depths` is that of the outcome."""
    for row in range(len(gates)):
        code, head, tail = (
            gates[row, CODE] & UNTRIMMED,
            gates[row, CODE] >> HEAD_SHIFT & MOST_TRIMMED,
            gates[row, CODE] >> TAIL_SHIFT,
        )
        for step in range(starts[code] + head, starts[code + 1] - tail):
            op, first = instructions[step, OP], gates[row, TARGET + instructions[step, FIRST_OPERAND]]
            counts[op] += 1
            if instructions[step, SECOND_OPERAND] >= 0:
                second = gates[row, TARGET + instructions[step, SECOND_OPERAND]]
                earliest = depths[-1] if op == Op.CZ_IF_ONE else 0
                depths[first] = depths[second] = max(depths[first], depths[second], earliest)
            elif op == Op.MEASURE:
                depths[-1] = depths[first]
            elif op == Op.T or op == Op.TDG:
                depths[first] += 1
