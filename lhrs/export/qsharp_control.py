"""Q#'s `Controlled`, by controlling a circuit's result instead of each of its gates.

The controls are first ANDed into one. Then the cheapest of three ways is taken, for a circuit that costs C:

- Copy: compute into scratch, XOR that onto the outputs under the control, and uncompute. 2C, and a Toffoli an output.
- Mask: run on scratch that holds the inputs where the control is 1, and zeros elsewhere. Zeros give a known constant,
  which CNOTs clear. C, two ANDs an input, and one for each output that starts at 0.
- Signs: without its Z and CZ gates a phase oracle does nothing, so only those are controlled. C, and a Toffoli a CZ.

Where the control is 0, each leaves the ports as they are, whatever they hold.
"""

import itertools
from collections.abc import Sequence
from enum import Enum

import numpy as np

from lhrs._jit import Int64s
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import KIND_SHIFT, T_COUNTS, Kind, kind_of
from lhrs.circuit.layout import Layout, Role
from lhrs.circuit.toffoli_level import toffoli_counts
from lhrs.export.qsharp_gates import Gates, indented
from lhrs.export.steps import negated
from lhrs.verify.simulate import run

SUFFIXES = ("Controlled", "If", "Ports", "Signs")
"""Of the internal operations."""
_AND, _CCX = Kind.AND << KIND_SHIFT, Kind.CCX << KIND_SHIFT
CODES = (_AND, _CCX)
"""The gates that control adds."""


class Way(Enum):
    COPY = "copy"
    MASK = "mask"
    SIGNS = "signs"


def cheapest_way(circuit: Circuit, code_counts: Int64s) -> Way:
    prices = (toffoli_counts(False) if circuit.form.gates == "toffoli" else T_COUNTS).tolist()
    kinds, layout = code_counts.reshape(len(Kind), -1).sum(axis=1), circuit.layout
    extra = {Way.MASK: prices[Kind.AND] * (2 * circuit.num_inputs + layout.count(Role.PRODUCED))}
    if circuit.form.oracle == "phase":
        extra[Way.SIGNS] = prices[Kind.CCX] * kinds[Kind.CZ]
    elif not layout.count(Role.OVERWRITTEN):
        extra[Way.COPY] = kinds @ prices + prices[Kind.CCX] * circuit.num_outputs
    return min(extra, key=extra.__getitem__)


def control_operations(circuit: Circuit, gates: Gates, way: Way) -> list[str]:
    """`_Controlled`, which takes the ports as one array, and what it calls. `_Signs` is left to the caller."""
    name = gates.design
    # The design's operation must stay visible.
    ports = "ports" if name != "ports" else "qubits"
    slices = [f"{ports}[{each.qubits[0]}..{each.qubits[-1]}]" for each in circuit.layout.registers if each.width]
    body = {Way.COPY: _copy, Way.MASK: _mask, Way.SIGNS: _signs}[way](circuit, gates)
    return [
        "",
        f"internal operation {name}_Ports({ports} : Qubit[]) : Unit is Adj {{",
        f"    {name}({', '.join(slices)});",
        "}",
        "",
        f"internal operation {name}_Controlled(controls : Qubit[], ports : Qubit[]) : Unit is Adj {{",
        "    let last = Length(controls) - 1;",
        "    if last < 0 {",
        f"        {name}_Ports(ports);",
        "    } else {",
        "        use products = Qubit[last];",
        "        let chain = [controls[0]] + products;",
        "        within {",
        f"            for i in 1..last {{ {gates.call(_AND, ['chain[i]', 'chain[i - 1]', 'controls[i]'])} }}",
        "        } apply {",
        f"            {name}_If(chain[last], ports);",
        "        }",
        "    }",
        "}",
        "",
        f"internal operation {name}_If(control : Qubit, ports : Qubit[]) : Unit is Adj {{",
        *indented(body),
        "}",
    ]


def with_controlled_signs(gates: Gates, code: int, operands: Sequence[str]) -> str:
    """A gate of `_Signs`."""
    kind, target = kind_of(code), operands[0]
    if kind == Kind.Z:
        return f"CZ(control, {target});"
    if kind != Kind.CZ:
        return gates.call(code, operands)
    basis = " ".join([f"H({target});", *(f"X({operands[each]});" for each in negated(code))])
    return f"within {{ {basis} }} apply {{ {gates.call(_CCX, [target, 'control', operands[1]])} }}"


def _signs(circuit: Circuit, gates: Gates) -> list[str]:
    return [f"use ancilla = Qubit[{circuit.num_ancillae}];", f"{gates.design}_Signs(control, ports + ancilla);"]


def _copy(circuit: Circuit, gates: Gates) -> list[str]:
    first, count = circuit.num_inputs, circuit.num_outputs
    return [
        f"use scratch = Qubit[{count}];",
        "within {",
        f"    {gates.design}_Ports(ports[0..{first - 1}] + scratch);",
        "} apply {",
        f"    for i in 0..{count - 1} {{ {gates.call(_CCX, [f'ports[{first} + i]', 'control', 'scratch[i]'])} }}",
        "}",
    ]


def _mask(circuit: Circuit, gates: Gates) -> list[str]:
    layout = circuit.layout
    count = layout.num_qubits - layout.count(Role.ADDED)
    mask, move = gates.call(_AND, ["scratch[i]", "control", "ports[i]"]), "CNOT(scratch[i], ports[i]);"
    return [
        f"use scratch = Qubit[{count}];",
        f"let masked = scratch + ports[{count}..{layout.num_qubits - 1}];",
        *_flips(circuit, "ports"),
        *_for_each(layout, [Role.KEPT], mask),
        *_for_each(layout, [Role.OVERWRITTEN], f"{mask} {move}"),
        *_flips(circuit, "scratch"),
        f"{gates.design}_Ports(masked);",
        *_clear_constant(circuit),
        *_flips(circuit, "scratch"),
        *_for_each(layout, [Role.OVERWRITTEN, Role.PRODUCED], f"{move} Adjoint {mask}"),
        *_for_each(layout, [Role.KEPT], f"Adjoint {mask}"),
        *_flips(circuit, "ports"),
    ]


def _flips(circuit: Circuit, register: str) -> list[str]:
    """Zeros may break a promise, so the idle input is one that keeps it."""
    ones = sorted(circuit.promise.witness)
    return [f"for i in {ones} {{ X({register}[i]); }}"] if ones else []


def _for_each(layout: Layout, roles: Sequence[Role], statements: str) -> list[str]:
    """A loop for each run of qubits that have one of the roles."""
    runs = itertools.groupby(enumerate(layout.qubits(*roles)), lambda each: each[1] - each[0])
    spans = ([qubit for _, qubit in members] for _, members in runs)
    return [f"for i in {span[0]}..{span[-1]} {{ {statements} }}" for span in spans]


def _clear_constant(circuit: Circuit) -> list[str]:
    """Undo what the circuit makes of the idle input, where the control is 0."""
    idle = np.zeros((circuit.layout.num_qubits, 1), np.uint64)
    idle[sorted(circuit.promise.witness)] = ~np.uint64(0)
    state = run(circuit.chunks(), circuit.num_qubits, idle)
    ones = np.flatnonzero(state.bits[: len(idle)] ^ idle).tolist()
    fixes = [f"for i in {ones} {{ CNOT(control, masked[i]); }}"] if ones else []
    fixes += ["Z(control);"] if state.phase[2, 0] else []
    return ["within {", "    X(control);", "} apply {", *indented(fixes), "}"] if fixes else []
