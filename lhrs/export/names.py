"""The registers of a written file, and the comment that ties them to the ports."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.layout import Role
from lhrs.circuit.naming import Naming
from lhrs.logic.control import CONTROL
from lhrs.logic.network import Port

_MAPS = {
    "compute": "|x>|0> to |x>|f(x)>",
    "xor": "|x>|y> to |x>|y xor f(x)>",
    "phase": "|x> to (-1)^f(x) |x>",
}


@dataclass(frozen=True)
class Register:
    port: Port
    identifier: str
    role: Role | None
    """None for the ancillae."""


def all_registers(circuit: Circuit, naming: Naming) -> list[Register]:
    """The registers that hold qubits, in qubit order: the ports, then the ancillae."""
    ports = [*(Port(each.name, each.width) for each in circuit.layout.registers), Port("ancilla", circuit.num_ancillae)]
    roles = [*(each.role for each in circuit.layout.registers), None]
    identifiers = naming.identifiers([port.name for port in ports])
    return [register for register in map(Register, ports, identifiers, roles) if register.port.width]


def qubit_names(registers: Sequence[Register]) -> list[str]:
    return [f"{register.identifier}[{bit}]" for register in registers for bit in range(register.port.width)]


def quoted(name: str) -> str:
    """A name as a JSON string in printable ASCII, which is safe in any line comment."""
    return json.dumps(name)


def map_sentences(circuit: Circuit) -> list[str]:
    """What the circuit does to its ports. `lhrs verify` reads these."""
    unsigned = circuit.form.oracle == "phase" and not circuit.num_qubits
    return [
        f"Maps {_MAPS[circuit.form.oracle]}{', up to a global sign' if unsigned else ''}.",
        *(
            f"In place: input {quoted(each.name)} ends as output {quoted(each.becomes)}."
            for each in circuit.layout.registers
            if each.becomes is not None
        ),
        *([f"Controlled: does nothing where input {quoted(CONTROL.name)} is 0."] if circuit.form.controlled else []),
        *(f"Promise: right only for inputs that meet {quoted(text)}." for text in circuit.promise.texts),
    ]


def header_comment(
    circuit: Circuit, registers: Sequence[Register], marker: str, summary: Sequence[str] = ()
) -> list[str]:
    """Lines that name the design, its map (unless a summary is given) and each port that had to be renamed."""
    return [
        f"{marker} Design {quoted(circuit.name)}, compiled by lhrs.",
        *(f"{marker} {line}" for line in summary or map_sentences(circuit)),
        *renaming_comments(((each.identifier, each.port.name) for each in registers if each.role), marker),
    ]


def renaming_comments(pairs: Iterable[tuple[str, str]], marker: str) -> list[str]:
    """For each identifier that differs from its port's name."""
    return [f"{marker} {identifier} is port {quoted(name)}" for identifier, name in pairs if identifier != name]
