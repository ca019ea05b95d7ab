"""The small rewrites, each as a graph in and its text out."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lhrs.plan.planner import simplified
from lhrs.rewrite.division import with_long_divisions
from lhrs.rewrite.folding import folded
from lhrs.rewrite.inversions import with_whole_inversions
from lhrs.rewrite.ranges import with_narrow_sums
from lhrs.rewrite.slices import with_sliced_xors
from tests.programs import rewritten
from tests.word_graphs import Builder, random_design


@pytest.fixture
def builder():
    return Builder(a=4, b=4)


def test_an_or_of_two_shifts_is_wiring(builder):
    a = builder.inputs["a"]
    design = builder.design(y=builder.cell("or", 4, A=[*a[1:], "0"], B=["0", "0", "0", a[0]]))
    assert rewritten(design, folded) == ["y = {a[0], a[3:1]}"]


def test_a_sum_is_no_wider_than_its_range(builder):
    design = builder.design(y=builder.add(*builder.inputs.values(), width=8))
    assert rewritten(design, with_narrow_sums) == ["v1:5 = a + b", "y = {3'b0, v1}"]


def test_inverted_bits_become_an_xor_of_their_word(builder):
    total = builder.add(*builder.inputs.values())
    design = builder.design(y=[total[0], *builder.cell("not", 2, A=total[1:3]), total[3]])
    assert rewritten(design, with_whole_inversions) == ["v1:4 = a + b", "v2:4 = xor(v1, 4'b110)", "y = v2"]


def test_an_xor_is_cut_where_its_operand_changes_driver(builder):
    a, b = builder.inputs.values()
    halves = builder.add(a[:2], b[:2]) + builder.add(a[2:], b[2:])
    design = builder.design(y=builder.cell("xor", 4, A=halves, B=a))
    assert [line for line in rewritten(design, with_sliced_xors) if "xor" in line] == [
        "v2:2 = xor(v1, a[1:0])",
        "v4:2 = xor(v3, a[3:2])",
    ]


def test_a_quotient_and_a_remainder_share_their_rows(builder):
    a, b = builder.inputs.values()
    divisor = [*b[:2], "1"]
    design = builder.design(q=builder.cell("div", 4, A=a, B=divisor), r=builder.cell("mod", 3, A=a, B=divisor))
    assert rewritten(design, lambda netlist: with_long_divisions(netlist, 0)) == [
        "v1:4 = a[3:1] - {1'b1, b[1:0]}",
        "v2:4 = {v1[2:0], a[0]} - {1'b1, b[1:0]} * signed({v1[3], 1'b1})",
        "v3:2 = not({v1[3], v2[3]})",
        "v4:3 = v2[2:0] + {1'b1, b[1:0]} * v2[3]",
        "q = {2'b0, v3}",
        "r = v4",
    ]


@given(st.integers(0, 10**6))
def test_all_together_keep_the_function(seed):
    assert rewritten(random_design(seed, widths=(2, 9)), simplified)
