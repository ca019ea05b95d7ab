"""Qualtran's and Cirq's judgement of a bloq."""

import cirq
import numpy as np
from qualtran import Side
from qualtran import testing as qualtran_testing
from qualtran._infra.gate_with_registers import get_named_qubits
from qualtran.bloqs.mcmt import And
from qualtran.cirq_interop._interop_qubit_manager import InteropQubitManager
from qualtran.resource_counting.generalizers import ignore_alloc_free, ignore_split_join
from qualtran.simulation.classical_sim import do_phased_classical_simulation

from lhrs.export.objects.bloq_erasure import Erasure

_FLIPS = (cirq.X, cirq.CNOT, cirq.TOFFOLI)
_SIGNS = (cirq.Z, cirq.CZ)


def assert_sound(bloq, cases):
    """Each case has the values before, the values after and the sign. The bloq must also undo them."""
    decomposed = qualtran_testing.assert_valid_bloq_decomposition(bloq)
    qualtran_testing.assert_connections_consistent_qdtypes(decomposed)
    qualtran_testing.assert_equivalent_bloq_counts(bloq, [ignore_alloc_free, ignore_split_join])
    first = cases[0][0]
    # This assertion refuses every bloq that can give a phase.
    if bloq.basis_state_phase(**first) is None:
        qualtran_testing.assert_consistent_classical_action(bloq, **{name: [value] for name, value in first.items()})
    for subject in (bloq, decomposed):
        for start, end, sign in cases:
            np.testing.assert_equal(do_phased_classical_simulation(subject, start), (end, sign))
    assert_acts_in_cirq(decomposed, cases)
    undoing = decomposed.adjoint()
    qualtran_testing.assert_valid_cbloq(undoing)
    backwards = [(end, start, sign) for start, end, sign in cases]
    for start, end, sign in backwards:
        np.testing.assert_equal(do_phased_classical_simulation(undoing, start), (end, sign))
    assert_acts_in_cirq(undoing, backwards)


def assert_acts_in_cirq(composite, cases):
    """Each THRU register must end on the qubits that it started on, and all ancillae at 0."""
    signature = composite.signature
    before = get_named_qubits(signature.lefts())
    manager = None
    if any(register.side == Side.LEFT for register in signature):
        # Cirq's own managers free only the qubits that they allocated.
        manager = InteropQubitManager()
        manager.manage_qubits(qubit for qubits in before.values() for qubit in qubits.flat)
    circuit, after = composite.to_cirq_circuit_and_quregs(manager, **before)
    for name in before.keys() & after.keys():
        assert after[name].tolist() == before[name].tolist()
    operations = cirq.decompose(circuit, keep=_is_elementary)
    for start, end, sign in cases:
        assert _run(operations, _ones(signature.lefts(), before, start)) == (
            _ones(signature.rights(), after, end),
            sign,
        )


def _is_elementary(operation):
    return isinstance(operation.gate, And | Erasure) or operation.gate in (*_FLIPS, *_SIGNS)


def _ones(registers, qubits, values):
    ones = set()
    for register in registers:
        bits = [bit for value in np.ravel(values[register.name]) for bit in register.dtype.to_bits(int(value))]
        ones |= {qubit for qubit, bit in zip(qubits[register.name].flat, bits, strict=True) if bit}
    return ones


def _run(operations, ones):
    """The qubits that end at 1, and the sign."""
    sign = 1
    for operation in operations:
        gate = operation.gate
        *controls, target = operation.qubits
        bits = [int(qubit in ones) for qubit in controls]
        if isinstance(gate, And | Erasure):
            if gate.signature[-1].side == Side.LEFT:
                gate.on_classical_vals(ctrl=bits, target=int(target in ones))
                ones.discard(target)
                continue
            assert target not in ones
            if gate.on_classical_vals(ctrl=bits)["target"]:
                ones.add(target)
        elif all(bits) and gate in _FLIPS:
            ones ^= {target}
        elif all(bits) and target in ones:
            sign = -sign
    return ones, sign
