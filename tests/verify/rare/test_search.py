import numpy as np
from hypothesis import given

from lhrs.logic.simulate import simulate, truth_tables
from lhrs.verify.rare.search import RareSearch
from lhrs.verify.samples import random_rows
from lhrs.words.gates import Gates
from tests.networks import networks

PLENTY = 10**8
NEEDLE = 0x5C3A9E61D7


def values(rows):
    bits = np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little")
    return {sum(int(bit) << place for place, bit in enumerate(column)) for column in bits.T}


def equality(num_inputs, width):
    gates = Gates(num_inputs)
    return gates.network([gates.all(2 * place + 2 ^ ~NEEDLE >> place & 1 for place in range(width))])


def found_for(network, visits=PLENTY, room=64):
    search = RareSearch(network, random_rows(network.num_inputs, 1), room)
    return search, search.change(network.outputs.tolist(), visits)


def test_the_witness_and_all_its_neighbours_are_samples():
    search, changes = found_for(equality(40, 40))
    assert not changes.unchanged
    assert values(search.found) >= {NEEDLE, *(NEEDLE ^ 1 << place for place in range(40))}


def test_inputs_that_do_not_matter_are_random_and_the_same_each_time():
    first, second = (found_for(equality(60, 40))[0].found for _ in range(2))
    assert np.array_equal(first, second)
    assert len({value for value in values(first) if value % 2**40 == NEEDLE}) >= 8


def test_nothing_is_found_without_a_budget_or_without_room():
    for search, changes in (found_for(equality(40, 40), visits=100), found_for(equality(40, 40), room=0)):
        assert search.found.shape == (40, 0)
        assert len(changes.unchanged) == 1


def test_witnesses_are_varied():
    gates = Gates(80)
    network = gates.network([gates.all(gates.xor(2 * place + 2, 2 * place + 82) for place in range(40))])
    search, changes = found_for(network)
    search.vary(changes.witnesses, PLENTY)
    assert len({value for value in values(search.found) if (value ^ value >> 40) % 2**40 == 2**40 - 1}) >= 10


@given(networks(min_inputs=1))
def test_every_output_takes_all_the_values_that_it_can(network):
    zeros = np.zeros((network.num_inputs, 1), dtype=np.uint64)
    search = RareSearch(network, zeros, 64)
    assert not search.change(network.outputs.tolist(), PLENTY).unchanged
    reached, possible = simulate(network, np.hstack([zeros, search.found])), truth_tables(network)
    assert np.array_equal(reached.any(axis=1), possible.any(axis=1))
    assert np.array_equal((~reached).any(axis=1), (~possible).any(axis=1))
