"""Equalities that say how a value is erased."""

import pytest

import lhrs
from tests import kickmix
from tests.plan.scopes.test_modular import compiled
from tests.programs import MEASURED

INVERSE = """module m (input [15:0] a, output [15:0] y);
    assign y = a * a * 2 + a;
    wire [15:0] once = y - 2 * y * y;
    wire [15:0] twice = y - 2 * once * once;
    always_comb assume (a[4:0] == 0);
    always_comb assert (a == twice);
  endmodule"""
FLAG = """module m (input [15:0] a, b, output [15:0] y);
    wire is_large = b >= 16'd40000;
    assign y = is_large ? b + a : b;
    always_comb assume (a < 1000 && b < 60000);
    always_comb assert (is_large == (y >= 16'd40000));
  endmodule"""


def test_a_declared_inverse_overwrites_an_input(tmp_path):
    result = compiled(tmp_path, INVERSE, in_place={"y": "a"}, **MEASURED)
    kickmix.check(
        result, lambda v: {"y": (2 * v["a"] ** 2 + v["a"]) % 2**16}, draw=lambda rng: {"a": rng.getrandbits(11) << 5}
    )


def test_a_flag_is_found_again_from_the_result(tmp_path):
    result = compiled(tmp_path, FLAG, in_place={"y": "b"}, verify="full", **MEASURED)
    kickmix.check(
        result,
        lambda v: {"y": v["b"] + (v["a"] if v["b"] >= 40000 else 0)},
        draw=lambda rng: {"a": rng.randrange(1000), "b": rng.randrange(60000)},
    )
    assert result.report["verified"] == "proved"


def test_without_the_flag_the_refusal_names_it(tmp_path):
    path = tmp_path / "m.sv"
    path.write_text(FLAG)
    with pytest.raises(lhrs.LhrsError, match=r"cannot be inverted.*--assertions"):
        lhrs.synthesize(path, in_place={"y": "b"})


def test_a_small_function_needs_to_be_one_to_one_only_where_it_is_promised(tmp_path):
    verilog = "module m (input [3:0] a, output [3:0] y); assign y = a * a; always_comb assume (a < {}); endmodule"
    assert compiled(tmp_path, verilog.format(4), in_place={"y": "a"}).report["verified"] == "exhaustive"
    with pytest.raises(lhrs.LhrsError, match=r"\(a=0x0\) and \(a=0x4\) give the same result$"):
        compiled(tmp_path, verilog.format(5), in_place={"y": "a"})
