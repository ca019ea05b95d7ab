"""All that is known of a design's statements. It is found once for each design, before anything is planned."""

import weakref
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Words
from lhrs.graph.evaluate import evaluate
from lhrs.graph.facts import Fact, facts_of
from lhrs.graph.residues import Residues
from lhrs.logic.network import Design, Port, port_bits
from lhrs.logic.operators import Assertion, Assertions, Net
from lhrs.logic.simulate import all_assignments
from lhrs.verify.assertions.claims import Broken, open_claims
from lhrs.verify.assertions.promises import candidates, cone_of, no_input_error, packed, unpacked
from lhrs.words.gates import number

_MOST_BITS_TO_TRY_ALL = 16
_MOST_ROWS_TO_TRY_ALL = 1 << 24
"""Operators times samples."""


class Findings(NamedTuple):
    facts: list[Fact]
    promises: list[Fact]
    residues: Residues
    open_claims: list[Fact]
    """They hold on all the samples, but are not proved."""
    samples: Words
    """A row for each input. Each sample keeps the promises."""
    values: Words
    """A row for each output, on those samples."""

    @property
    def witness(self) -> list[int]:
        """The bits of one input that keeps the promises."""
        return [int(word) & 1 for word in self.samples[:, 0]]


_FINDINGS: "weakref.WeakKeyDictionary[Assertions, Findings]" = weakref.WeakKeyDictionary()


def findings_of(design: Design) -> Findings | None:
    """None if it has no statements. Raises `LhrsError` if one is false, or no input keeps the promises."""
    assertions = design.assertions
    if assertions and assertions not in _FINDINGS:
        size = len(assertions.netlist.inputs)
        # A control comes after the inputs that the statements know.
        ports = tuple(
            port
            for port, bits in zip(design.inputs, port_bits(design.inputs).values(), strict=True)
            if bits.stop <= size
        )
        _FINDINGS[assertions] = _examined(assertions, ports)
    return _FINDINGS[assertions] if assertions else None


def unproved_facts(design: Design, assumed: Container[Net] | None) -> list[Fact]:
    """`assumed` has the nets of the facts that a circuit relies on. None stands for a circuit that may rely on all."""
    findings = findings_of(design)
    return [fact for fact in findings.open_claims if assumed is None or fact.net in assumed] if findings else []


def unproved_lines(design: Design, assumed: Container[Net] | None = None) -> list[str]:
    items = design.assertions.items if design.assertions else ()
    return sorted({items[fact.assertion].source for fact in unproved_facts(design, assumed)})


def within_promises(design: Design, rows: Words) -> Words:
    """The same samples, with the inputs of each that breaks a promise replaced by ones that keep them."""
    findings = findings_of(design)
    if not design.assertions or not findings or not findings.promises:
        return rows
    size = len(findings.samples)
    cone = cone_of(design.assertions, [fact.net for fact in findings.promises])
    wanted = -np.array([[fact.value] for fact in findings.promises], dtype=np.uint64)
    is_broken = np.bitwise_or.reduce(evaluate(cone, rows[:size]) ^ wanted, axis=0)
    spare = findings.samples[:, np.arange(rows.shape[1]) % findings.samples.shape[1]]
    return np.concatenate([rows[:size] & ~is_broken | spare & is_broken, rows[size:]])


def _examined(assertions: Assertions, ports: tuple[Port, ...]) -> Findings:
    facts = facts_of(assertions)
    promises = [fact for fact in facts if assertions.items[fact.assertion].is_promise]
    size = len(assertions.netlist.inputs)
    tries_all = size <= _MOST_BITS_TO_TRY_ALL and len(assertions.netlist.operators) << size <= _MOST_ROWS_TO_TRY_ALL
    samples = all_assignments(size) if tries_all else candidates(assertions, ports, promises)
    residues = Residues(assertions.netlist, facts)
    claims = [fact for fact in facts if not assertions.items[fact.assertion].is_promise]
    unproved = claims if tries_all else open_claims(assertions, facts, residues)
    if isinstance(unproved, Broken):
        _kept(assertions, ports, -np.array(unproved.inputs, dtype=np.uint64)[:, None], promises, unproved.facts)
        raise LhrsError("the solver and the simulation disagree on a statement; this is a bug in lhrs")
    kept = _kept(assertions, ports, samples, promises, unproved)
    if kept is None:
        raise no_input_error(assertions, promises, "keeps" if tries_all else "was found that keeps")
    return Findings(facts, promises, residues, [] if tries_all else unproved, *kept)


def _kept(
    assertions: Assertions, ports: tuple[Port, ...], samples: Words, promises: list[Fact], claims: list[Fact]
) -> tuple[Words, Words] | None:
    """The samples that keep the promises, repeated to fill the rows, and the outputs on them."""
    bits = unpacked(samples)
    facts = promises + claims
    nets = [*(fact.net for fact in facts), *assertions.netlist.outputs[: -len(assertions.items)]]
    values, outputs = np.split(unpacked(evaluate(cone_of(assertions, nets), samples)), [len(facts)])
    holds = values == np.array([fact.value for fact in facts], dtype=np.uint8)[:, None]
    kept = np.flatnonzero(holds[: len(promises)].all(axis=0))
    if not len(kept):
        return None
    for index, sample in np.argwhere(~holds[:, kept])[:1].tolist():
        raise _false(assertions.items[facts[index].assertion], ports, bits[:, kept[sample]].tolist())
    columns = np.resize(kept, bits.shape[1])
    return packed(bits[:, columns]), packed(outputs[:, columns])


def _false(statement: Assertion, ports: tuple[Port, ...], bits: list[int]) -> LhrsError:
    values = (f"{name}={number(bits[span.start : span.stop]):#x}" for name, span in port_bits(ports).items())
    what = "assertion is false" if statement.keyword == "assert" else "precondition is not met"
    return LhrsError(f"{statement.source}: this {what} for {', '.join(values) or 'any input'}")
