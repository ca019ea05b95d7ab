"""`Controlled` in the QDK's simulator, on a superposition of everything that the ports and controls may hold."""

import dataclasses

import numpy as np
import pytest
from qdk import qsharp

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.gates import Kind, gate, gate_array
from lhrs.circuit.layout import Role
from lhrs.export import qsharp as exporter
from lhrs.export import qsharp_control
from lhrs.export.qsharp_control import Way
from lhrs.logic.network import Port
from tests.circuit.flat import flat_circuit
from tests.export import circuits


def nand(oracle):
    """Not (a[0] and not a[1] and b), which is 1 for zeros. A relative phase is left on the way."""
    outputs = () if oracle == "phase" else (Port("y", 1),)
    spare = 3 + len(outputs)
    compute = gate(Kind.RCCX, spare, 0, 4)
    minus = [gate(kind, 0) for kind in (Kind.Z, Kind.X, Kind.Z, Kind.X)]
    use = [gate(Kind.CCX, 3, 2 * spare, 3), gate(Kind.X, 3)] if outputs else [gate(Kind.CZ, spare, 3), *minus]
    circuit = flat_circuit("d", circuits.INPUTS, outputs, spare + 1, gate_array([compute, *use, compute]))
    return circuits.in_form(circuit, oracle=oracle)


CASES = {
    **{f"{oracle}-{way.value}": (nand(oracle), way) for oracle in ("compute", "xor") for way in (Way.COPY, Way.MASK)},
    **{f"phase-{way.value}": (nand("phase"), way) for way in (Way.SIGNS, Way.MASK)},
    **{f"in place-{oracle}": (circuits.in_place_adder(oracle), Way.MASK) for oracle in ("compute", "xor")},
}


def load(circuit, path):
    qsharp.init()
    qsharp.eval(circuits.written(circuit, path).read_text())
    return ", ".join(f"q[{each.qubits[0]}..{each.qubits[-1]}]" for each in circuit.layout.registers)


def state_after(program):
    qsharp.eval(program)
    return np.array(qsharp.dump_machine().as_dense_state())


@pytest.mark.parametrize(
    ("gates", "max_statements", "num_controls"),
    [("clifford+t", 500, 1), ("clifford+t", 0, 3), ("toffoli", 500, 2), ("toffoli", 0, 0)],
)
@pytest.mark.parametrize("case", CASES)
def test_it_acts_exactly_where_all_controls_are_1(tmp_path, monkeypatch, case, gates, max_statements, num_controls):
    circuit, way = CASES[case]
    circuit = dataclasses.replace(circuit, form=dataclasses.replace(circuit.form, gates=gates))
    monkeypatch.setattr(exporter, "MAX_STATEMENTS", max_statements)
    monkeypatch.setattr(qsharp_control, "cheapest_way", lambda *_: way)
    ports, width = load(circuit, tmp_path / "d.qs"), circuit.layout.num_qubits
    total = width + num_controls
    # An output that must start at 0 may still hold anything where a control is 0.
    clear = [f"Controlled Ry(c, (-0.3 - 0.2 * {q}.0, q[{q}]));" for q in circuit.layout.qubits(Role.PRODUCED)]
    start = state_after(
        f"use q = Qubit[{total}]; let c = q[{width}..{total - 1}];"
        f"for i in 0..{total - 1} {{ Ry(0.3 + 0.2 * Std.Convert.IntAsDouble(i), q[i]); }} {' '.join(clear)}"
    )
    # The QDK puts qubit 0 first.
    index = [int(f"{state:0{total}b}"[::-1], 2) for state in range(1 << total)]
    expected = start.copy()
    for state in range(1 << width):
        if circuit.form.oracle == "phase":
            end, sign = state, 1 if state == 0b101 else -1
        else:
            end, sign = circuits.toffoli_view(circuit, state), 1
        controls = (1 << total) - (1 << width)
        expected[index[end | controls]] = sign * start[index[state | controls]]
    assert np.allclose(state_after(f"Controlled d(c, ({ports}));"), expected, atol=1e-6)
    assert np.allclose(state_after(f"Controlled Adjoint d(c, ({ports}));"), start, atol=1e-6)


def padded(circuit, count):
    """With pairs of Toffolis that undo each other. A Z on a control keeps them from cancelling."""
    pairs = gate_array([gate(Kind.CCX, 0, 2, 4), gate(Kind.Z, 1)] * 2 * count)
    gates = np.concatenate([*circuit.blocks, pairs])
    return dataclasses.replace(circuit, blocks=[gates])


@pytest.mark.parametrize(
    ("circuit", "t_count"),
    [
        (nand("compute"), 2 * 15 + 7),
        (padded(nand("compute"), 5), 85 + 3 * 8 + 4),
        (padded(nand("xor"), 5), 85 + 3 * 8),
        (nand("phase"), 8 + 7),
        (circuits.in_place_adder("compute"), 7 + 4 * 8 + 4),
    ],
    ids=["copy", "mask", "mask xor", "signs", "in place"],
)
def test_the_cheapest_way_is_taken_and_has_no_rotation(tmp_path, circuit: Circuit, t_count):
    ports = load(circuit, tmp_path / "d.qs")
    for more in (0, 2):
        counts = qsharp.logical_counts(f"{{ use q = Qubit[9]; Controlled d(q[6..{6 + more}], ({ports})); }}")
        assert (counts["tCount"], counts["cczCount"], counts["rotationCount"]) == (t_count + 8 * more, 0, 0)


@pytest.mark.parametrize("design", ["ports", "controls", "scratch", "i"])
def test_names_do_not_clash(tmp_path, design):
    circuit = circuits.with_names(["controls", f"{design}_Controlled", "ports", "i"], count=0, design=design)
    ports = load(circuit, tmp_path / "d.qs")
    counts = qsharp.logical_counts(f"{{ use q = Qubit[5]; Controlled {design}([q[4]], ({ports})); }}")
    assert counts["tCount"] == 2 * 7


@pytest.mark.parametrize("case", ["compute-copy", "compute-mask", "phase-signs"])
def test_it_compiles_for_the_base_profile(tmp_path, monkeypatch, case):
    circuit, way = CASES[case]
    monkeypatch.setattr(qsharp_control, "cheapest_way", lambda *_: way)
    ports = load(circuit, tmp_path / "d.qs")
    qsharp.init(target_profile=qsharp.TargetProfile.Base)
    qsharp.eval((tmp_path / "d.qs").read_text())
    program = qsharp.compile(f"{{ use q = Qubit[6]; Controlled d(q[4..5], ({ports})); MResetEachZ(q) }}")
    assert "__quantum__qis__t__body" in str(program)


def test_wrong_width_fails_by_name(tmp_path):
    load(nand("compute"), tmp_path / "d.qs")
    with pytest.raises(qsharp.QSharpError, match="a must have 2 qubits"):
        qsharp.eval("use q = Qubit[5]; Controlled d([q[4]], ([q[0]], q[1..2], [q[3]]));")


def test_std_and_is_kept_from_the_profile_in_which_it_leaves_a_phase(tmp_path):
    circuit = dataclasses.replace(circuits.measured_oracle("xor"), form=Form(uncompute="measure", gates="toffoli"))
    text = circuits.written(circuit, tmp_path / "d.qs").read_text()
    program = "{ use q = Qubit[4]; d(q[0..1], [q[2]], [q[3]]); MResetEachZ(q) }"
    qsharp.init(target_profile=qsharp.TargetProfile.Adaptive_RI)
    qsharp.eval(text)
    assert str(qsharp.compile(program)).count("call void @__quantum__qis__ccx__body") == 2
    qsharp.init(target_profile=qsharp.TargetProfile.Base)
    qsharp.eval(text)
    with pytest.raises(qsharp.QSharpError, match=r"not found|not available"):
        qsharp.compile(program)
