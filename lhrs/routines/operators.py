"""The routines of the operators that only `rewrite.reversible` makes: residues, controlled swaps and comparisons.

The operator's nets are the lines of its routine. If it overwrites some, they are its first operand.
"""

from collections.abc import Sequence

from lhrs.circuit.form import Form
from lhrs.graph.modular import ModularSum
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.operators import Net, Operator
from lhrs.routines.bits import is_constant, literal_of, wire_of
from lhrs.routines.builder import Builder
from lhrs.routines.modular import Accumulator
from lhrs.routines.program import Program


def operator_program(
    name: str, operator: Operator, num_inputs: int, num_overwritten: int, form: Form
) -> Program | None:
    """None if the operator is of another kind."""
    write = _WRITERS.get(operator.kind)
    if write is None:
        return None
    builder = Builder(num_inputs, form)
    result = write(builder, operator, list(range(num_overwritten)))
    ends = [*result[:num_overwritten], *range(num_overwritten, num_inputs), *result[num_overwritten:]]
    return builder.program(f"{name}_{operator.kind}", ends)


def _literals(nets: Sequence[Net]) -> list[int]:
    return [literal_of(net) if isinstance(net, int) else TRUE if net == "1" else FALSE for net in nets]


def _residue(builder: Builder, operator: Operator, overwritten: list[int]) -> list[int]:
    total = ModularSum.of(operator)
    accumulator = Accumulator(builder, total.modulus, list(map(int, total.selects)), overwritten)
    terms = list(total.terms)
    if overwritten and (total.doubles_and_adds(0) or total.subtracts_and_halves(0)):
        accumulator.double_and_add(_literals(terms[1].word), terms[1], backward=not total.doubles_and_adds(0))
        return accumulator.lines
    lacking = accumulator.scale(terms.pop(0).factors) if overwritten else 0
    for term in terms:
        accumulator.add_term(_literals(term.word), term)
    accumulator.add_constant([(each + lacking) % total.modulus for each in total.constants])
    return accumulator.lines


def _swap(builder: Builder, operator: Operator, overwritten: list[int]) -> list[int]:
    lines = overwritten or builder.copied(_literals(operator.inputs["A"]))
    half = len(lines) // 2
    builder.swap(int(operator.inputs["S"][0]), lines[:half], lines[half:])
    return lines


def _less(builder: Builder, operator: Operator, _overwritten: list[int]) -> list[int]:
    """The carries run over the lines of one operand. A bit that is constant, or is read twice, gets a line first."""
    first, second, (enable,) = (_literals(operator.inputs[port]) for port in "ABS")
    is_turned = sum(map(is_constant, first)) > sum(map(is_constant, second))
    held, other = (second, first) if is_turned else (first, second)
    (flag,) = builder.fresh(1)
    start = len(builder.statements)
    taken = {*other, enable}
    lines = []
    for bit in held:
        lines += builder.copied([bit]) if is_constant(bit) or bit in taken else [wire_of(bit)]
        taken.add(bit)
    copying = builder.statements[start:]
    builder.flip_if_less(flag, lines, other, enable, or_equal=is_turned)
    builder.undo(copying)
    builder.xor([flag], [enable if is_turned else FALSE])
    return [flag]


_WRITERS = {"residue": _residue, "swap": _swap, "less": _less}
