"""Polynomial products get Karatsuba's ANDs in any spelling, and nothing else is harmed."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lhrs
from lhrs.logic.simulate import simulate, truth_tables
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from lhrs.verify.samples import sample_inputs
from lhrs.words.gates import Gates
from lhrs.words.products import fewer_products
from tests import kickmix
from tests.fields import field_product

LOOP = "for (i = 0; i < 16; i = i + 1)"
INNER = LOOP.replace("i", "j")
HORNER = f"{LOOP} y = y << 1 ^ (y[15] ? 16'h2b : 0) ^ (b[15 - i] ? a : 0);"
SPELLINGS = {
    "horner": HORNER,
    "shifted": f"v = a; {LOOP} begin if (b[i]) y = y ^ v; v = v << 1 ^ {{16{{v[15]}}}} & 16'h2b; end",
    "reflected": f"v = a ^ b << 3; {LOOP} begin y = y ^ v & {{16{{~b[15 - i]}}}}; "
    f"v = v >> 1 ^ {{16{{v[0]}}}} & 16'he100; end",
    "schoolbook": f"p = 0; {LOOP} {INNER} p[i + j] = p[i + j] ^ a[i] & b[j]; y = p[15:0] ^ p[31:16];",
    "scattered": f"p = 0; {LOOP} {INNER} p[i + j] = p[i + j] ^ a[i ^ 8] & b[j ^ 5]; y = p[15:0] ^ p[31:16] << 1;",
    "truncated": f"{LOOP} y = y ^ (b[i] ? a << i : 0);",
}


def source(body, folder):
    head = "module m(input [15:0] a, b, output reg [15:0] y); integer i, j; reg [15:0] v; reg [31:0] p;"
    (folder / "m.v").write_text(f"{head} always @* begin y = 0; {body} end endmodule")
    return folder / "m.v"


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(tmp_path, name):
    design = read_design([source(SPELLINGS[name], tmp_path)], FrontEnd(lean=True))
    network, samples = fewer_products(design.lean), sample_inputs(design.inputs)
    assert (simulate(network, samples) == simulate(design.network, samples)).all()
    assert network.num_ands <= 81


def test_a_field_product_needs_no_ancilla(tmp_path):
    result = lhrs.synthesize(source(HORNER, tmp_path), gates="toffoli")
    kickmix.check(result, lambda case: {"y": field_product(case["a"], case["b"], 0x1002B)})
    assert (result.costs.qubits, result.costs.toffoli_count) == (48, 81)


@given(st.integers(0, 10**6))
def test_products_with_flaws_and_neighbours_keep_their_function(seed):
    rng, gates = random.Random(seed), Gates(11)
    a, b = (rng.sample(range(first, first + 2 * size, 2), size) for first, size in ((2, 5), (12, 6)))
    a = [gates.xor(bit, rng.choice([0, 1, b[0], gates.and_(b[1], b[2])])) for bit in a]
    sums = [0] * 10
    for i, left in enumerate(a):
        for j, right in enumerate(b):
            place = rng.randrange(10) if rng.random() < 0.02 else i + j
            sums[place] = gates.xor(sums[place], gates.and_(left ^ (rng.random() < 0.1), right))
    network = gates.network([*sums[rng.randrange(3) :], gates.and_(sums[3], a[0])])
    fewer = fewer_products(network)
    assert (truth_tables(fewer) == truth_tables(network)).all()
    assert fewer.num_ands <= network.num_ands
