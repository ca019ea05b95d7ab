import pytest

import lhrs
from lhrs.export.plots import timeline_plot
from lhrs.logic.aiger import aiger_bytes
from lhrs.verify import timeline as module
from lhrs.verify.timeline import timeline
from tests.networks import multiplier


def compiled(folder, **options):
    (folder / "mul.aig").write_bytes(aiger_bytes(multiplier(3)))
    return lhrs.synthesize(folder / "mul.aig", optimize="none", **options)


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
@pytest.mark.parametrize("oracle", ["compute", "xor"])
@pytest.mark.parametrize("strategy", ["pebble", "table", "lut"])
def test_the_timeline_agrees_with_the_costs(tmp_path, strategy, oracle, uncompute):
    result = compiled(tmp_path, strategy=strategy, oracle=oracle, uncompute=uncompute)
    line, report = timeline(result._circuit), result.report
    assert (line.costs[-1], line.gates[-1]) == (report["t_count"], report["gate_count"])
    assert (line.live_qubits[0], line.live_qubits[-1]) == (12 if oracle == "xor" else 6, 12)
    # A qubit that is 0 on every input is not seen to be live.
    assert report["qubits"] - 1 <= max(line.live_qubits) <= report["qubits"]


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_a_toffoli_circuit_is_drawn_in_toffolis(tmp_path, uncompute):
    result = compiled(tmp_path, strategy="table", uncompute=uncompute, gates="toffoli")
    line, costs = timeline(result._circuit), result.costs
    assert (line.costs[-1], line.gates[-1]) == (costs.toffoli_count, costs.gate_count)
    drawing = timeline_plot("mul", line, costs.qubits, tmp_path / "x.svg").decode()
    assert f"qubits, {costs.toffoli_count} Toffolis" in drawing
    assert "T gates" not in drawing


def test_a_long_circuit_is_sampled_and_keeps_its_totals(tmp_path, monkeypatch):
    circuit = compiled(tmp_path, strategy="pebble")._circuit
    steps = set(zip(*timeline(circuit)[:3], strict=True))
    monkeypatch.setattr(module, "_MAX_STEPS", 10)
    some = set(zip(*timeline(circuit)[:3], strict=True))
    assert some < steps
    assert max(some) == max(steps)
