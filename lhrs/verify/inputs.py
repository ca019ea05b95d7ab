"""Which inputs a check tries: all of them where that is cheap, and otherwise random samples and rare ones."""

import itertools
import warnings
from typing import NamedTuple

import numpy as np

from lhrs._errors import DesignWarning
from lhrs._jit import Words
from lhrs.circuit.circuit import Circuit
from lhrs.graph.evaluate import evaluate
from lhrs.graph.size import reference_ands
from lhrs.logic.network import Design, Network, port_bits
from lhrs.logic.operators import Netlist
from lhrs.logic.simulate import all_assignments
from lhrs.verify.assertions.findings import findings_of, within_promises
from lhrs.verify.check import GateSource, num_free_qubits
from lhrs.verify.rare.faults import trace_faults
from lhrs.verify.rare.search import RareSearch
from lhrs.verify.rare.shallow import GATES_PER_AND, shallow_part
from lhrs.verify.reference import expected_outputs
from lhrs.verify.samples import SAMPLE_WORDS, random_rows, sample_inputs
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with


class _Effort(NamedTuple):
    """How much work the choice of inputs may cause. All of these are tuned. A visit is the unit of `Budget`."""

    most_bits_to_try_all: int = 16
    gate_words_to_try_all: int = 1 << 26
    """All inputs are tried if that takes no more evaluations of a gate, on a word of 64 samples each."""
    gate_words_for_rare_inputs: int = 1 << 22
    """The same bound for the rare samples. They may always fill as many words as the random ones."""
    most_rare_words: int = 1024
    visits_for_outputs: int = 120_000_000
    """This is much, but is spent only if an output has never changed, and then the random samples say little."""
    visits_for_a_wrong_rare_output: int = 40_000_000
    """For the same reason, the search for an input on which such a design and its circuit differ gets more."""
    visits_for_a_step: int = 3_000_000
    """For each other step of the search."""
    most_traced_gates: int = 80_000
    """In the circuit and its design together. In more, the solver could learn only a small part."""
    shallow_gates: int = 10_000
    """So many gates of a large design are made for the search. The solver learns about as many in one step."""
    gates_for_outputs: int = 400_000
    """And so many more for outputs that have never changed, which is what it learns within `visits_for_outputs`."""


_EFFORT = _Effort()
_MOST_NAMES = 4


class Inputs(NamedTuple):
    rows: Words
    """A row for each qubit that may start at any value."""
    are_all: bool = False
    has_rare_outputs: bool = False
    """Whether some output bit that may change never did on the random samples."""
    unchanged: tuple[str, ...] = ()
    """The output bits that have one value on all these inputs, and are not known to be constant."""
    values: Words | None = None
    """The design's outputs on them, if those are known already."""


def inputs_for(circuit: Circuit, design: Design, gates: GateSource) -> Inputs:
    inputs = _any_inputs(circuit, design, gates)
    return inputs if inputs.values is not None else inputs._replace(rows=within_promises(design, inputs.rows))


def _any_inputs(circuit: Circuit, design: Design, gates: GateSource) -> Inputs:
    """Some may break a promise."""
    num_inputs = design.num_inputs
    num_free = num_free_qubits(circuit)
    if _can_try_all(num_free, circuit):
        return Inputs(all_assignments(num_free), are_all=True)
    if _can_try_all(num_inputs, circuit):
        rows = all_assignments(num_inputs)
        return Inputs(_with_random_rows(np.tile(rows, max(SAMPLE_WORDS // rows.shape[1], 1)), num_free))

    room = _EFFORT.gate_words_for_rare_inputs // (circuit.num_gates + circuit.num_qubits)
    room = min(max(room, SAMPLE_WORDS), _EFFORT.most_rare_words)
    is_traced = _can_trace(circuit, design)
    inputs = samples_for(design, num_free, room)
    if not is_traced:
        return inputs
    faults = trace_faults(circuit, gates(circuit), design.network)
    search = RareSearch(faults.network, inputs.rows, room)
    visits = _EFFORT.visits_for_a_wrong_rare_output if inputs.has_rare_outputs else _EFFORT.visits_for_a_step
    search.change(faults.results, visits)
    search.change(faults.leftovers, _EFFORT.visits_for_a_step)
    search.set_each_and(_EFFORT.visits_for_a_step)
    return inputs._replace(rows=np.concatenate([inputs.rows, search.found], axis=1), values=None)


def _can_trace(circuit: Circuit, design: Design) -> bool:
    """This makes the gates of a design that has none yet, unless they would plainly be too many."""
    nodes_left = _EFFORT.most_traced_gates - circuit.num_gates
    if nodes_left < 0:
        return False
    operators = design.words.operators if design.words and not design.has_gates else []
    if any(GATES_PER_AND * ands > nodes_left for ands in itertools.accumulate(map(reference_ands, operators))):
        return False
    return design.network.num_nodes <= nodes_left


def samples_for(design: Design, num_free: int, room: int) -> Inputs:
    """The random samples, and at most `room` words of those that reach the design's rare cases."""
    findings = findings_of(design)
    random_samples = (
        _with_random_rows(findings.samples, design.num_inputs) if findings else sample_inputs(design.inputs)
    )
    if findings and not design.has_gates:
        values = (
            findings.values if len(findings.samples) == design.num_inputs else expected_outputs(design, random_samples)
        )
        return Inputs(_with_random_rows(random_samples, num_free), values=values)
    if design.has_gates or design.words_as_read is None:
        found = _search(design.network, design.network.outputs.tolist(), random_samples, room)
    else:
        found = _search_in_part(design.words_as_read, random_samples, room)
    return Inputs(
        _with_random_rows(within_promises(design, np.concatenate([random_samples, found.rows], axis=1)), num_free),
        has_rare_outputs=found.has_rare_outputs,
        unchanged=_output_names(design, found.unchanged),
    )


class _Found(NamedTuple):
    rows: Words
    has_rare_outputs: bool
    unchanged: set[int]
    """Positions among the outputs."""


def _search(network: Network, outputs: list[int], samples: Words, room: int) -> _Found:
    search = RareSearch(network, samples, room)
    changes = search.change(outputs, _EFFORT.visits_for_outputs)
    search.set_each_and(_EFFORT.visits_for_a_step)
    search.show_each_and(_EFFORT.visits_for_a_step)
    search.vary(changes.witnesses, _EFFORT.visits_for_a_step)
    unchanged = {position for position, literal in enumerate(outputs) if literal >> 1 in changes.unchanged}
    return _Found(search.found, bool(changes.witnesses or changes.unchanged), unchanged)


def _search_in_part(words: Netlist, samples: Words, room: int) -> _Found:
    """Only as many gates are made as the search can use. They suggest samples, and decide nothing."""
    values = evaluate(words, samples)
    steady = [position for position in _steady_rows(values) if isinstance(words.outputs[position], int)]
    wanted = [words.outputs[position] for position in steady]
    part = shallow_part(words, wanted, _EFFORT.gates_for_outputs, _EFFORT.shallow_gates)
    network = lowered_with(Gates(len(part.inputs)), part)
    literals = dict(zip(part.outputs, network.outputs.tolist(), strict=True))
    inside = [position for position in steady if words.outputs[position] in literals]
    found = _search(network, [literals[words.outputs[position]] for position in inside], samples, room)
    outside = set(steady).difference(inside)
    if outside and found.rows.size:
        outside &= set(_steady_rows(np.concatenate([values, evaluate(words, found.rows)], axis=1)))
    unchanged = outside | {inside[index] for index in found.unchanged}
    return _Found(found.rows, found.has_rare_outputs or bool(unchanged), unchanged)


def _steady_rows(rows: Words) -> list[int]:
    return [int(row) for row in np.flatnonzero(~rows.any(axis=1) | ~(~rows).any(axis=1))]


def warn_of_unchanged_outputs(design: Design, inputs: Inputs) -> None:
    """Say what a sampled check has left out, if no sample changed some output."""
    if not inputs.unchanged:
        return
    names = ", ".join(inputs.unchanged[:_MOST_NAMES])
    if len(inputs.unchanged) > _MOST_NAMES:
        names += f" and {len(inputs.unchanged) - _MOST_NAMES:,} more"
    subject = f"output {names}" if len(inputs.unchanged) == 1 else f"each of the outputs {names}"
    warnings.warn(
        f"{subject} of {design.name} had the same value on all {64 * inputs.rows.shape[1]:,} samples, and the search "
        "for an input that changes it gave up. Outputs, inputs, ancillae and phases were checked on those samples. "
        "That the circuit changes such an output where it should was not checked: try --verify full, or compile a "
        "smaller case with -P or --set",
        DesignWarning,
        stacklevel=2,
    )


def _can_try_all(num_bits: int, circuit: Circuit) -> bool:
    words: int = 1 << max(num_bits - 6, 0)
    if words <= SAMPLE_WORDS:
        return True
    return num_bits <= _EFFORT.most_bits_to_try_all and words * circuit.num_gates <= _EFFORT.gate_words_to_try_all


def _with_random_rows(inputs: Words, num_free: int) -> Words:
    """The outputs of an xor oracle may start at any value too."""
    return np.concatenate([inputs, random_rows(num_free - len(inputs), inputs.shape[1])])


def _output_names(design: Design, positions: set[int]) -> tuple[str, ...]:
    return tuple(
        name if len(bits) == 1 else f"{name}[{place}]"
        for name, bits in port_bits(design.outputs).items()
        for place, bit in enumerate(bits)
        if bit in positions
    )
