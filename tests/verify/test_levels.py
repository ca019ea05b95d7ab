import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from lhrs import _flow
from lhrs._errors import DesignWarning, OptionError
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.costs import price_of
from lhrs.circuit.form import Form
from lhrs.circuit.gates import Kind, gate, gate_array, inverted
from lhrs.circuit.plan import Plan
from lhrs.cli import main
from lhrs.logic.aiger import aiger_bytes
from lhrs.logic.network import Design, Network, Port
from lhrs.logic.simulate import all_assignments
from lhrs.verify import formulas, inputs
from lhrs.verify.check import CheckError
from lhrs.verify.exhaustive import assignment_batches
from lhrs.verify.levels import verify
from tests.networks import as_design, multiplier

NEEDLE = 0x5C3A9E61D7


def haystack(width, fault, form):
    """y = a[0], and then a fault on the one input NEEDLE. The last qubit is spare, and the one before is the flag."""
    design = Design("haystack", Network.of(width, [], [2]), (Port("a", width),), (Port("y", 1),))
    matches = [2 * bit + (~NEEDLE >> bit & 1) for bit in range(width)]
    flag = 2 * width - 1
    partial = [matches[0], *range(2 * (width + 1), 2 * flag, 2)]
    find = gate_array([gate(Kind.AND, width + bit, partial[bit - 1], matches[bit]) for bit in range(1, width)])
    copy = gate(Kind.Z, 0) if form.oracle == "phase" else gate(Kind.CX, width, 0)
    middle = gate_array([copy, *fault(2 * flag, width, flag + 1)])
    return Circuit.of(design, form, flag + 2, [find, middle, inverted(find)]), design


FAULTS = {
    "output y is wrong": lambda flag, y, spare: [gate(Kind.CX, y, flag)],
    "ancilla qubit .* does not return": lambda flag, y, spare: [gate(Kind.CX, spare, flag)],
    "ancilla qubit": lambda flag, y, spare: [gate(Kind.HALF, spare, flag, 0)],
    "the phase is not": lambda flag, y, spare: [gate(Kind.Z, flag >> 1)],
    "but the phase": lambda flag, y, spare: [gate(Kind.RCCX, spare, flag, 0), gate(Kind.CX, spare, flag)],
    "outcome of a measurement": lambda flag, y, spare: [gate(Kind.UNAND, spare, flag, 0), gate(Kind.CX, spare, flag)],
    "superposition": lambda flag, y, spare: [
        gate(Kind.HALF, spare, flag, 0),
        *[gate(Kind.CX, y, 2 * spare)] * 2,
        gate(Kind.HALF_INVERSE, spare, flag, 0),
    ],
}


@pytest.fixture(autouse=True)
def only_random_samples(monkeypatch):
    """The search for rare inputs would find these faults before the proof could."""
    monkeypatch.setattr(inputs, "_EFFORT", inputs._EFFORT._replace(most_rare_words=0))


@pytest.mark.parametrize("width", [19, 40])
@pytest.mark.parametrize("oracle", ["compute", "xor"])
@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_on_one_input_escapes_the_random_samples_but_not_the_proof(width, oracle, message):
    circuit, design = haystack(width, FAULTS[message], Form(oracle=oracle, uncompute="measure"))
    assert verify(circuit, design, "sample", 60) == "sampled"
    with pytest.raises(CheckError, match=f"{message}.* for a={NEEDLE % 2**width:#x}"):
        verify(circuit, design, "full", 60)


@pytest.mark.parametrize(("width", "verdict"), [(19, "exhaustive"), (40, "proved")])
@pytest.mark.parametrize("oracle", ["compute", "xor", "phase"])
def test_the_same_circuit_without_a_fault_passes(width, verdict, oracle):
    assert verify(*haystack(width, lambda *_: [], Form(oracle=oracle)), "full", 60) == verdict


def test_a_changed_input_is_found():
    circuit, _ = haystack(40, lambda flag, y, spare: [gate(Kind.CX, 40, flag)], Form())
    wider = Design("haystack", Network.of(41, [], []), (Port("a", 40), Port("b", 1)), ())
    circuit = Circuit.of(
        wider, Form(), circuit.num_qubits, [circuit.blocks[0], circuit.blocks[1][1:], circuit.blocks[2]]
    )
    with pytest.raises(CheckError, match=f"input b is changed for a={NEEDLE:#x}"):
        verify(circuit, wider, "full", 60)


@pytest.mark.parametrize("width", [19, 40])
def test_the_start_values_of_an_xor_oracles_outputs_count(width):
    circuit, design = haystack(width, lambda flag, y, spare: [gate(Kind.CZ, y, flag)], Form(oracle="xor"))
    with pytest.raises(CheckError, match=f"phase is not for a={NEEDLE % 2**width:#x}, y=0x0"):
        verify(circuit, design, "full", 60)


def test_a_fault_that_needs_one_start_value_of_wide_outputs_is_found():
    circuit, _ = haystack(40, FAULTS["the phase is not"], Form(oracle="xor"))
    design = Design("zeros", Network.of(4, [], [0] * 36), (Port("a", 4),), (Port("y", 36),))
    blocks = [circuit.blocks[0], circuit.blocks[1][1:], circuit.blocks[2]]
    with pytest.raises(CheckError, match=f"a={NEEDLE & 15:#x}, y={NEEDLE >> 4:#x}"):
        verify(Circuit.of(design, circuit.form, circuit.num_qubits, blocks), design, "full", 60)


def test_batches_cover_every_input():
    assert np.array_equal(np.hstack(list(assignment_batches(16))), all_assignments(16))


def test_the_solver_is_stopped_at_the_limit():
    """That a × b is b × a takes a SAT solver far longer than the tests may run."""
    network = multiplier(16)
    options = parse_options({"k": 4, "optimize": "none", "verify": "none"})
    circuit = _flow.compile_design(as_design(network), options, silent)._circuit
    is_input = (network.fanins >= 2) & (network.fanins < 66)
    swapped = dataclasses.replace(network, fanins=np.where(is_input, (network.fanins + 30) % 64 + 2, network.fanins))
    with pytest.warns(DesignWarning, match="passed its samples but is not proved.*time limit of 1 s"):
        assert verify(circuit, as_design(swapped), "full", 1) == "undecided"


@pytest.mark.parametrize("width", [19, 40])
def test_no_time_leaves_it_undecided_but_samples_still_run(width):
    circuit, design = haystack(width, FAULTS["output y is wrong"], Form())
    with pytest.warns(DesignWarning, match="time limit"):
        assert verify(circuit, design, "full", 0) == "undecided"
    with pytest.raises(CheckError):
        verify(*haystack(width, lambda flag, y, spare: [gate(Kind.X, y)], Form()), "full", 0)


def test_the_memory_limit_leaves_it_undecided(monkeypatch):
    monkeypatch.setattr(formulas, "_MAX_BYTES", 1000)
    with pytest.warns(DesignWarning, match="memory limit"):
        assert verify(*haystack(40, lambda *_: [], Form()), "full", 60) == "undecided"


@pytest.mark.parametrize("seconds", [0, -1, 1.5, True, "9"])
def test_the_limit_is_a_positive_whole_number(seconds):
    with pytest.raises(OptionError, match="--verify-seconds"):
        parse_options({"verify_seconds": seconds})


@pytest.fixture
def synth(monkeypatch, tmp_path):
    """`lhrs synth --verify full`, with the circuit of a haystack in place of the compiler's."""

    def run(fault, *arguments):
        circuit, design = haystack(40, fault, Form())
        plan = Plan(
            point=price_of(circuit),
            strategy="lut",
            detail="",
            build=lambda: circuit,
        )
        monkeypatch.setattr(_flow, "best_plan", lambda *_: plan)
        monkeypatch.chdir(tmp_path)
        Path("d.aig").write_bytes(aiger_bytes(design.network))
        return CliRunner().invoke(main, ["synth", "d.aig", "-o", "d.qasm", "--verify", "full", *arguments])

    return run


def test_a_failed_proof_writes_no_circuit(synth):
    done = synth(FAULTS["output y is wrong"])
    assert (done.exit_code, Path("d.qasm").exists()) == (1, False)
    assert f"output y is wrong for a={NEEDLE:#x}" in done.stderr


def test_undecided_warns_and_writes_the_circuit(synth, monkeypatch):
    monkeypatch.setattr(formulas, "_MAX_BYTES", 1000)
    done = synth(lambda *_: [], "--report", "d.json")
    assert (done.exit_code, Path("d.qasm").exists()) == (0, True)
    assert "Warning: the circuit for haystack passed its samples" in done.stderr
    assert json.loads(Path("d.json").read_text())["verified"] == "undecided"
