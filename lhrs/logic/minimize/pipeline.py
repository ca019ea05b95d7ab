"""The order of the sweeps, and when to stop."""

from lhrs.logic.minimize.resubstitute import resubstitute
from lhrs.logic.network import Network

_WINDOWS = (4, 6, 8, 10)
_GATE_ROUNDS = 120_000
"""Rounds times gates, for networks of middling size."""
_PATIENCE = 3
_WORTHWHILE = 0.002


def minimize_ands(network: Network) -> Network:
    """An equivalent strashed network with no more ANDs. Inputs and outputs keep their order, and gates roughly."""
    return refine(first_round(network))


def first_round(network: Network) -> Network:
    """Most of the gain for a small part of the time: enough to compare starting points."""
    # Small windows first, so that XORs and full adders are found before anything cuts across them.
    for leaves in (2, 3, 4):
        network = resubstitute(network, leaves, 0, wander=False, max_ands=1)
    return _round(network, 0)


def refine(network: Network) -> Network:
    """Go on from `first_round` while the last few rounds gain enough, then drop needless XORs."""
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
    for leaves in _WINDOWS:
        network = resubstitute(network, leaves, 16 * number + leaves, wander=True)
    return network


def _max_rounds(gates: int) -> int:
    if gates > _GATE_ROUNDS // 4:
        return min(4, 6 * _GATE_ROUNDS // gates)
    return min(6 + gates // 150, _GATE_ROUNDS // (gates + 1))
