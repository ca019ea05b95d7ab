"""RevLib's .real: the circuit as multiple-controlled Toffoli gates."""

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.gates import DEFINITIONS, KIND_SHIFT, Kind
from lhrs.circuit.layout import Role
from lhrs.circuit.naming import Naming
from lhrs.export.atomic import Content
from lhrs.export.names import all_registers, header_comment, map_sentences
from lhrs.export.text import OnGates, gate_text, lines

_NAMING = Naming("[A-Za-z_]")
# The product of operands on which each gate gives a sign.
_SIGNS = {Kind.Z: (0,), Kind.CZ: (1, 0)}


def real(circuit: Circuit, on_gates: OnGates) -> Content:
    registers = all_registers(circuit, _NAMING)
    names = [name for each in registers for name in _bit_names(each.identifier, each.port.width)]
    constants = "".join(("0" if each.role in (Role.PRODUCED, None) else "-") * each.port.width for each in registers)
    variables, kickback, summary = _NAMING.identifiers(names), None, []
    if circuit.form.oracle == "phase":
        kickback = _NAMING.identifiers([*variables, "kickback"])[-1]
        variables, constants = [*variables, kickback], constants + "-"
        summary = [
            f"Each sign is a flip of the extra line {kickback} (phase kickback). With that line in the state |->:",
            *map_sentences(circuit),
        ]
    yield lines(
        [
            *header_comment(circuit, registers, "#", summary),
            ".version 2.0",
            f".numvars {len(variables)}",
            *(" ".join([directive, *variables]) for directive in (".variables", ".inputs")),
            " ".join([".outputs", *_output_labels(circuit, variables)]),
            f".constants {constants}",
            ".garbage " + "-" * len(variables),
            ".begin",
        ]
    )
    gates = circuit.written(negations=True, whole=True)
    yield from gate_text(gates, lambda code: _template(code, kickback), variables, on_gates)
    yield lines([".end"])


def _bit_names(identifier: str, width: int) -> list[str]:
    return [identifier] if width == 1 else [f"{identifier}_{bit}" for bit in range(width)]


def _output_labels(circuit: Circuit, variables: list[str]) -> list[str]:
    """An overwritten line is labelled with the output that it ends as, and any other with its own name."""
    overwritten = [each for each in circuit.layout.registers if each.becomes is not None]
    names = [name for each in overwritten for name in _bit_names(str(each.becomes), each.width)]
    fresh = _NAMING.identifiers([*variables, *names])[len(variables) :]
    labels = dict(zip(circuit.layout.qubits(Role.OVERWRITTEN), fresh, strict=True))
    return [labels.get(line, name) for line, name in enumerate(variables)]


def _template(code: int, kickback: str | None) -> str:
    kind = Kind(code >> KIND_SHIFT)
    if kickback and kind in _SIGNS:
        return _toffoli(code, _SIGNS[kind], kickback)
    return "".join(_toffoli(code, product, "{0}") for product in DEFINITIONS[kind].products)


def _toffoli(code: int, product: tuple[int, ...], target: str) -> str:
    controls = [f"{'-' if code << 1 >> operand & 1 else ''}{{{operand}}} " for operand in product]
    return f"t{len(product) + 1} {''.join(controls)}{target}\n"
