"""A circuit as a Qualtran bloq. Its costs and its classical action come from the gates, with no decomposition."""

import contextlib
import operator
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from qualtran import (
    AddControlledT,
    Bloq,
    BloqBuilder,
    CtrlSpec,
    GateWithRegisters,
    QBit,
    QDType,
    QUInt,
    Register,
    Side,
    Signature,
    Soquet,
)
from qualtran.bloqs.mcmt import ControlledViaAnd
from qualtran.resource_counting import CostKey, QubitCount, SympySymbolAllocator

from lhrs._errors import LhrsError
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.control import with_control
from lhrs.circuit.layout import Role
from lhrs.circuit.toffoli_level import toffoli_count
from lhrs.export.bodies import body_of
from lhrs.export.objects.basis_states import run_on
from lhrs.export.objects.bloq_gates import Ports, add_gates, gate_counts
from lhrs.export.objects.bloq_routine import RoutineBloq

# Qualtran passes registers as keyword arguments, beside these. Any other name works, if only through `**`.
_PARAMETERS = ("self", "bb", "bloq", "qubit_manager", "registers")


def bloq_of(circuit: Circuit, compile_controlled: Callable[[], Circuit] | None = None) -> Bloq:
    """`compile_controlled` compiles the same design with a control, and is called only if that is needed."""
    ports, names = [register.name for register in circuit.layout.registers], list[str]()
    for port in ports:
        is_taken = port in _PARAMETERS or port in names
        names.append(_fresh(port, {*_PARAMETERS, *ports, *names}) if is_taken else port)
    return CompiledBloq(_Source(circuit.at_toffoli_level(), names, (), compile_controlled))


def _fresh(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name


@dataclass(frozen=True, eq=False)
class _Source:
    """What a bloq and its adjoint share. Bloqs are equal if they have the same one."""

    circuit: Circuit
    names: Sequence[str]
    """For each register of the circuit's layout."""
    controls: tuple[str, ...]
    """The registers that were added through Qualtran, which wants them first, the newest leading."""
    compile_controlled: Callable[[], Circuit] | None = None

    @cached_property
    def backward(self) -> Circuit:
        return self.circuit.backward()

    @cached_property
    def controlled(self) -> "_Source":
        name, at = _fresh("ctrl", self.names), len(self.circuit.inputs)
        return _Source(self._controlled_circuit(), [*self.names[:at], name, *self.names[at:]], (name, *self.controls))

    def _controlled_circuit(self) -> Circuit:
        """Compiling again nearly always wins, but one more input can be too many for a table or a LUT."""
        circuit, name = self.circuit, _fresh("ctrl", [each.name for each in self.circuit.layout.registers])
        if circuit.form.controlled:
            ways = [with_control(circuit, name, [circuit.num_inputs - 1], (), False)]
        else:
            ways = [with_control(circuit, name, range(circuit.num_inputs), *run_on(circuit, ()))]
        if self.compile_controlled and not self.circuit.form.controlled:
            with contextlib.suppress(LhrsError):
                ways.insert(0, self.compile_controlled().at_toffoli_level())
        return min(ways, key=_volume)


def _volume(circuit: Circuit) -> int:
    return circuit.num_qubits * sum(toffoli_count(chunk, circuit.form.measured) for chunk in circuit.chunks())


@dataclass(frozen=True, repr=False)
class CompiledBloq(Bloq):
    _source: _Source
    _is_adjoint: bool = False

    @property
    def _circuit(self) -> Circuit:
        return self._source.backward if self._is_adjoint else self._source.circuit

    @cached_property
    def _ports(self) -> Ports:
        ports, produced = {}, Side.LEFT if self._is_adjoint else Side.RIGHT
        for name, each in zip(self._source.names, self._circuit.layout.registers, strict=True):
            if each.width:
                side = produced if each.role == Role.PRODUCED else Side.THRU
                ports[name] = Register(name, QUInt(each.width) if each.width > 1 else QBit(), side=side), each.qubits
        controls = [ports.pop(name) for name in self._source.controls]
        return [*controls, *ports.values()]

    @cached_property
    def signature(self) -> Signature:
        return Signature(register for register, _ in self._ports)

    def build_composite_bloq(self, bb: BloqBuilder, **soquets: Soquet) -> dict[str, Soquet]:
        form = self._circuit.form
        return add_gates(bb, body_of(self._circuit), self._ports, form.measured, partial(RoutineBloq.of, form), soquets)

    def build_call_graph(self, ssa: SympySymbolAllocator) -> dict[Bloq, int]:
        form = self._circuit.form
        return gate_counts(body_of(self._circuit), self._ports, form.measured, partial(RoutineBloq.of, form))

    def my_static_costs(self, cost_key: CostKey) -> Any:
        return self._circuit.num_qubits if isinstance(cost_key, QubitCount) else NotImplemented

    def on_classical_vals(self, **values: int) -> dict[str, int]:
        ones, _ = self._run(values)
        ends = [(register.name, qubits) for register, qubits in self._ports if register.side & Side.RIGHT]
        if ones.difference(*(qubits for _, qubits in ends)):
            raise ValueError(f"{self} cannot clear outputs that are not those of its inputs: {values}")
        return {name: sum((qubit in ones) << bit for bit, qubit in enumerate(qubits)) for name, qubits in ends}

    def basis_state_phase(self, **values: int) -> int | None:
        if self._circuit.form.oracle != "phase":
            return None
        _, is_negated = self._run(values)
        return -1 if is_negated else 1

    def _run(self, values: Mapping[str, int]) -> tuple[set[int], bool]:
        ones = []
        for register, qubits in self._ports:
            if register.side & Side.LEFT:
                value = operator.index(values[register.name])
                register.dtype.assert_valid_classical_val(value, register.name)
                ones += [qubit for bit, qubit in enumerate(qubits) if value >> bit & 1]
        return run_on(self._circuit, ones)

    def adjoint(self) -> "CompiledBloq":
        return CompiledBloq(self._source, not self._is_adjoint)

    def get_ctrl_system(self, ctrl_spec: CtrlSpec) -> tuple[Bloq, AddControlledT]:
        if ctrl_spec != CtrlSpec():
            make_system = _Conditioned.make_ctrl_system if _is_quantum(ctrl_spec) else Bloq.get_ctrl_system
            system: tuple[Bloq, AddControlledT] = make_system(self, ctrl_spec)
            return system
        bloq = CompiledBloq(self._source.controlled, self._is_adjoint)

        def add(bb: BloqBuilder, ctrl_soqs: Sequence[Soquet], in_soqs: dict[str, Soquet]) -> tuple[Any, Any]:
            control, *others = bb.add_t(bloq, **{bloq.signature[0].name: ctrl_soqs[0]}, **in_soqs)
            return [control], others

        return bloq, add

    def __str__(self) -> str:
        name, count = self._source.circuit.name, len(self._source.controls)
        return "C[" * count + name + "†" * self._is_adjoint + "]" * count

    def __repr__(self) -> str:
        return f"<lhrs bloq {self}>"


def _is_quantum(ctrl_spec: CtrlSpec) -> bool:
    return all(isinstance(dtype, QDType) for dtype in ctrl_spec.qdtypes)


class _Conditioned(ControlledViaAnd):
    """Any condition, reduced to one control. Qualtran's own has no classical action unless all registers are THRU."""

    def on_classical_vals(self, **values: Any) -> dict[str, Any]:
        bloq, arguments = self._with_one_control(values)
        _, *ends = bloq.on_classical_vals(**arguments).items()
        return {name: values[name] for name in self.ctrl_reg_names} | dict(ends)

    def basis_state_phase(self, **values: Any) -> int | None:
        bloq, arguments = self._with_one_control(values)
        return bloq.basis_state_phase(**arguments)

    def _with_one_control(self, values: dict[str, Any]) -> tuple[CompiledBloq, dict[str, int]]:
        bloq, others = self.subbloq.controlled(), dict(values)
        is_active = self.ctrl_spec.is_active(*map(others.pop, self.ctrl_reg_names))
        return bloq, {bloq.signature[0].name: int(is_active), **others}

    def adjoint(self) -> "_Conditioned":
        return _Conditioned(self.subbloq.adjoint(), self.ctrl_spec)

    def get_ctrl_system(self, ctrl_spec: CtrlSpec) -> tuple[Bloq, AddControlledT]:
        """Qualtran joins the two conditions in the same way, but into a bloq of its own class."""
        if not _is_quantum(ctrl_spec):
            system: tuple[Bloq, AddControlledT] = Bloq.get_ctrl_system(self, ctrl_spec)
            return system
        joined = CtrlSpec(ctrl_spec.qdtypes + self.ctrl_spec.qdtypes, ctrl_spec.cvs + self.ctrl_spec.cvs)
        bloq = _Conditioned(self.subbloq, joined)

        def add(bb: BloqBuilder, ctrl_soqs: Sequence[Soquet], in_soqs: dict[str, Soquet]) -> tuple[Any, Any]:
            others = dict(in_soqs)
            controls = [*ctrl_soqs, *map(others.pop, self.ctrl_reg_names)]
            ends = bb.add_t(bloq, **dict(zip(bloq.ctrl_reg_names, controls, strict=True)), **others)
            return ends[: len(ctrl_soqs)], ends[len(ctrl_soqs) :]

        return bloq, add

    def as_cirq_op(self, qubit_manager: Any, **quregs: Any) -> Any:
        """Qualtran's own would have Cirq control each gate, which it cannot do to a measurement."""
        return GateWithRegisters.as_cirq_op(self, qubit_manager, **quregs)
