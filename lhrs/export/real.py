"""RevLib's .real: the circuit as multiple-controlled Toffoli gates."""

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import DEFINITIONS, KIND_SHIFT, Kind
from lhrs.export.atomic import Content
from lhrs.export.names import Naming, all_registers, header_comment
from lhrs.export.text import Progress, gate_text, lines

_NAMING = Naming("[A-Za-z_]")


def real(circuit: Circuit, on_gates: Progress) -> Content:
    registers = all_registers(circuit, _NAMING)
    variables = _NAMING.identifiers(
        [
            each.identifier if each.port.width == 1 else f"{each.identifier}_{bit}"
            for each in registers
            for bit in range(each.port.width)
        ]
    )
    yield lines(
        [
            *header_comment(circuit, registers, "#"),
            ".version 2.0",
            f".numvars {circuit.num_qubits}",
            *(" ".join([directive, *variables]) for directive in (".variables", ".inputs", ".outputs")),
            ".constants " + "-" * circuit.num_inputs + "0" * (circuit.num_qubits - circuit.num_inputs),
            ".garbage " + "-" * circuit.num_qubits,
            ".begin",
        ]
    )
    yield from gate_text(circuit, _template, variables, on_gates)
    yield lines([".end"])


def _template(code: int) -> str:
    toffolis = []
    for product in DEFINITIONS[Kind(code >> KIND_SHIFT)].products:
        controls = [f"{'-' if code >> (operand - 1) & 1 else ''}{{{operand}}} " for operand in product]
        toffolis.append(f"t{len(product) + 1} {''.join(controls)}{{0}}\n")
    return "".join(toffolis)
