"""Random networks, and a plain evaluator to judge the fast code by."""

import random

from hypothesis import strategies as st

from lhrs.logic.network import Design, Network, Port
from lhrs.logic.strash import strash


def random_network(seed, num_inputs, num_gates, num_outputs, xor_share=0.25):
    """A network that may hold constants, repeated fanins and unused gates. Outputs favour the last gates."""
    rng = random.Random(seed)

    def literal(nodes):
        recent = rng.random() < 0.6
        return 2 * rng.randrange(max(nodes - 6, 0) if recent else 0, nodes) + rng.getrandbits(1)

    first = num_inputs + 1
    gates = [(literal(node), literal(node), rng.random() < xor_share) for node in range(first, first + num_gates)]
    return Network.of(num_inputs, gates, [literal(first + num_gates) for _ in range(num_outputs)])


def networks(max_inputs=8, max_gates=60, max_outputs=5, min_inputs=0):
    return st.builds(
        random_network,
        st.integers(0, 2**32),
        st.integers(min_inputs, max_inputs),
        st.integers(0, max_gates),
        st.integers(1, max_outputs),
        st.sampled_from([0, 0.25, 0.6]),
    )


def as_design(network, name="random"):
    inputs = (Port("i", network.num_inputs),) if network.num_inputs else ()
    return Design(name, network, inputs, (Port("o", len(network.outputs)),))


def evaluate(network, assignment):
    """The outputs as one number, for the inputs as one number."""
    values = [0, *(assignment >> bit & 1 for bit in range(network.num_inputs))]

    def value(literal):
        return values[literal >> 1] ^ literal & 1

    for node in range(network.first_gate, network.num_nodes):
        left, right = map(value, network.fanins[node].tolist())
        values.append(left ^ right if network.is_xor[node] else left & right)
    return sum(value(literal) << bit for bit, literal in enumerate(network.outputs.tolist()))


def multiplier(width):
    """An array multiplier as a structurally hashed AIG."""
    gates = []

    def both(left, right):
        gates.append((left, right, False))
        return 2 * (2 * width + len(gates))

    def half_add(left, right):
        carry = both(left, right)
        return both(carry ^ 1, both(left ^ 1, right ^ 1) ^ 1), carry

    total = [0] * (2 * width)
    for row in range(width):
        carry = 0
        for column in range(width):
            partial, first = half_add(total[row + column], both(2 * (1 + column), 2 * (1 + width + row)))
            total[row + column], second = half_add(partial, carry)
            carry = both(first ^ 1, second ^ 1) ^ 1
        total[row + width] = carry
    return strash(Network.of(2 * width, gates, total))
