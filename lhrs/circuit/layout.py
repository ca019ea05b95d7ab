"""Which qubits hold which port, and what happens to them. Plans, checks, proofs and exporters all go by this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from lhrs._errors import LhrsError
from lhrs.circuit.form import Form
from lhrs.logic.network import Design, Port, port_bits


class Role(Enum):
    KEPT = "an input that comes back unchanged"
    OVERWRITTEN = "an input that ends as an output"
    PRODUCED = "an output that starts at 0"
    ADDED = "an output that is XORed onto whatever its qubits hold"


@dataclass(frozen=True)
class Register:
    name: str
    qubits: range
    role: Role
    becomes: str | None = None
    """The output that an overwritten input ends as."""

    @property
    def width(self) -> int:
        return len(self.qubits)


@dataclass(frozen=True)
class Layout:
    """Qubits are numbered through the inputs, then the outputs that have qubits of their own, then the ancillae."""

    registers: tuple[Register, ...]
    inputs: Mapping[str, range]
    outputs: Mapping[str, range]
    """In the design's order. A phase oracle has none."""

    @staticmethod
    def of(inputs: Sequence[Port], outputs: Sequence[Port], form: Form) -> "Layout":
        outputs = () if form.oracle == "phase" else outputs
        places, becomes = dict(form.in_place), {source: output for output, source in form.in_place}
        starts = port_bits(inputs)
        own = port_bits([port for port in outputs if port.name not in places], sum(port.width for port in inputs))
        registers = [
            Register(name, qubits, Role.OVERWRITTEN if name in becomes else Role.KEPT, becomes.get(name))
            for name, qubits in starts.items()
        ]
        role = Role.ADDED if form.oracle == "xor" else Role.PRODUCED
        registers += [Register(name, qubits, role) for name, qubits in own.items()]
        ends = {port.name: starts[places[port.name]] if port.name in places else own[port.name] for port in outputs}
        return Layout(tuple(registers), starts, ends)

    def count(self, *roles: Role) -> int:
        return sum(register.width for register in self.registers if register.role in roles)

    def qubits(self, *roles: Role) -> list[int]:
        return [qubit for register in self.registers if register.role in roles for qubit in register.qubits]

    @property
    def num_qubits(self) -> int:
        """Those of the ports."""
        return self.count(*Role)

    @property
    def free_ports(self) -> tuple[Port, ...]:
        """Those that may start at any value. Their qubits come first."""
        return tuple(Port(each.name, each.width) for each in self.registers if each.role != Role.PRODUCED)

    @property
    def output_bits(self) -> list[int]:
        """The qubit of each output of the design's network."""
        return [qubit for qubits in self.outputs.values() for qubit in qubits]


def check_form(design: Design, form: Form) -> None:
    """Refuse a form that the design's ports do not allow."""
    if form.oracle == "phase" and design.num_outputs != 1:
        names = ", ".join(port.name for port in design.outputs)
        raise LhrsError(f"--oracle phase needs one output bit, but {design.name} has {design.num_outputs}: {names}")
    inputs, outputs = ({port.name: port.width for port in ports} for ports in (design.inputs, design.outputs))
    taken: dict[str, str] = {}
    for output, source in form.in_place:
        lead = f"output {output} cannot end on input {source}"
        if form.oracle == "phase":
            raise LhrsError(f"{lead}: a phase oracle has no outputs")
        for side, name, ports in (("output", output, outputs), ("input", source, inputs)):
            if name not in ports:
                raise LhrsError(f"{lead}: {design.name} has no {side} {name}, only {', '.join(ports) or 'none'}")
        if outputs[output] != inputs[source]:
            raise LhrsError(f"{lead}: their widths differ, {outputs[output]} and {inputs[source]} bits")
        if source in taken or output in taken.values():
            raise LhrsError(f"{lead}: each port can be named only once")
        taken[source] = output
