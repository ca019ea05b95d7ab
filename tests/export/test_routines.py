"""The formats that keep a circuit's calls, judged by the QDK and Qualtran."""

import pytest
from qdk import qsharp
from qualtran.resource_counting import QECGatesCost, QubitCount, get_cost_value

from lhrs._result import Result
from tests import kickmix
from tests.export.bloqs import assert_sound
from tests.programs import checked_ends, design_of

VERILOG = """
module term (input [2:0] a, b, output [3:0] t);
  assign t = a * b ^ 4'd5;
endmodule
module total (input [11:0] x, input [4:0] k, output [4:0] y);
  wire [3:0] t[0:2];
  for (genvar i = 0; i < 3; i++) term each (x[3*i +: 3], x[3*i+3 +: 3], t[i]);
  assign y = k + t[0] + t[1] + t[2];
endmodule
"""
CASES = [(0o1234, 7), (0o7776, 31), (0, 0)]


def total(x, k):
    digits = [x >> place & 7 for place in range(0, 12, 3)]
    return (k + sum(digits[i] * digits[i + 1] % 16 ^ 5 for i in range(3))) % 32


@pytest.fixture(scope="module", params=["unitary", "measure"])
def result(request, tmp_path_factory):
    options = {"in_place": ["y=k"], "gates": "toffoli", "uncompute": request.param}
    circuit, costs, _ = checked_ends(design_of(tmp_path_factory.mktemp("d"), VERILOG), **options)[-1]
    return Result(circuit, costs, {}, {"oracle": "compute"})


def test_the_qdk_runs_and_counts_an_operation_for_each_module(result, tmp_path):
    result.write(tmp_path / "total.qs")
    text = (tmp_path / "total.qs").read_text()
    assert text.count("operation total_term(") == 1
    qsharp.init()
    qsharp.eval(text)
    for x, k in CASES:
        program = f"""{{
            use (x, k) = (Qubit[12], Qubit[5]);
            ApplyXorInPlace({x}, x); ApplyXorInPlace({k}, k); total(x, k); (MeasureInteger(x), MeasureInteger(k))
        }}"""
        assert qsharp.eval(program) == (x, total(x, k))
    counts = qsharp.logical_counts(program)
    assert counts["cczCount"] + counts["ccixCount"] == result.costs.toffoli_count


def test_qualtran_has_a_bloq_for_each_module(result):
    bloq = result.to_qualtran()
    assert {str(callee): count for callee, count in bloq.bloq_counts().items()} == {"term": 3}
    gates = get_cost_value(bloq, QECGatesCost())
    assert gates.toffoli + gates.and_bloq == result.costs.toffoli_count
    assert get_cost_value(bloq, QubitCount()) == result.costs.qubits
    assert_sound(bloq, [({"x": x, "k": k}, {"x": x, "k": total(x, k)}, 1) for x, k in CASES[:2]])
    assert bloq.controlled().decompose_bloq().call_classically(ctrl=1, x=0o1234, k=7) == (1, 0o1234, total(0o1234, 7))


def test_a_flat_file_has_the_same_gates(result):
    circuit = kickmix.check(result, lambda case: {"y": total(case["x"], case["k"])})
    assert kickmix.costs(circuit)["toffoli_count"] == result.costs.toffoli_count
