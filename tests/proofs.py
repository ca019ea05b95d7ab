"""Proofs by parts with no samples before them, and random trials of whether they judge as trying all inputs does."""

import dataclasses
import random
from unittest import mock

import numpy as np

from lhrs._errors import LhrsError
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.circuit.gates import CODE, MAX_CONTROLS
from lhrs.circuit.nested import Call, flattened
from lhrs.graph.evaluate import evaluate
from lhrs.logic.network import Design
from lhrs.logic.simulate import all_assignments
from lhrs.plan.garbage import NoPlanError
from lhrs.search.build import built
from lhrs.search.search import best_plan
from lhrs.strategies.overwrite.scoped import scoped_plans
from lhrs.strategies.overwrite.words import plans_of
from lhrs.strategies.strategy import Task
from lhrs.verify.by_parts import prove_design
from lhrs.verify.check import CheckError, check_values, num_free_qubits
from lhrs.verify.limits import Deadline, LimitError
from lhrs.verify.parts import routines
from lhrs.verify.written import written_gates
from lhrs.words.gates import Gates
from lhrs.words.netlist import lowered_with
from tests.programs import program_of
from tests.word_graphs import random_cipher, random_design


def judged(circuit, design, assumed=None):
    """Return "proved", or the message of the fault or of the open part."""
    try:
        prove_design(circuit, design, assumed, Deadline(120), silent)
    except (CheckError, LimitError) as failure:
        return str(failure)
    return "proved"


def compiled(design, **options):
    """Return the circuit that the search picks, unchecked, and the design that it is for."""
    task = Task(design, parse_options(options))
    return built(best_plan(task, silent), task), task.design


def planned_on_words(design, **options):
    task = Task(design, parse_options(options))
    return plans_of(design, task.form, program_of(design, **options), None)[-1].build()


def planned_in_scopes(design, **options):
    task = Task(design, parse_options(options))
    return scoped_plans(task, task.form)[-1].build()


def with_tree(circuit, tree):
    blocks, calls, undoings = flattened(tree)
    return dataclasses.replace(circuit, blocks=blocks, calls=calls, undoings=undoings, tree=tree)


def is_right(circuit, design):
    rows = all_assignments(num_free_qubits(circuit))
    try:
        values = evaluate(design.words_as_read, rows[: design.num_inputs])
        check_values(circuit, rows, values, written_gates, lambda _: None)
    except CheckError:
        return False
    return True


def random_trial(seed):
    """Return how a random circuit is judged, how it is judged after a random change, and whether it is still right."""
    rng = random.Random(seed)
    options = {"uncompute": rng.choice(["unitary", "measure"]), "gates": rng.choice(["toffoli", "clifford+t"])}
    if rng.random() < 0.3:
        design = random_cipher(seed)
        options["in_place"] = {"x": "a", "y": "b"}
    else:
        options["oracle"] = rng.choice(["compute", "compute", "xor", "phase"])
        design = random_design(seed, None if options["oracle"] == "compute" else 1)
    try:
        circuit = planned_on_words(design, **options) if rng.random() < 0.5 else None
    except NoPlanError:
        circuit = None
    if circuit is None:
        strategy = "overwrite" if "in_place" in options else rng.choice(["overwrite", "overwrite", "pebble"])
        options |= {"strategy": strategy, "controlled": rng.random() < 0.2}
        try:
            circuit, design = compiled(design, **options)
        except LhrsError:
            # Not every bijection can be run in place.
            circuit, design = compiled(design, **options | {"in_place": {}})
    # Small routines must not all be simulated, or the rest of the proof would not be tried.
    with mock.patch.object(routines, "_MOST_BITS_TO_TRY_ALL", rng.choice([0, 16])):
        before = judged(circuit, design)
        if rng.random() < 0.5:
            design = _with_another_operand(design, rng)
        else:
            circuit = _damaged(circuit, rng)
        return before, judged(circuit, design), is_right(circuit, design)


def _with_another_operand(design, rng):
    netlist = design.words
    operators = list(netlist.operators)
    index = rng.randrange(len(operators))
    port = rng.choice(sorted(operators[index].inputs))
    word = list(operators[index].inputs[port])
    earlier = [net for operator in operators[:index] for net in operator.result]
    word[rng.randrange(len(word))] = rng.choice([*netlist.inputs, *earlier, "0", "1"])
    # A quotient by 0 has no value to compare.
    if not any(operator.kind in ("div", "mod") for operator in operators):
        operators[index] = operators[index]._replace(inputs={**operators[index].inputs, port: word})
    changed = netlist._replace(operators=operators)
    network = lowered_with(Gates(design.num_inputs), changed)
    return Design(design.name, network, design.inputs, design.outputs, network, changed)


def _damaged(circuit, rng):
    if circuit.tree:
        return with_tree(circuit, _damaged_tree(circuit.tree, rng))
    blocks = list(circuit.blocks)
    index = rng.randrange(len(blocks))
    blocks[index] = _damaged_gates(blocks[index], rng)
    return dataclasses.replace(circuit, blocks=blocks)


def _damaged_tree(subcircuit, rng):
    body = list(subcircuit.body)
    if not body:
        return subcircuit
    index = rng.randrange(len(body))
    entry = body[index]
    if not isinstance(entry, Call):
        body[index] = entry._replace(gates=_damaged_gates(entry.gates, rng))
    elif rng.random() < 0.6:
        body[index] = entry._replace(subcircuit=_damaged_tree(entry.subcircuit, rng))
    elif rng.random() < 0.5:
        body[index] = entry._replace(qubits=np.concatenate([entry.qubits[1::-1], entry.qubits[2:]]))
    else:
        body[index] = entry._replace(backward=not entry.backward)
    return dataclasses.replace(subcircuit, body=tuple(body))


def _damaged_gates(gates, rng):
    if not len(gates):
        return gates
    index = rng.randrange(len(gates))
    if gates[index, -MAX_CONTROLS] < 0 or rng.random() < 0.5:
        return np.delete(gates, index, axis=0)
    negated = gates.copy()
    negated[index, CODE] ^= 1
    return negated
