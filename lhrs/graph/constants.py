"""Whether the outputs of a netlist are constant once some inputs are 0, found without making its gates.

Constants run forwards through the operators. With b at 0, the terms of `a * b + 1` have the range 1 to 1, so its bits
are known. An operator that is no sum is tried on gates, once for each shape.
"""

import functools
from collections.abc import Collection

import numpy as np

from lhrs._jit import Words
from lhrs.graph.evaluate import evaluate
from lhrs.graph.shapes import Shape, shape_alone, with_nets_replaced
from lhrs.graph.size import operator_ands
from lhrs.graph.sums import sum_of
from lhrs.logic.network import TRUE
from lhrs.logic.operators import Net, Netlist, Operator
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with
from lhrs.words.undefined import DIVISIONS

_MOST_TRIED_ANDS = 20_000


def constant_outputs(netlist: Netlist, zeros: Collection[int]) -> list[int] | None:
    """The output bits while the inputs at these positions are 0. None if they vary, or are not seen to be constant."""
    samples = np.random.default_rng(0).integers(0, 2**64, (len(netlist.inputs), 1), dtype=np.uint64)
    samples[list(zeros)] = 0
    values = _steady_bits(evaluate(netlist, samples))
    if values is None or len(zeros) == len(netlist.inputs):
        return values
    known: dict[Net, Net] = {netlist.inputs[position]: "0" for position in zeros}
    for operator in netlist.operators:
        bits = _known_bits(with_nets_replaced(operator, known))
        known.update((operator.result[place], str(bit)) for place, bit in bits.items())
    return values if all(isinstance(net, str) or net in known for net in netlist.outputs) else None


def _steady_bits(rows: Words) -> list[int] | None:
    is_steady = (rows == 0) | (~rows == 0)
    return [int(word) & 1 for word in rows[:, 0]] if is_steady.all() else None


def _known_bits(operator: Operator) -> dict[int, int]:
    """By their places in the result."""
    places = range(len(operator.result))
    if (total := sum_of(operator)) is not None and not total.terms:
        return {place: total.constant >> place & 1 for place in places}
    if operator.kind in DIVISIONS and set(operator.inputs["A"]) == {"0"} and "1" in operator.inputs["B"]:
        return dict.fromkeys(places, 0)
    shape, inputs = shape_alone(operator)
    if inputs and operator_ands(operator) > _MOST_TRIED_ANDS:
        return {}
    return _known_on_gates(shape)


@functools.lru_cache(256)
def _known_on_gates(shape: Shape) -> dict[int, int]:
    literals = lowered_with(Gates(shape.num_inputs), shape.netlist()).outputs.tolist()
    return {place: literal for place, literal in enumerate(literals) if literal <= TRUE}
