import pytest

from lhrs.words.gates import Gates
from lhrs.words.narrow import narrow_and, narrow_increment
from tests.networks import evaluate


def function_of(network):
    return [evaluate(network, value) for value in range(2**network.num_inputs)]


@pytest.mark.parametrize("size", range(1, 10))
def test_a_narrow_and_has_the_usual_gates(size):
    gates = Gates(size)
    network = gates.network([narrow_and(gates, list(range(2, 2 * size + 2, 2)))])
    assert function_of(network) == [value == 2**size - 1 for value in range(2**size)]
    assert network.num_ands == size - 1


def test_an_increment():
    gates, word = Gates(11), list(range(2, 22, 2))
    result = [bit for block in reversed(list(narrow_increment(gates, 22, word))) for bit in block]
    assert function_of(gates.network(result)) == [(value + (value >> 10)) % 1024 for value in range(2048)]
