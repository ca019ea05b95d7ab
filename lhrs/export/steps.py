"""The statements that spell out a gate, in either gate set."""

from typing import NamedTuple

from lhrs.circuit.form import Form
from lhrs.circuit.gates import DEFINITIONS, Kind, expand, kind_of

_TOFFOLIS = (Kind.CCX, Kind.AND, Kind.UNAND)


class Step(NamedTuple):
    name: str
    """That of an `Op` in lower case, or ccx."""
    operands: tuple[int, ...]
    """Controls first. 0 is the gate's target, and 1, 2... are its controls."""


def steps(code: int, form: Form) -> tuple[Step, ...]:
    kind = kind_of(code)
    if form.gates == "toffoli" and kind in _TOFFOLIS and not (form.measured and kind == Kind.UNAND):
        return one_step(code, "ccx")
    return tuple(
        Step(op.name.lower(), tuple(operand for operand in operands if operand >= 0))
        for op, *operands in expand(code, form.measured)
    )


def one_step(code: int, name: str) -> tuple[Step, ...]:
    """A gate of two controls as one statement, between those that negate them."""
    flips = [Step("x", (control,)) for control in negated(code)]
    return (*flips, Step(name, (1, 2, 0)), *flips)


def num_operands(code: int) -> int:
    return 1 + DEFINITIONS[kind_of(code)].controls


def negated(code: int) -> list[int]:
    return [control for control in range(1, num_operands(code)) if code >> (control - 1) & 1]
