import pytest

import lhrs

ADDER = "module add #(parameter W = 4) (input [W-1:0] a, b, output [W:0] s); assign s = a + b + `BIAS; endmodule"


@pytest.fixture
def adder(tmp_path):
    (tmp_path / "add.v").write_text(ADDER)
    return tmp_path / "add.v"


def test_public_names_all_exist():
    assert all(hasattr(lhrs, name) for name in lhrs.__all__)
    assert not hasattr(lhrs, "compile_design")


def test_result_has_costs_files_and_named_registers(adder, tmp_path):
    result = lhrs.synthesize(adder, k=6, parameter={"W": 3}, define={"BIAS": 0})
    circuit = result.to_qiskit()
    assert [(register.name, register.size) for register in circuit.qregs][:2] == [("a", 3), ("b", 3)]
    assert result.costs.qubits == circuit.num_qubits
    assert result.costs.t_count == circuit.count_ops()["t"] + circuit.count_ops()["tdg"]
    assert result.report["outputs"] == {"s": [6, 7, 8, 9]}
    assert result.report["options"]["strategy"] == "lut"
    result.write(tmp_path / "add.real")
    assert f".numvars {circuit.num_qubits}\n" in (tmp_path / "add.real").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lut_size": 33}, "from 3 to 32"),
        ({"lut_size": 6.0}, "whole number"),
        ({"order": "best"}, "one of topo_def, topo_tfi_sort"),
        ({"lutsize": 6}, "did you mean lut_size"),
        ({"k": 4, "lut_size": 6}, "only one"),
        ({"parameter": ["W"]}, "needs a value"),
        ({"define": 3}, "dictionary"),
        ({"include": 3}, "list of paths"),
    ],
)
def test_wrong_options_say_what_is_valid(adder, options, message):
    with pytest.raises(lhrs.OptionError, match=message):
        lhrs.synthesize(adder, **options)
