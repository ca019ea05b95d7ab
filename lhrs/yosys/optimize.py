"""The routes to a network with few ANDs."""

from lhrs.logic.minimize.pipeline import minimize_ands
from lhrs.logic.network import Network
from lhrs.logic.strash import strash


def and_lean_network(network: Network) -> Network:
    """An equivalent strashed XOR-AND network with as few ANDs as we can find, and never more than before."""
    return minimize_ands(strash(network))
