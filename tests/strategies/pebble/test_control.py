import pytest

import lhrs
from tests.test_docs import ROOT

EXAMPLES = ["adder.v", "alu.v", "majority.v", "multiplier.v", "sudoku.v"]


@pytest.mark.parametrize(("uncompute", "per_bit"), [("unitary", 2), ("measure", 1)])
@pytest.mark.parametrize("name", EXAMPLES)
def test_control_costs_little(name, uncompute, per_bit):
    options = {"gates": "toffoli", "uncompute": uncompute}
    plain, controlled = (
        lhrs.synthesize(ROOT / "examples" / name, controlled=flag, **options).report for flag in (False, True)
    )
    assert list(controlled["inputs"]) == [*plain["inputs"], "control"]
    assert controlled["toffoli_count"] <= plain["toffoli_count"] + per_bit * sum(map(len, plain["outputs"].values()))
    masked = sum(map(len, plain["inputs"].values())) if controlled["strategy"] == "overwrite" else 0
    assert controlled["qubits"] <= plain["qubits"] + 2 + masked


def test_a_port_named_control_is_refused(tmp_path):
    (tmp_path / "d.v").write_text("module m(input control, output y); assign y = control; endmodule")
    with pytest.raises(lhrs.LhrsError, match="already has one"):
        lhrs.synthesize(tmp_path / "d.v", controlled=True)


def test_luts_control_a_single_output_rather_than_all_inputs():
    plain, controlled = (
        lhrs.synthesize(ROOT / "examples/majority.v", controlled=flag, k=4, gates="toffoli").costs
        for flag in (False, True)
    )
    assert controlled.toffoli_count <= plain.toffoli_count + 2
