"""The order of the passes, and when to stop.

Each gives an equivalent strashed network with no more ANDs. Inputs and outputs keep their order, and gates roughly.
"""

from lhrs.logic.minimize.resubstitute import resubstitute
from lhrs.logic.minimize.tables import reduce_tables
from lhrs.logic.network import Network

_WINDOWS = (4, 6, 8, 10)
_REGIONS = (10, 16, 12, 16, 14)
_PATIENCE = 3
_WORTHWHILE = 0.002
"""The share of the ANDs that `_PATIENCE` rounds must save for there to be another."""


def recover_xors(network: Network) -> Network:
    """Find XORs, multiplexers and full adders, before larger windows can cut across them."""
    for leaves in (2, 3, 4):
        network = resubstitute(network, leaves, 0, wander=False, max_ands=1)
    return network


def first_round(network: Network) -> Network:
    """Most of the gain for a small part of the time: enough to compare starting points."""
    network = recover_xors(network)
    result = _round(network, 0)
    return result if result.num_ands < network.num_ands else network


def refine(network: Network) -> Network:
    """Go on from `first_round` while the rounds gain enough, then drop needless XORs."""
    counts, best = [network.num_ands], network
    for number in range(1, 1 + _max_rounds(network.num_gates)):
        network = _round(network, number)
        counts.append(network.num_ands)
        if network.num_ands < best.num_ands:
            best = network
        if number >= _PATIENCE and counts[-1 - _PATIENCE] - counts[-1] <= _WORTHWHILE * counts[-1]:
            break
    return resubstitute(best, 6, 0, wander=False)


def _round(network: Network, number: int) -> Network:
    network = reduce_tables(network, _REGIONS[number % len(_REGIONS)], 7 * number)
    for leaves in _WINDOWS:
        network = resubstitute(network, leaves, 16 * number + leaves, wander=True)
    return network


def _max_rounds(gates: int) -> int:
    """Few for small networks, which should take no noticeable time, and ever fewer for large ones."""
    if gates > 30_000:
        return min(4, 720_000 // gates)
    return min(4 + gates // 150, 120_000 // (gates + 1))
