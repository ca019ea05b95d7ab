"""The order of the passes, and when to stop."""

from lhrs.logic.minimize.resubstitute import resubstitute
from lhrs.logic.network import Network


def minimize_ands(network: Network) -> Network:
    """An equivalent strashed network with no more ANDs. Inputs and outputs keep their order, and gates roughly."""
    for leaves in (2, 3, 4):
        network = resubstitute(network, leaves, 0, wander=False)
    for turn in range(4):
        before = network.num_ands
        for leaves in (6, 8):
            network = resubstitute(network, leaves, turn, wander=leaves == 6)
        if network.num_ands == before:
            break
    return network
