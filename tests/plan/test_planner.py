"""Programs on words are right, cost what they say, and make an expert's moves."""

import random

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from lhrs.plan.garbage import NoPlanError
from lhrs.routines.text import program_text
from tests.programs import checked_costs, checked_ends, design_of, program_of
from tests.word_graphs import Builder, random_cipher, random_design

SEEDS = st.integers(0, 10**6)
FORMS = st.fixed_dictionaries(
    {
        "oracle": st.sampled_from(["compute", "compute", "xor"]),
        "uncompute": st.sampled_from(["unitary", "measure"]),
        "gates": st.sampled_from(["clifford+t", "toffoli"]),
    }
)
PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]


def calls(design, **options):
    """The statements of the outermost program."""
    return program_text(program_of(design, **options)).split("program ")[1].strip().splitlines()[1:]


@given(SEEDS, FORMS)
def test_random_word_graphs(seed, form):
    assert all(built.verdict for built in checked_ends(random_design(seed), **form))


@given(SEEDS)
def test_random_phase_oracles(seed):
    assert all(built.verdict for built in checked_ends(random_design(seed, output_bits=1), oracle="phase"))


@given(SEEDS, FORMS)
def test_random_ciphers_in_place(seed, form):
    try:
        assert all(built.verdict for built in checked_ends(random_cipher(seed), in_place=["x=a", "y=b"], **form))
    except NoPlanError:
        reject()


def test_a_sum_overwrites_the_operand_that_is_dead():
    builder = Builder(a=8, b=8)
    a, b = builder.inputs.values()
    first = builder.add(a, b)
    design = builder.design(x=first, y=builder.add(b, first))
    assert checked_costs(design, in_place=["x=a", "y=b"]) == [(17, 24), (22, 14)]


def test_a_key_schedule_runs_backwards_at_the_end():
    builder = Builder(x=8, key=8)
    x, key = builder.inputs.values()
    for _ in range(3):
        key = builder.add(key[3:] + key[:3], ["1", "0", "1"])
        x = builder.add(x[1:] + x[:1], key)
    statements = calls(builder.design(y=x), in_place=["y=x"])
    assert ["undo" in statement for statement in statements] == [False] * 6 + [True] * 3


def test_many_terms_take_the_qubits_of_one(tmp_path):
    verilog = """module terms #(parameter K = 2) (input [6*K-1:0] x, input [15:0] k, output reg [15:0] y);
      always_comb begin y = k; for (int i = 0; i < K; i++) y += (x[6*i +: 3] - x[6*i+3 +: 3] & 3'd7) * x[6*i +: 6]; end
    endmodule"""
    few, many = (design_of(tmp_path, verilog, parameter={"K": count}) for count in (10, 30))
    (few_qubits, few_toffolis), (many_qubits, many_toffolis) = (
        checked_costs(design, in_place=["y=k"])[-1] for design in (few, many)
    )
    assert many_qubits - 6 * 30 == few_qubits - 6 * 10
    assert many_toffolis == 3 * few_toffolis
    assert len({statement.routine for statement in program_of(many, in_place=["y=k"]).statements}) == 1


def test_an_input_that_is_lost_has_no_program():
    builder = Builder(a=4, b=4)
    design = builder.design(y=builder.cell("and", 4, A=builder.inputs["a"], B=builder.inputs["b"]))
    with pytest.raises(NoPlanError):
        program_of(design, in_place=["y=a"])


def test_chi_on_words_runs_in_place_lane_by_lane():
    builder = Builder(s=40)
    lanes = [builder.inputs["s"][start : start + 8] for start in range(0, 40, 8)]
    result = []
    for index, lane in enumerate(lanes):
        product = builder.cell("and", 8, A=builder.cell("not", 8, A=lanes[index - 4]), B=lanes[index - 3])
        result += builder.cell("xor", 8, A=lane, B=product)
    assert checked_costs(builder.design(t=result), in_place=["t=s"])[-1] == (41, 8 * 6)


@pytest.mark.parametrize(("size", "seed"), [(3, 0), (4, 1), (4, 2), (5, 3), (7, 4)])
def test_any_bijective_table_overwrites_its_address(size, seed):
    builder = Builder(a=size)
    rows = random.Random(seed).sample(range(1 << size), 1 << size)
    design = builder.design(y=builder.table(builder.inputs["a"], rows, size))
    assert all(built.verdict == "exhaustive" for built in checked_ends(design, in_place=["y=a"]))


def test_a_good_s_box_needs_no_second_register():
    builder = Builder(a=4)
    design = builder.design(y=builder.table(builder.inputs["a"], PRESENT, 4))
    assert checked_costs(design, in_place=["y=a"])[0] == (4, 4)
