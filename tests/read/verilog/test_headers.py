"""Ports come in the order of the header."""

import pytest

from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from lhrs.read.verilog.headers import header_ports
from tests.read.test_design import INPUTS, assert_computes

BODY = "input a; input z; input m; output p, o; assign o = z & ~a | m & a & ~z, p = a; endmodule"


@pytest.mark.parametrize(
    ("body", "names"),
    [
        (r"(m, \z+ , a); input a;", ["m", "z+", "a"]),
        (" import p::*; #(parameter W = f(1, 2), V = `V) (input [W-1:0] z, b [0:N], output reg y = K);", list("zby")),
        ("((* keep, x = 1 *) input [`W:0] z, output y = 1'b0, q);", list("zyq")),
        ("(input `BYTE m, a);", ["m", "a"]),
    ],
)
def test_names_in_a_header(body, names):
    assert header_ports(body) == names


def test_an_old_style_header():
    design = read_design([INPUTS / "files/header_order.v"], FrontEnd())
    assert [port.name for port in design.inputs] == ["m", "z", "a"]
    assert_computes(design, lambda m, z, a: z & ~a | m & a & ~z)


@pytest.mark.filterwarnings("ignore:.*read_verilog was used")
@pytest.mark.parametrize(
    "text",
    [
        f"`define TWO z, o\nmodule n(a, m); input a, m; endmodule module top(m, `TWO, a, p); n u(a, m); {BODY}",
        f"module top(m, `ifdef NO a, z, `else z, a, `endif o, p); wire w; always @* w = a; {BODY}",
        "`define TWO z, o\nmodule top(m, `TWO, a, p); wire w; always @* w = a; " + BODY,
    ],
    ids=["macro", "ifdef and read_verilog", "macro and read_verilog"],
)
def test_headers_with_directives(tmp_path, text):
    (tmp_path / "d.v").write_text(text)
    design = read_design([tmp_path / "d.v"], FrontEnd())
    assert [port.name for port in design.inputs + design.outputs] == ["m", "z", "a", "o", "p"]
