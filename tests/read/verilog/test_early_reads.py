"""Combinational blocks that read a variable before they write it."""

import pytest

import lhrs
from lhrs.read.verilog.early_reads import early_reads

HEAD = "module m(input [3:0] a, b, output reg [3:0] y);\nreg [3:0] t, u; integer i;\n"


def suspects(body):
    return [each.name for each in early_reads("m.v", f"{HEAD}{body}\nendmodule")]


def compiled(tmp_path, body):
    path = tmp_path / "m.sv"
    path.write_text(f"{HEAD}{body}\nendmodule\n")
    return lhrs.synthesize(path)


@pytest.mark.parametrize(
    "body",
    [
        "always @* begin t = a; y = t + b; t = t + 1; end",
        "always @* begin t <= a; y <= t; end",
        "always @(posedge a[0]) begin y = t; t = b; end",
        "always_comb begin logic [3:0] own; own = a; y = own; end",
        "always @(a or t) y = t;",
        "always @* begin for (i = 0; i < 4; i = i + 1) y[i] = a[i]; i = 0; end",
    ],
)
def test_an_ordinary_block_has_no_suspect(body):
    assert suspects(body) == []


@pytest.mark.parametrize(
    "body",
    [
        "always @* begin y = t; t = a & b; end",
        "always_comb begin y = a; if (t[0]) y = b; t = a & b; end",
        "always @* begin for (i = 0; i < 3; i = i + 1) u = u << 1 | a[i];  y = t ^ u[0]; t = b; end",
        "always @* begin y = 0; for (i = 0; i < 4; i = i + 1) begin t = {t, a[i]}; y = y ^ t; end end",
    ],
)
def test_an_old_value_that_reaches_an_output_is_refused(tmp_path, body):
    with pytest.raises(lhrs.LhrsError, match=r"m\.sv:3: t is read before its block writes it"):
        compiled(tmp_path, body)


@pytest.mark.parametrize(
    "body",
    [
        "always @* begin for (i = 0; i < 4; i = i + 1) t = {t, a[i]}; y = t; end",
        "always @* begin for (i = 0; i < 4; i = i + 1) t = t << 1 | a[i]; y = t; end",
        "always @* for (i = 0; i < 4; i = i + 1) begin if (i > 0) y = t; t = a + i; end",
    ],
)
def test_an_old_value_that_is_never_used_is_harmless(tmp_path, body):
    assert suspects(body) == ["t"]
    assert compiled(tmp_path, body).report["verified"] == "exhaustive"
