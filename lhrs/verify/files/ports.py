"""Which of a file's qubits belong to which of the design's ports."""

import re
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Int32s
from lhrs.logic.network import Port
from lhrs.verify.files.openqasm import Program
from lhrs.verify.files.real import Toffolis

_ANCILLA = re.compile(r"ancilla(_?\d+)*")


class PortError(LhrsError):
    """The file's registers are not the design's ports."""


@dataclass(frozen=True, eq=False)
class Placement:
    qubits: Int32s
    """For each of the file's qubits, its number through the ports and then the ancillae."""
    by_name: bool


def place_registers(program: Program, ports: Sequence[Port]) -> Placement:
    registers, ports = program.registers, [port for port in ports if port.width]
    labels = [program.header.port_names.get(register.name, register.name) for register in registers]
    names, num_port_bits = [port.name for port in ports], sum(port.width for port in ports)
    is_ours = program.header.oracle is not None or any(map(_ANCILLA.fullmatch, labels))
    if not is_ours and len(registers) == 1 and labels[0] not in names and registers[0].width >= num_port_bits:
        return Placement(np.arange(program.num_qubits, dtype=np.int32), by_name=not ports)
    chosen, rest, by_name = _match(labels, names, "register")
    for port, index in zip(ports, chosen, strict=True):
        if registers[index].width != port.width:
            raise PortError(
                f"port {port.name} has width {port.width}, but register {labels[index]} has {registers[index].width}"
            )
    # Only a foreign file has another name for its ancillae, and then they come last.
    for index in rest:
        if not _ANCILLA.fullmatch(labels[index]) and (is_ours or index != len(registers) - 1):
            raise PortError(f"register {labels[index]} is no port (ancillae are called ancilla, ancilla_2...)")
    starts = np.cumsum([0, *(register.width for register in registers)])
    return _placement([qubit for index in chosen + rest for qubit in range(starts[index], starts[index + 1])], by_name)


def place_lines(circuit: Toffolis, ports: Sequence[Port], num_free: int) -> Placement:
    """The first `num_free` bits of the ports must not be constants."""
    renamed, labels = circuit.header.port_names, []
    for line in circuit.lines:
        stem, _, bit = line.rpartition("_")
        labels.append(renamed.get(line, f"{renamed[stem]}_{bit}" if stem in renamed and bit.isdigit() else line))
    names = [port.name if port.width == 1 else f"{port.name}_{bit}" for port in ports for bit in range(port.width)]
    chosen, rest, by_name = _match(labels, names, "line")
    for place, index in enumerate(chosen):
        if circuit.constants[index] not in ("-" if place < num_free else "-0"):
            raise PortError(f".constants fixes line {labels[index]} at {circuit.constants[index]}")
    for index in rest:
        if circuit.constants[index] != "0":
            raise PortError(f"line {labels[index]} is no port, and .constants does not make it an ancilla at 0")
    return _placement([*chosen, *rest, *range(len(labels), circuit.num_wires)], by_name)


def _match(labels: Sequence[str], names: Sequence[str], noun: str) -> tuple[list[int], list[int], bool]:
    """The label for each name, the labels left over, and whether none had to be taken in order."""
    indices: dict[str, deque[int]] = defaultdict(deque)
    for index, label in enumerate(labels):
        indices[label].append(index)
    chosen = [indices[name].popleft() if indices[name] else -1 for name in names]
    by_name, taken = -1 not in chosen, set(chosen)
    free = (index for index, label in enumerate(labels) if index not in taken and not _ANCILLA.fullmatch(label))
    for place, name in enumerate(names):
        if chosen[place] < 0:
            chosen[place] = next(free, -1)
            if chosen[place] < 0:
                raise PortError(f"there is no {noun} for {name}")
    return chosen, sorted(set(range(len(labels))) - set(chosen)), by_name


def _placement(order: Sequence[int], by_name: bool) -> Placement:
    return Placement(np.argsort(np.array(order, dtype=np.int32)).astype(np.int32), by_name)
