"""Circuits equal what Icarus Verilog shows."""

import shutil

import pytest

from lhrs import DesignWarning, LhrsError, synthesize
from tests.differential import compare
from tests.icarus import needs_icarus
from tests.random_verilog import random_module
from tests.read.test_design import INPUTS

pytestmark = needs_icarus


@pytest.fixture
def compared(tmp_path):
    def compared(body, ports="input [2:0] a, b, output reg [3:0] y"):
        (tmp_path / "d.sv").write_text(f"module m({ports});\n{body}\nendmodule")
        comparison = compare(tmp_path / "d.sv")
        assert not comparison.wrong
        return comparison

    return compared


@pytest.mark.parametrize("name", sorted(path.name for path in (INPUTS / "meaning").iterdir()))
def test_what_yosys_misreads(tmp_path, name):
    comparison = compare(shutil.copy(INPUTS / "meaning" / name, tmp_path / name), options={})
    assert not comparison.wrong
    if name == "table_from_one.v":
        [warning] = comparison.warnings
        assert ":5: a row outside table rows, or with no value, can reach the outputs, as for x=0x0" in warning
    else:
        assert not comparison.warnings


@pytest.mark.parametrize("seed", range(8))
def test_random_modules(tmp_path, seed):
    (tmp_path / "m.v").write_text(random_module(seed).text())
    comparison = compare(tmp_path / "m.v")
    assert not comparison.wrong
    assert comparison.warns_of_x or not comparison.undefined


def test_a_wrong_circuit_would_show(tmp_path):
    (tmp_path / "m.v").write_text(
        "module m(input a, output y);\n`ifdef YOSYS assign y = a; `else assign y = !a; `endif\nendmodule"
    )
    assert compare(tmp_path / "m.v").wrong == {"y": 0}


def test_an_undefined_condition_takes_no_branch(compared):
    body = """
    always @* begin
      y = 0;
      if (a / b) y[0] = 1;
      case (a[b +: 2]) 0, 1: y[1] = 0; 2, 3: y[1] = a[0]; default: y[1] = 1; endcase
      casex (a[b +: 2]) 2'b11: y[2] = 1; endcase
      y[3] = a[b] === 1'bx;
      y[a % b] = ~y[0];
    end"""
    comparison = compared(body)
    assert not comparison.undefined
    assert not comparison.warnings


@pytest.mark.parametrize(
    ("expression", "warning"),
    [
        ("a[b] ^ a[b + 1]", "d.sv:2: an index outside a"),
        ("{1'bx, a[1:0]} + b & 1", "x bits"),
        ("$signed(a) ** $signed(b)", "x bits"),
        ("1'bx ? a : b", "x bits"),
        ("a / 1'b0 ? a : b", "x bits"),
        ("a / b & {4{|b}}", None),
        ("9'd0 + a / b + a === 9'bx", None),
        ("a[b] ? 4'd5 : 4'd5", None),
    ],
)
def test_a_warning_comes_exactly_where_the_simulator_shows_x(compared, expression, warning):
    comparison = compared(f"always @* y = {expression};")
    assert bool(comparison.undefined) == bool(warning) == bool(comparison.warnings)
    assert warning is None or warning in comparison.warnings[0]


@pytest.mark.parametrize(
    ("head", "word"),
    [
        ("case (a) // synopsys full_case\n", "full_case"),
        ("(* full_case *) case (a)", "full_case"),
        ("unique case (a)", "unique"),
    ],
)
def test_a_broken_promise_compiles_with_a_warning(tmp_path, head, word):
    text = "module m(input [1:0] a, output reg y, z);\nalways @* {} 0: y = 1; 1, 2: y = 0; endcase\n{} endmodule"
    (source := tmp_path / "d.sv").write_text(text.format(head, "always @* z = a[0];"))
    with pytest.warns(DesignWarning, match=f"d.sv:2: {word} does not hold.* keeps y") as caught:
        synthesize(source, strategy="table")
    assert len(caught) == 1
    source.write_text(text.format(head, "always @* if (a[1]) z = a[0];"))
    with pytest.raises(LhrsError, match="z keeps its old value"):
        synthesize(source)


def test_full_case_does_not_drop_an_earlier_value(compared):
    [warning] = compared("always @* begin y = b; (* full_case *) case (a) 1: y = 2; 2: y = 7; endcase end").warnings
    assert "d.sv:2: full_case is ignored" in warning


def test_a_primitive_with_no_instance_name(tmp_path):
    text = (INPUTS / "files/udp.v").read_text().replace("choose g(", "choose (")
    (tmp_path / "udp.v").write_text(text)
    assert compare(tmp_path / "udp.v") == ({}, [], [])


def test_a_constant_x_matches_in_casex(compared):
    assert not compared("always @* casex (2'bx1) 2'b11: y = a; default: y = b; endcase").warnings


def test_a_write_at_an_index_that_is_always_x_is_refused(compared):
    with pytest.raises(LhrsError, match=r"d\.sv:2: the index of an assignment compares with an x"):
        compared("always @* begin y = b; y[4'b10x1 > a] = 1; end")
    assert not compared("always @* begin y = b; y[a[0] ? 2'd1 : 2'bx] = 1; end").warnings


def test_blocks_may_share_a_function_and_a_counter(compared):
    body = """
    function [1:0] f(input [1:0] p); reg [1:0] t; begin t = p + 1; f = t ^ p << 1; end endfunction
    integer i;
    always @* begin y[1:0] = f(a); for (i = 0; i < 2; i = i + 1) y[i] = y[i] ^ b[i]; end
    always @* begin y[3:2] = 0; if (a[2]) y[3:2] = f(b); for (i = 2; i < 4; i = i + 1) y[i] = y[i] ^ a[i - 1]; end"""
    assert not compared(body.replace("@*", "@(a, b)")).warnings
