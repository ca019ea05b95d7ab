import pytest

import lhrs
from tests.programs import MEASURED, design_of, normal_lines


def divider(bits, step, result="r"):
    return f"""module m (input [{bits - 1}:0] a, input [2:0] b, output logic [{bits - 1}:0] q, output [2:0] y);
        logic [2:0] r; logic [3:0] t; logic [4:0] d;
        always_comb begin r = 0;
          for (int i = {bits - 1}; i >= 0; i--) begin t = {{r, a[i]}}; d = t - b; {step} end end
        assign y = {result};
      endmodule"""


STEPS = [
    "q[i] = t >= b; r = q[i] ? t - b : t;",
    "q[i] = !(b > t); r = t - (b & {3{q[i]}});",
    "q[i] = !d[4]; r = d[4] ? t : d;",
]


@pytest.mark.parametrize("step", STEPS)
def test_each_step_of_a_restoring_divider_is_one_adder(tmp_path, step):
    lines = normal_lines(design_of(tmp_path, divider(3, step)))
    assert [line for line in lines if "not" not in line and line[0] == "v"][1:3] == [
        "v2:4 = {v1[2:0], a[1]} - b * signed({v1[3], 1'b1})",
        "v3:4 = {v2[2:0], a[0]} - b * signed({v2[3], 1'b1})",
    ]


@pytest.mark.parametrize("step", STEPS)
def test_a_long_dividend_is_right_where_the_divisor_is_zero(tmp_path, step):
    path = tmp_path / "m.sv"
    path.write_text(divider(8, step))
    result = lhrs.synthesize(path, strategy="overwrite", **MEASURED)
    assert result.report["verified"] == "exhaustive"
    assert result.costs.toffoli_count <= 8 * 3 + 24


def test_a_guard_becomes_a_correction(tmp_path):
    lines = normal_lines(design_of(tmp_path, divider(3, STEPS[0], "b == 0 ? 5 : r")))
    assert any(line.endswith("xor(a, 3'b101)") for line in lines)


@pytest.mark.filterwarnings("ignore::lhrs.DesignWarning")
def test_a_machine_that_idles_on_a_zero_divisor_costs_little_more(tmp_path):
    def cost(start):
        path = tmp_path / "m.sv"
        path.write_text(f"""module m (input clk, start, input [5:0] a, b, output logic [5:0] q, r);
            logic busy; logic [5:0] d; wire [6:0] t = {{r, q[5]}};
            always_ff @(posedge clk)
              if (start) begin busy <= {start}; if ({start}) {{r, q, d}} <= {{6'd0, a, b}}; end
              else if (busy) begin r <= t >= d ? t - d : t; q <= {{q, t >= d}}; end
          endmodule""")
        costs = lhrs.synthesize(path, cycles=7, set={"start": [1, 0]}, strategy="overwrite", **MEASURED).costs
        return costs.qubits * costs.toffoli_count

    assert cost("b != 0") <= 1.5 * cost("1")
