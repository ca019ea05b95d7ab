"""Port names made legal for a file format."""

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from lhrs.circuit.circuit import Circuit
from lhrs.logic.network import Port

_PREFIX = "q_"
_MAPS = {
    "compute": "|x>|0> to |x>|f(x)>",
    "xor": "|x>|y> to |x>|y xor f(x)>",
    "phase": "|x> to (-1)^f(x) |x>",
}


@dataclass(frozen=True)
class Naming:
    """A format's identifiers: ASCII letters, digits and `_`, with a rule for the start and some words taken."""

    start: str
    """A regular expression."""
    reserved: Collection[str] = ()

    def allows(self, name: str) -> bool:
        return re.fullmatch(rf"(?={self.start})\w+", name, re.ASCII) is not None and name not in self.reserved

    def identifiers(self, names: Sequence[str]) -> list[str]:
        """A different identifier for each name. A legal name is never displaced by a repaired one."""
        unclaimed = set(filter(self.allows, names))
        taken, identifiers = set(unclaimed), []
        copies: dict[str, int] = {}
        for name in names:
            identifier = name
            if name in unclaimed:
                unclaimed.remove(name)
            else:
                identifier = stem = self._repaired(name)
                while identifier in taken:
                    copies[stem] = copies.get(stem, 1) + 1
                    identifier = f"{stem}_{copies[stem]}"
                taken.add(identifier)
            identifiers.append(identifier)
        return identifiers

    def _repaired(self, name: str) -> str:
        plain = "_".join(re.findall(r"\w+", name, re.ASCII))
        return plain if self.allows(plain) else _PREFIX + plain


@dataclass(frozen=True)
class Register:
    port: Port
    identifier: str


def all_registers(circuit: Circuit, naming: Naming) -> list[Register]:
    """The registers that hold qubits, in qubit order: the ports, then the ancillae."""
    ports = (*circuit.inputs, *circuit.outputs, Port("ancilla", circuit.num_ancillae))
    identifiers = naming.identifiers([port.name for port in ports])
    return [Register(port, identifier) for port, identifier in zip(ports, identifiers, strict=True) if port.width]


def qubit_names(registers: Sequence[Register]) -> list[str]:
    return [f"{register.identifier}[{bit}]" for register in registers for bit in range(register.port.width)]


def _quoted(name: str) -> str:
    """A name as a JSON string in printable ASCII, which is safe in any line comment."""
    return json.dumps(name)


def map_sentence(circuit: Circuit) -> str:
    """What the circuit does to its ports."""
    unsigned = circuit.form.oracle == "phase" and not circuit.num_qubits
    return f"Maps {_MAPS[circuit.form.oracle]}{', up to a global sign' if unsigned else ''}."


def header_comment(
    circuit: Circuit, registers: Sequence[Register], marker: str, summary: Sequence[str] = ()
) -> list[str]:
    """Lines that name the design, its map (unless a summary is given) and each port that had to be renamed."""
    ports = registers[:-1] if circuit.num_ancillae else registers
    renamed = [register for register in ports if register.identifier != register.port.name]
    return [
        f"{marker} Design {_quoted(circuit.name)}, compiled by lhrs.",
        *(f"{marker} {line}" for line in summary or [map_sentence(circuit)]),
        *(f"{marker} {register.identifier} is port {_quoted(register.port.name)}" for register in renamed),
    ]
