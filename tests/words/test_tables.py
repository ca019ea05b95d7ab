"""Tables get few ANDs however they are written, and bijections overwrite their address."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lhrs
from lhrs.logic.linear import Basis, combined, transposed
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from lhrs.words.tables import table_network
from tests import kickmix
from tests.fields import field_product
from tests.networks import evaluate
from tests.read.test_design import INPUTS

PRESENT = [0x21748FE3DA09B65C >> 4 * row & 15 for row in range(16)]


def ands_for(rows, width):
    network = table_network(tuple(transposed(rows, width)), (len(rows) - 1).bit_length(), True)
    assert [evaluate(network, address) for address in range(len(rows))] == rows
    return network.num_ands


def inverses(modulus, size):
    return [next((b for b in range(size) if field_product(a, b, modulus) == 1), 0) for a in range(size)]


def random_affine(rng):
    basis, constant = Basis(), rng.getrandbits(8)
    while len(basis) < 8:
        basis.add(rng.getrandbits(8))
    return [combined(basis.vectors, x) ^ constant for x in range(256)]


def test_known_optima():
    """Those of PRESENT, of inversion in GF(16), and of Keccak's χ."""
    chi = [x ^ ~(x >> 1 | x << 4) & (x >> 2 | x << 3) & 31 for x in range(32)]
    assert (ands_for(PRESENT, 4), ands_for(inverses(0x13, 16), 4), ands_for(chi, 5)) == (4, 5, 5)


@given(st.permutations(range(16)))
def test_every_permutation_of_four_bits_takes_at_most_five(rows):
    """Zajac and Jókay, 2014."""
    assert ands_for(list(rows), 4) <= 5


@pytest.mark.parametrize("seed", range(3))
def test_five_bits(seed):
    rng = random.Random(seed)
    assert ands_for([rng.getrandbits(1) for _ in range(32)], 1) <= 5
    assert ands_for(rng.sample(range(32), 32), 5) <= 11


@pytest.mark.parametrize("seed", range(4))
def test_any_table_that_is_equivalent_to_an_inversion(seed):
    rng, table = random.Random(seed), inverses([0x11B, 0x1F5][seed % 2], 256)
    before, after, more = (random_affine(rng) for _ in range(3))
    rows = [after[table[x]] for x in before]
    assert ands_for(rows, 8) == ands_for([row << 8 | more[row] for row in rows], 16) == 32
    rows[100], rows[200] = rows[200], rows[100]
    assert ands_for(rows, 8) > 32


@pytest.mark.parametrize(
    ("name", "parameters", "ands"), [("sbox4_keyed.v", (), 4), ("spn.v", (("N", "16"), ("R", "8")), 512)]
)
def test_a_key_or_a_copy_adds_nothing(name, parameters, ands):
    assert read_design([INPUTS / "tables" / name], FrontEnd(lean=True, parameters=parameters)).lean.num_ands == ands


@pytest.mark.parametrize("options", [{"in_place": {"y": "x"}}, {"oracle": "xor"}, {"controlled": True}])
def test_rounds_of_boxes_need_no_register_each(options):
    def spn(case):
        y = case["x"]
        for _ in range(6):
            s = sum(PRESENT[(y ^ case["k"]) >> place & 15] << place for place in range(0, 16, 4))
            y = sum((s >> bit & 1) << bit % 4 * 4 + bit // 4 for bit in range(16))
        return {"y": y}

    result = lhrs.synthesize(
        INPUTS / "tables/spn.v",
        parameter="R=6",
        strategy="overwrite",
        minimize="qubits",
        uncompute="measure",
        **options,
    )
    kickmix.check(result, spn)
    assert result.costs.qubits <= (32 + 8 if "in_place" in options else 64 + 8)


@pytest.mark.parametrize(
    "select", ["T[3 * a +: 3]", "T[299 - 4 * a -: 3]", "T >> 5 * a", "T[$signed(a) - 1 +: 3] & {3{a > 0 && a < 32}}"]
)
def test_parts_of_a_long_constant(tmp_path, select):
    """Both networks, since each has a way of its own."""
    table = random.Random(0).getrandbits(300)
    (tmp_path / "m.v").write_text(
        f"module m(input [5:0] a, output [2:0] y);localparam [299:0] T = 300'h{table:x}; assign y = {select}; endmodule"
    )
    design = read_design([tmp_path / "m.v"], FrontEnd(lean=True))
    start = {
        "T[3": lambda a: 3 * a,
        "T[2": lambda a: 297 - 4 * a,
        "T >": lambda a: 5 * a,
        "T[$": lambda a: a - 1 if 0 < a < 32 else 300,
    }[select[:3]]
    for network in (design.network, design.lean):
        assert [evaluate(network, a) for a in range(64)] == [table >> start(a) & 7 for a in range(64)]
