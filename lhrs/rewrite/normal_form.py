"""The normal form of a design: the graph that it would have, had each part been written in the best way."""

import dataclasses

import numpy as np

from lhrs.graph.validate import validate_graph
from lhrs.logic.network import Design, Network, port_bits
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.logic.strash import substitute, without_dangling
from lhrs.rewrite.folding import folded
from lhrs.rewrite.guards import with_corrections, with_one_exit
from lhrs.rewrite.identities import with_plain_tests
from lhrs.rewrite.recognition import recognised
from lhrs.rewrite.reductions import with_signed_reductions
from lhrs.rewrite.tables import with_plain_tables
from lhrs.rewrite.tunables import TUNABLES
from lhrs.rewrite.wiring import wired


def normal_form(design: Design) -> Netlist | None:
    """None if no rewrite applies."""
    netlist = design.words or _ports_as_operators(design)
    if netlist is None or sum(len(operator.result) for operator in netlist.operators) > TUNABLES.most_result_bits:
        return None
    ports = list(port_bits(design.outputs).values())
    hoisted = with_one_exit(netlist, ports)
    plain = folded(with_plain_tests(hoisted))
    tabled = with_plain_tables(plain, only_logic=True)
    start, split_words = wired(tabled)
    reduced = with_signed_reductions(start)
    rewritten = recognised(reduced, ports, split_words)
    if rewritten is not reduced:
        rewritten = with_signed_reductions(rewritten)
    rewritten = with_corrections(rewritten)
    if rewritten is start and tabled is plain and hoisted is netlist:
        return None
    rewritten = wired(rewritten).netlist
    validate_graph(rewritten)
    return rewritten


def _ports_as_operators(design: Design) -> Netlist | None:
    """A design that has only gates, with one operator for each output port. None unless its ports are a few words."""
    network = design.network
    ports = [port for port in port_bits(design.outputs).values() if port]
    if len(ports) > TUNABLES.netlist_ports or network.num_gates > TUNABLES.netlist_gates:
        return None
    operators = []
    for port in ports:
        cone, inputs = _cone(network, port)
        result: list[Net] = [network.num_inputs + place for place in port]
        operators.append(Operator("network", {"NETWORK": cone}, {"A": inputs}, result, ""))
    outputs = [net for operator in operators for net in operator.result]
    return Netlist(list(range(network.num_inputs)), outputs, operators)


def _cone(network: Network, port: range) -> tuple[Network, list[Net]]:
    """The gates of some outputs, on just the inputs that they read."""
    cone = without_dangling(dataclasses.replace(network, outputs=network.outputs[port.start : port.stop].copy()))
    is_kept = np.ones(cone.num_nodes, dtype=np.bool_)
    is_kept[1 : cone.first_gate] = False
    is_kept[np.concatenate([cone.fanins.ravel(), cone.outputs]) >> 1] = True
    literals = (2 * np.cumsum(is_kept) - 2).astype(np.int32)
    inputs: list[Net] = [*np.flatnonzero(is_kept[1 : cone.first_gate]).tolist()]
    fanins = substitute(literals, cone.fanins[is_kept])
    return Network(len(inputs), fanins, cone.is_xor[is_kept], substitute(literals, cone.outputs)), inputs
