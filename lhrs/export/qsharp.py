"""Q#: one operation for the design, and internal ones for its routines, its gates and its controlled form."""

from collections.abc import Sequence

import numpy as np

from lhrs._jit import Int64s
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import CODE, NEGATIONS, NUM_CODES, Kind, kind_of
from lhrs.circuit.layout import Role
from lhrs.circuit.naming import Naming
from lhrs.export import qsharp_control as control
from lhrs.export.atomic import Content
from lhrs.export.names import Register, all_registers, header_comment, map_sentences, qubit_names
from lhrs.export.qsharp_gates import START, Gates, gate_name, indented, returns
from lhrs.export.qsharp_operations import Operations
from lhrs.export.qsharp_routines import routines_of
from lhrs.export.text import OnGates, lines

MAX_STATEMENTS = 500
"""A routine with more gates and calls than this becomes a table."""

_KEYWORDS = """
    _ Adj Adjoint Controlled Ctl One PauliI PauliX PauliY PauliZ Zero adjoint and apply as auto body borrow break
    continue controlled distribute elif else export fail false fixup for function if import in internal intrinsic
    invert is let mutable namespace new newtype not open operation or parallel repeat return self set struct true
    until use while within
"""
# Main would become the program's entry point; the others are names that the file itself needs.
_TAKEN = "Main Int Length Qubit Std Unit CNOT CZ H M Reset S T X Z"
_RESERVED = frozenset(f"{_KEYWORDS} {_TAKEN}".split())
_ROLES = {
    Role.KEPT: "Input of {}, left unchanged.",
    Role.OVERWRITTEN: "Input of {}, overwritten by an output.",
    Role.PRODUCED: "Output of {}; from zero, it ends as the result.",
    Role.ADDED: "Output of {}; the result is XORed onto it.",
}


def qsharp(circuit: Circuit, on_gates: OnGates) -> Content:
    is_lowered = circuit.form.gates == "toffoli"
    measured = circuit.form.measured
    routines = routines_of(circuit)
    codes = sorted({code for routine in routines for code in routine.code_counts})
    kinds = set(map(kind_of, codes))

    reserved = _RESERVED | {"AND", "CCNOT"} if is_lowered else _RESERVED
    (name,) = Naming(START, reserved).identifiers([circuit.name])
    helpers = {f"{name}_{suffix}" for suffix in ("Run", *(() if measured else control.SUFFIXES))}
    helpers |= {gate_name(name, each) for code in (*range(NUM_CODES), *codes) for each in (code, code & ~NEGATIONS)}
    naming = Naming(START, reserved | helpers)
    registers = all_registers(circuit, naming)
    outcome = naming.identifiers([*(each.identifier for each in registers), "outcome"])[-1]
    uses_and = is_lowered and measured and Kind.UNAND in kinds
    gates = Gates(name, circuit.form, uses_and, outcome if Kind.MEASURE in kinds else None)
    operations = Operations(routines, gates, helpers, MAX_STATEMENTS)

    yield lines([*header_comment(circuit, registers, "//"), "", *_opening(circuit, gates, registers)])
    # A unitary operation has specialisations, and its body is one of them.
    depth = 1 if measured else 2
    allocation = [f"use {each.identifier} = Qubit[{each.port.width}];" for each in registers if not each.role]
    yield lines([*([] if measured else ["    body ... {"]), *indented([*_checks(registers), *allocation], depth)])
    if operations.needs_run:
        yield lines(indented([f"{name}_Run({_flattened(registers)});"], depth))
    else:
        yield from operations.statements(qubit_names(registers), depth, on_gates)
    yield lines(["}"] if measured else ["    }", *indented(_specialisations(name, registers, naming)), "}"])
    yield lines(gates.operations(codes if measured else [*codes, *control.CODES]))
    if not measured:
        way = control.cheapest_way(circuit, _code_counts(circuit))
        yield lines(control.control_operations(circuit, gates, way))
        if way == control.Way.SIGNS:
            yield from operations.with_controlled_signs()
    yield from operations.plain(on_gates)


def _code_counts(circuit: Circuit) -> Int64s:
    counts = np.zeros(NUM_CODES, dtype=np.int64)
    for chunk in circuit.chunks():
        counts += np.bincount(chunk[:, CODE], minlength=NUM_CODES)
    return counts


def _opening(circuit: Circuit, gates: Gates, registers: Sequence[Register]) -> list[str]:
    """The design's operation, up to its brace."""
    summary, *details = map_sentences(circuit)
    text = [
        "/// # Summary",
        f"/// {summary} Here f is the compiled design.",
        *(f"/// {detail}" for detail in details),
        "/// Each port is an array, least significant bit first.",
        *(["/// Uncomputes by measurement, so it has no adjoint or controlled form."] if circuit.form.measured else []),
        f"/// Allocates {_count(circuit.num_ancillae, 'more qubit')}.",
        "///",
        "/// # Input",
    ]
    for each in registers:
        if each.role:
            text += [f"/// ## {each.identifier}", "/// " + _ROLES[each.role].format(_count(each.port.width, "qubit"))]
    if gates.uses_and:
        text += ["// In the base profile AND leaves a phase, which not every use here takes back.", "@Config(Adaptive)"]
    parameters = ", ".join(f"{each.identifier} : Qubit[]" for each in registers if each.role)
    return [*text, f"operation {gates.design}({parameters}) : {returns(circuit.form.measured)} {{"]


def _checks(registers: Sequence[Register]) -> list[str]:
    widths = ((each.identifier, each.port.width) for each in registers if each.role)
    return [
        f'if Length({port}) != {width} {{ fail "{port} must have {_count(width, "qubit")}"; }}'
        for port, width in widths
    ]


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _flattened(registers: Sequence[Register]) -> str:
    return f"Std.Arrays.Flattened([{', '.join(each.identifier for each in registers)}])"


def _specialisations(name: str, registers: Sequence[Register], naming: Naming) -> list[str]:
    controls = naming.identifiers([*(each.identifier for each in registers), "controls"])[-1]
    call = f"{name}_Controlled({controls}, {_flattened([each for each in registers if each.role])});"
    return [
        f"controlled ({controls}, ...) {{",
        *indented([*_checks(registers), call]),
        "}",
        "controlled adjoint invert;",
    ]
