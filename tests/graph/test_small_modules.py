from lhrs.logic.simulate import simulate
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from lhrs.verify.samples import sample_inputs

INVERSE = """
module product(input [7:0] a, b, output reg [7:0] y);
  integer i;
  always @* begin y = 0; for (i = 7; i >= 0; i = i - 1) y = y << 1 ^ {8{y[7]}} & 8'h1d ^ {8{b[i]}} & a; end
endmodule
module inverse(input [7:0] x, output [7:0] y);
  wire [7:0] x2, x3, x6, x12, x15, x30, x60, x120, x240, x252;
  product a(x, x, x2), b(x2, x, x3), c(x3, x3, x6), d(x6, x6, x12), e(x12, x3, x15), f(x15, x15, x30);
  product g(x30, x30, x60), h(x60, x60, x120), i(x120, x120, x240), j(x240, x12, x252), k(x252, x2, y);
endmodule
module top(input [15:0] x, k, output [15:0] y);
  wire [15:0] m;
  inverse u[1:0](x ^ k, m), v[1:0]({m[12:0], m[15:13]} ^ k, y);
endmodule
"""
MAJORITY = """
module vote(input [5:0] a, b, c, output [5:0] y); assign y = a & b | a & c | b & c; endmodule
module top(input [17:0] x, output [5:0] y, z);
  vote u(x[5:0], x[11:6], x[17:12], y), v(y ^ x[8:3], x[6:1], x[15:10], z);
endmodule
"""


def lean_of(text, folder):
    (folder / "top.v").write_text(text)
    design = read_design([folder / "top.v"], FrontEnd(lean=True))
    samples = sample_inputs(design.inputs)
    assert (simulate(design.lean, samples) == simulate(design.network, samples)).all()
    return design.lean


def test_a_module_of_gates_is_seen_to_be_an_inversion(tmp_path):
    assert lean_of(INVERSE, tmp_path).num_ands == 4 * 32


def test_a_wide_module_is_minimised_before_it_is_copied(tmp_path):
    assert lean_of(MAJORITY, tmp_path).num_ands == 2 * 6
