"""The inverse of a network that overwrites inputs, where each XOR can be solved for its one unknown terminal.

In y = a + b, the lowest bit gives b₀ = y₀ ⊕ a₀, then the carry is known, and so on up: a subtractor.
"""

from collections import defaultdict
from collections.abc import Sequence

from lhrs.logic.network import Network
from lhrs.words.gates import Gates


def inverse(network: Network, ends: Sequence[int]) -> Network | None:
    """Output j ends on input `ends[j]`, if there is such an input. The result reads the inputs as they end.

    Its outputs are the overwritten inputs as they were, in the order of `ends`.
    """
    gates, fanins, is_xor = Gates(network.num_inputs), network.fanins.tolist(), network.is_xor.tolist()
    pairs = [
        (literal, end) for literal, end in zip(network.outputs.tolist(), ends, strict=True) if end < network.num_inputs
    ]
    known = {node: 2 * node for node in {*range(network.first_gate)} - {end + 1 for _, end in pairs}}
    known |= {literal >> 1: 2 * end + 2 ^ literal & 1 for literal, end in pairs if literal >> 1 not in known}
    touching = defaultdict(list)
    for node in range(network.first_gate, network.num_nodes):
        for literal in (2 * node, *fanins[node]):
            touching[literal >> 1].append(node)
    stack = sorted(known, reverse=True)
    while stack:
        for node in touching[stack.pop()]:
            terminals = [2 * node, *fanins[node]]
            unknown = [literal for literal in terminals if literal >> 1 not in known]
            if len(unknown) == 1 and (is_xor[node] or unknown[0] >> 1 == node):
                a, b = (known[literal >> 1] ^ literal & 1 for literal in terminals if literal != unknown[0])
                known[unknown[0] >> 1] = (gates.xor if is_xor[node] else gates.and_)(a, b) ^ unknown[0] & 1
                stack.append(unknown[0] >> 1)
    return gates.network([known[end + 1] for _, end in pairs]) if all(end + 1 in known for _, end in pairs) else None
