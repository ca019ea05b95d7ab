"""OpenQASM 2 and 3: a flat list of gates, one register a port."""

from dataclasses import dataclass

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.naming import OPENQASM_2, OPENQASM_3, Naming
from lhrs.export.atomic import Content
from lhrs.export.names import all_registers, header_comment, qubit_names
from lhrs.export.steps import Step, steps
from lhrs.export.text import OnGates, gate_text, lines


@dataclass(frozen=True)
class _Version:
    preamble: tuple[str, ...]
    declaration: str
    naming: Naming
    bit_declaration: str
    measurement: str
    condition: str


_VERSION_2 = _Version(
    ("OPENQASM 2.0;", 'include "qelib1.inc";'),
    "qreg {name}[{width}];",
    OPENQASM_2,
    "creg {bit}[1];",
    "measure {qubit} -> {bit}[0];",
    "if({bit}==1)",
)
_VERSION_3 = _Version(
    ("OPENQASM 3.0;", 'include "stdgates.inc";'),
    "qubit[{width}] {name};",
    OPENQASM_3,
    "bit[1] {bit};",
    "{bit}[0] = measure {qubit};",
    "if ({bit} == 1)",
)


def openqasm2(circuit: Circuit, on_gates: OnGates) -> Content:
    return _program(circuit, _VERSION_2, on_gates)


def openqasm3(circuit: Circuit, on_gates: OnGates) -> Content:
    return _program(circuit, _VERSION_3, on_gates)


def _program(circuit: Circuit, version: _Version, on_gates: OnGates) -> Content:
    registers = all_registers(circuit, version.naming)
    declarations = [version.declaration.format(name=each.identifier, width=each.port.width) for each in registers]
    # One classical bit serves all measurements, since each outcome is used at once.
    bit = version.naming.identifiers([*(each.identifier for each in registers), "outcome"])[-1]
    if circuit.form.measured:
        declarations.append(version.bit_declaration.format(bit=bit))

    def template(code: int) -> str:
        return "".join(f"{_statement(each, version, bit)}\n" for each in steps(code, circuit.form))

    yield lines([*version.preamble, *header_comment(circuit, registers, "//"), *declarations])
    yield from gate_text(circuit.written(), template, qubit_names(registers), on_gates)


def _statement(step: Step, version: _Version, bit: str) -> str:
    qubits = ",".join(f"{{{operand}}}" for operand in step.operands)
    if step.name == "measure":
        return version.measurement.format(qubit=qubits, bit=bit)
    if step.name == "cz_if_one":
        return f"{version.condition.format(bit=bit)} cz {qubits};"
    return f"{step.name} {qubits};"
