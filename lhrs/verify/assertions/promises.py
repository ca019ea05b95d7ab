"""Inputs that keep a design's promises, even where few random ones do.

Random inputs are joined by some at the bounds that the promises state. If too few qualify, a SAT solver moves each to a
nearby input that does. A promise that takes too many gates for that only rejects samples.
"""

import itertools
import random

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Bools, Bytes, Words
from lhrs.graph.evaluate import evaluate
from lhrs.graph.facts import Fact
from lhrs.graph.size import operator_ands
from lhrs.logic.network import Network, Port
from lhrs.logic.operators import Assertions, Net, Netlist
from lhrs.verify.rare.solver import Budget, ConeSolver, NoWitness
from lhrs.verify.samples import sample_inputs
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering

_MOST_SOLVED_ANDS = 30_000
_FEWEST_SAMPLES = 512
_VISITS = 400_000_000
_SAMPLES_AT_BOUNDS = 192


def cone_of(assertions: Assertions, nets: list[Net]) -> Netlist:
    inputs, _, operators = assertions.netlist
    dependencies = assertions.dependencies
    return Netlist(inputs, nets, [operators[index] for index in dependencies.cone(dependencies.drivers_of(nets))])


def is_solvable(netlist: Netlist) -> bool:
    """Whether it is small enough to be worth giving to a solver."""
    return all(ands <= _MOST_SOLVED_ANDS for ands in itertools.accumulate(map(operator_ands, netlist.operators)))


def lowered_outputs(netlist: Netlist) -> tuple[Gates, list[int]]:
    """Return the gates of a netlist, to which more can be added, and the literals of its outputs."""
    lowering = Lowering(netlist.inputs, Gates(len(netlist.inputs)))
    for operator in netlist.operators:
        lowering.add(operator)
    return lowering.gates, lowering.word(netlist.outputs)


def all_hold(assertions: Assertions, facts: list[Fact], *, with_outputs: bool = False) -> Network:
    """Gates whose first output says so. The design's outputs may follow."""
    outputs = assertions.netlist.outputs[: -len(assertions.items)] if with_outputs else []
    cone = cone_of(assertions, [*(fact.net for fact in facts), *outputs])
    gates, bits = lowered_outputs(cone)
    holds = gates.all(bit ^ fact.value ^ 1 for bit, fact in zip(bits, facts, strict=False))
    return gates.network([holds, *bits[len(facts) :]])


def candidates(assertions: Assertions, ports: tuple[Port, ...], promises: list[Fact]) -> Words:
    """Samples that keep the cheap promises. Some may break the others."""
    bits = unpacked(sample_inputs(ports))
    _put_at_bounds(bits, assertions, promises)
    cheap = [fact for fact in promises if is_solvable(cone_of(assertions, [fact.net]))]
    values = unpacked(evaluate(cone_of(assertions, [fact.net for fact in cheap]), packed(bits)))
    is_kept = (values == np.array([fact.value for fact in cheap], dtype=np.uint8)[:, None]).all(axis=0)
    if is_kept.sum() < _FEWEST_SAMPLES:
        is_kept |= _repair(bits, ~is_kept, assertions, cheap)
    if not is_kept.any():
        raise no_input_error(assertions, cheap, "was found that keeps")
    return packed(bits[:, np.resize(np.flatnonzero(is_kept), len(is_kept))])


def no_input_error(assertions: Assertions, promises: list[Fact], verb: str) -> LhrsError:
    first, *others = dict.fromkeys(assertions.items[fact.assertion].source for fact in promises)
    return LhrsError(f"{first}: no input {verb} this promise" + "".join(f" and that at {each}" for each in others))


def _put_at_bounds(bits: Bytes, assertions: Assertions, promises: list[Fact]) -> None:
    """A bounded input gets values below its bound, and in the last samples values at its ends and its middle."""
    generator = random.Random(0)
    places = {net: place for place, net in enumerate(assertions.netlist.inputs)}
    for word, bound in filter(None, (fact.upper_bound for fact in promises)):
        if bound < 0 or not word or not all(net in places for net in word):
            continue
        rows = [places[net] for net in word]
        for sample in range(bits.shape[1]):
            value = int("".join(map(str, bits[rows[::-1], sample])), 2)
            if sample >= bits.shape[1] - _SAMPLES_AT_BOUNDS:
                value = generator.choice([0, bound // 2, value]) + generator.randint(-2, 2)
            value %= bound + 1
            bits[rows, sample] = [value >> place & 1 for place in range(len(rows))]


def _repair(bits: Bytes, is_broken: Bools, assertions: Assertions, promises: list[Fact]) -> Bools:
    """Change broken samples until they keep the promises. The result says which now do."""
    network = all_hold(assertions, promises)
    solver = ConeSolver(network)
    budget = Budget(_VISITS)
    first = solver.ask(network.outputs.tolist(), budget, _VISITS // 2)
    if first is NoWitness.IMPOSSIBLE:
        raise no_input_error(assertions, promises, "keeps")
    is_repaired = np.zeros_like(is_broken)
    if isinstance(first, NoWitness):
        return is_repaired
    generator = random.Random(0)
    for sample in np.flatnonzero(is_broken)[-_FEWEST_SAMPLES:].tolist():
        wanted = first._replace(values=bits[first.inputs - 1, sample].astype(np.bool_))
        found = solver.nearest(network.outputs.tolist(), wanted, budget, generator) or first
        bits[found.inputs - 1, sample] = found.values
        is_repaired[sample] = True
    return is_repaired


def unpacked(rows: Words) -> Bytes:
    return np.unpackbits(rows.astype("<u8").view(np.uint8), axis=1, bitorder="little")


def packed(bits: Bytes) -> Words:
    return np.packbits(np.ascontiguousarray(bits), axis=1, bitorder="little").view("<u8").astype(np.uint64)
