"""A fault in the steps that drop gates after the circuit is built fails the check."""

import numpy as np
import pytest

from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.circuit import spelling
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.gates import CODE, HEAD_SHIFT, TAIL_SHIFT, Kind, gate, gate_array
from lhrs.verify.check import CheckError
from lhrs.verify.written import written_gates
from tests.networks import as_design, multiplier


def without_first_gate(batches):
    yield next(batches)[1:]
    yield from batches


def compiled(**options):
    return compile_design(as_design(multiplier(3)), parse_options({"strategy": "pebble", **options}), silent)


@pytest.mark.parametrize("step", ["cancelled", "trimmed", "with_negations"])
@pytest.mark.parametrize("gates", ["clifford+t", "toffoli"])
def test_a_gate_that_a_late_step_loses_is_caught(monkeypatch, step, gates):
    honest = getattr(spelling, step)
    monkeypatch.setattr(spelling, step, lambda *arguments: without_first_gate(honest(*arguments)))
    with pytest.raises(CheckError):
        compiled(gates=gates)


def test_a_gate_that_only_the_toffoli_level_loses_is_caught(monkeypatch):
    honest = spelling.lowered
    monkeypatch.setattr(spelling, "lowered", lambda *arguments: honest(*arguments)[1:])
    with pytest.raises(CheckError):
        compiled(gates="clifford+t")


def trimmed_gate(row, head=0, tail=0):
    return [row[CODE] | head << HEAD_SHIFT | tail << TAIL_SHIFT, *row[1:]]


# The first ends with `cx b t; tdg t; h t`, and the second starts with `h t; t t; cx b t`.
FIRST, SECOND = gate(Kind.RCCX, 3, 0, 2), gate(Kind.RCCX, 3, 4, 2)


def is_accepted(monkeypatch, rows):
    monkeypatch.setattr(Circuit, "written", lambda *_, **__: iter([gate_array(rows)]))
    try:
        (gates,) = written_gates(Circuit.of(as_design(multiplier(1)), Form(), 5, []))
    except CheckError:
        return False
    assert np.all(gates[:, CODE] < 1 << HEAD_SHIFT)
    return True


@pytest.mark.parametrize("between", [[], [gate(Kind.CX, 4, 0)]])
def test_ends_that_are_inverses_may_be_left_out(monkeypatch, between):
    assert is_accepted(monkeypatch, [trimmed_gate(FIRST, tail=3), *between, trimmed_gate(SECOND, head=3)])


WRONG = {
    "an end alone": [trimmed_gate(FIRST, tail=1)],
    "a start alone": [FIRST, trimmed_gate(SECOND, head=1)],
    "an end before a whole gate": [trimmed_gate(FIRST, tail=1), SECOND],
    "unequal lengths": [trimmed_gate(FIRST, tail=2), trimmed_gate(SECOND, head=1)],
    "no inverses": [trimmed_gate(gate(Kind.AND, 3, 0, 2), tail=1), trimmed_gate(SECOND, head=1)],
    "other qubits": [trimmed_gate(FIRST, tail=5), trimmed_gate(SECOND, head=5)],
    "a negated control": [trimmed_gate(FIRST, tail=3), trimmed_gate(gate(Kind.RCCX, 3, 4, 3), head=3)],
    "a gate on the target": [trimmed_gate(FIRST, tail=1), gate(Kind.CX, 4, 6), trimmed_gate(SECOND, head=1)],
    "a gate on a control": [trimmed_gate(FIRST, tail=3), gate(Kind.X, 1), trimmed_gate(SECOND, head=3)],
}


@pytest.mark.parametrize("rows", WRONG.values(), ids=WRONG)
def test_other_ends_may_not(monkeypatch, rows):
    assert not is_accepted(monkeypatch, rows)
