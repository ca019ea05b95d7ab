"""kickmix's .kmx: the Toffoli level, with a named register for each port.

The format is described in https://github.com/quantumlib/Qualtran, under docs/kickmix/.
"""

from collections.abc import Sequence

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import TARGET
from lhrs.circuit.naming import Naming
from lhrs.export.atomic import Content
from lhrs.export.names import header_comment, renaming_comments
from lhrs.export.steps import steps
from lhrs.export.text import OnGates, gate_text, lines

# HMR is the Hadamard and the reset too. One bit serves all measurements, since each outcome is used at once.
_LINES = {"h": "", "measure": "HMR {} b0\n", "cz_if_one": "CZ {} if b0\n", "reset": ""}
_ESCAPES = str.maketrans({"\\": r"\B", '"': r"\Q", "#": r"\P"})


class _Quoted(Naming):
    def allows(self, name: str) -> bool:
        return bool(name) and name.isascii() and name.isprintable()


def kickmix(circuit: Circuit, on_gates: OnGates) -> Content:
    circuit = circuit if circuit.form.gates == "toffoli" else circuit.at_toffoli_level()
    # Registers may overlap, so an output that ends on an input has its name too.
    ports = [port for port in (*circuit.layout.inputs.items(), *circuit.layout.outputs.items()) if port[1]]
    names = [name for name, _ in ports]
    identifiers = _Quoted("").identifiers(names)
    yield lines([*header_comment(circuit, [], "#"), *renaming_comments(zip(identifiers, names, strict=True), "#")])
    for number, (identifier, (_, qubits)) in enumerate(zip(identifiers, ports, strict=True)):
        yield lines(_register(number, identifier, qubits))
    last = circuit.num_qubits - 1
    if circuit.num_ancillae and not any((chunk[:, TARGET:] == last).any() for chunk in circuit.written()):
        yield lines([f"R q{last}  # Idle, but counted."])

    def template(code: int) -> str:
        return "".join(
            _LINES.get(name, name.upper() + " {}\n").format(" ".join(f"{{{operand}}}" for operand in operands))
            for name, operands in steps(code, circuit.form)
        )

    yield from gate_text(circuit.written(), template, [f"q{qubit}" for qubit in range(circuit.num_qubits)], on_gates)


def _register(number: int, name: str, qubits: Sequence[int]) -> list[str]:
    members = (f"APPEND_TO_REGISTER q{qubit} r{number}" for qubit in qubits)
    return [f'REGISTER r{number} "{name.translate(_ESCAPES)}"', *members]
