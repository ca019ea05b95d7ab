"""A lookup that is erased by measurement, judged by each tool that users take it to."""

import random
import re

import pytest
from mqt.core.ir import QuantumComputation
from qdk import TargetProfile, qsharp
from qiskit import qasm2
from qualtran.resource_counting import QECGatesCost, get_cost_value
from qualtran.simulation.classical_sim import do_phased_classical_simulation
from qualtran.testing import assert_valid_bloq_decomposition

from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.export import qsharp as qsharp_export
from lhrs.verify.check import CheckError
from lhrs.verify.files.check import Request, check_file, parse_circuit
from lhrs.verify.files.source import Source
from tests import kickmix
from tests.export import circuits
from tests.export.test_end_to_end import amplitudes_after
from tests.verify.files.test_exported_again import through_cirq, through_pytket
from tests.word_graphs import Builder

ROWS = random.Random(0).choices(range(1 << 24), k=128)


@pytest.fixture(scope="module")
def design():
    builder = Builder(outcome=7, k=24)
    address, k = builder.inputs.values()
    return builder.design(y=builder.add(k, builder.table(address, ROWS, 24)))


@pytest.fixture(scope="module", params=["toffoli", "clifford+t"])
def result(request, design):
    options = {"in_place": {"y": "k"}, "uncompute": "measure", "minimize": "t", "max_qubits": 80}
    result = compile_design(design, parse_options({**options, "gates": request.param}), silent)
    # Looking the row up twice would take over 200.
    assert result.costs.toffoli_count < 23 + 150
    return result


def text_of(result, path):
    result.write(path)
    return path.read_text()


def verified(design, path, text, level="sample"):
    return check_file(parse_circuit(Source.of(path, bytearray(text.encode()))), Request(design, level=level))


def added(address, k):
    return (k + ROWS[address]) % (1 << 24)


def test_kickmix_finds_the_bits_the_sign_and_the_costs(result):
    costs = kickmix.costs(kickmix.check(result, lambda case: {"y": added(case["outcome"], case["k"])}))
    assert all(costs[key] == result.report[key] for key in ("qubits", "toffoli_count", "toffoli_depth"))


def test_qiskit_and_cirq_count_as_we_do(result, tmp_path):
    loaded = qasm2.loads(text_of(result, tmp_path / "c.qasm"), strict=True)
    counts = loaded.count_ops()
    assert counts == result.to_qiskit().count_ops()
    assert counts["if_else"] > counts["measure"] == counts["reset"] == result.costs.measurements
    assert sum(counts.values()) == result.costs.gate_count == len(list(result.to_cirq().all_operations()))


def test_mqt_computes_it(result, tmp_path):
    result.write(tmp_path / "c.real")
    run = circuits.toffoli_simulator(QuantumComputation(str(tmp_path / "c.real")))
    assert all(run(address | 77 << 7) == address | added(address, 77) << 7 for address in range(128))


@pytest.mark.parametrize("as_table", [False, True])
def test_the_qdk_keeps_a_superposition_whatever_it_measures(result, tmp_path, monkeypatch, as_table):
    monkeypatch.setattr(qsharp_export, "MAX_STATEMENTS", 0 if as_table else 10**6)
    qsharp.init(target_profile=TargetProfile.Adaptive_RI)
    qsharp.set_quantum_seed(0)
    qsharp.eval(text_of(result, tmp_path / "c.qs"))
    call = "random(q[0..6], q[7..30])"
    assert qsharp.logical_counts(f"{{ use q = Qubit[31]; {call}; }}")["measurementCount"] == result.costs.measurements
    assert "br i1" in str(qsharp.compile(f"{{ use q = Qubit[31]; {call}; }}"))
    qsharp.eval("use q = Qubit[31]; ApplyToEach(H, q[0..6]); X(q[7]);")
    expected = {address | added(address, 1) << 7: 128**-0.5 for address in range(128)}
    assert amplitudes_after(call, 31) == pytest.approx(expected)


def test_the_bloq_and_its_adjoint_cost_the_same(result):
    bloq, before, after = result.to_qualtran(), {"outcome": 19, "k": 5}, {"outcome": 19, "k": added(19, 5)}
    for each, start, end in ((bloq, before, after), (bloq.adjoint(), after, before)):
        decomposed, costs = assert_valid_bloq_decomposition(each), get_cost_value(each, QECGatesCost())
        assert get_cost_value(decomposed, QECGatesCost()) == costs
        assert (costs.toffoli + costs.and_bloq, costs.measurement) == (
            result.costs.toffoli_count,
            result.costs.measurements,
        )
        assert (
            do_phased_classical_simulation(each, start) == do_phased_classical_simulation(decomposed, start) == (end, 1)
        )


@pytest.mark.parametrize("ending", ["qasm", "qasm3", "kmx"])
def test_verify_lifts_it_and_misses_no_correction(design, result, tmp_path, ending):
    text = text_of(result, path := tmp_path / f"c.{ending}")
    report = verified(design, path, text, "full")
    assert (report["method"], report["verified"]) == ("lifted", "proved")
    corrections = re.search(r"(.*\bif\b.*\n)(.*\bif\b.*\n){2}", text)
    with pytest.raises(CheckError):
        verified(design, path, text[: corrections.start()] + text[corrections.end(1) :])


@pytest.mark.parametrize("trip", [through_cirq, through_pytket])
def test_verify_regroups_it(design, result, tmp_path, trip):
    text = trip(text_of(result, path := tmp_path / "c.qasm"))
    report = check_file(
        parse_circuit(Source.of(path, bytearray(text.encode()))), Request(design, in_place=(("y", "k"),))
    )
    assert report["method"] == "lifted"
