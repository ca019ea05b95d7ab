"""Every way of every adder is right, and costs what it says."""

from hypothesis import given, settings
from hypothesis import strategies as st

from lhrs.circuit.circuit import Circuit
from lhrs.circuit.costs import price_of
from lhrs.circuit.form import Form
from lhrs.export.objects.basis_states import run_on
from lhrs.routines.adder import Adder, Addition
from lhrs.routines.bits import literal_of, wire_of


@st.composite
def additions(draw):
    width = draw(st.integers(1, 6))
    operands = st.sampled_from([0, 1, *range(literal_of(width), literal_of(width + 6))])
    carry = draw(st.sampled_from([0, 0, 1, literal_of(width + 6), literal_of(width + 6) ^ 1]))
    return Addition(tuple(draw(st.lists(operands, min_size=width, max_size=width))), draw(operands), carry)


def value_of(literal, state):
    return literal if literal < 2 else (state >> wire_of(literal) ^ literal) & 1


@settings(max_examples=150)
@given(additions(), st.sampled_from(["unitary", "measure"]), st.randoms())
def test_every_way_adds(addition, uncompute, rng):
    form = Form(uncompute=uncompute)
    adder = Adder(addition, form)
    size = 1 << len(addition.addend)
    for room in range(adder.fewest_ancillae, adder.most_ancillae + 1):
        circuit = Circuit.of_routine(adder.subcircuit(room), form)
        assert price_of(circuit)[1:] == adder.price(room)[1:]
        for _ in range(6):
            state = rng.getrandbits(adder.num_ports)
            term = sum(value_of(bit, state) << place for place, bit in enumerate(addition.addend))
            term += value_of(addition.carry, state)
            total = state - term if value_of(addition.subtract, state) else state + term
            ones, _ = run_on(circuit, [wire for wire in range(adder.num_ports) if state >> wire & 1])
            assert sum(1 << wire for wire in ones) == state - state % size + total % size


def test_the_ends_of_the_trade_are_those_of_gidney_and_cuccaro():
    adder = Adder(Addition(tuple(map(literal_of, range(32, 64)))), Form(uncompute="measure", gates="toffoli"))
    assert [adder.price(room).toffoli_count for room in (1, 30)] == [60, 31]
