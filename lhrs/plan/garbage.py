"""Which steps are run backwards, and when.

The steps were planned as if any value could be overwritten. Following each qubit to the end shows whether it becomes an
output. The steps on those qubits are the *trunk*, and run once. All others are the *side*: they leave garbage, or
change an input that must come back, and so are undone. Where the trunk would overwrite a value of the side, it takes
new qubits.

In a block cipher, the rounds are the trunk. The key schedule overwrites the key, and no output ends there, so it is the
side, and runs backwards once the last round has read it. A term that is too large for one step is a side of its own,
and is undone as soon as it has been added.

See Bennett, "Logical reversibility of computation", 1973 (https://doi.org/10.1147/rd.176.0525).
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from lhrs.plan.steps import Step


class NoPlanError(Exception):
    """The planner on words has no program for a design."""


@dataclass(eq=False)
class Side:
    """Steps of the side that depend on each other, and so are undone together."""

    steps: list[int] = field(default_factory=list)
    end: int = -1
    """The last step that needs them."""


def find_sides(
    steps: Sequence[Step], ending: Collection[int], overwritten: Collection[int], is_free: Callable[[Step], bool]
) -> list[Side]:
    """`ending` has the nets that may stay on their qubits as outputs, and `overwritten` the inputs that must not stay.

    `is_free` says whether a step has no Toffoli.
    """
    makers = {net: index for index, step in enumerate(steps) for net in step.results}
    takers = {net: index for index, step in enumerate(steps) for net in step.overwritten}
    forced: set[int] = set()
    while True:
        on_side = _leaving_garbage(steps, ending, takers, forced)
        _add_free_steps(steps, on_side, ending, overwritten, makers, is_free)
        if any(net not in ending and (net not in takers or takers[net] in on_side) for net in overwritten):
            raise NoPlanError
        sides = _grouped(steps, on_side, makers, takers)
        stale = [
            net
            for side in sides
            for index in side.steps
            for net in steps[index].kept
            if net in takers and takers[net] <= side.end and takers[net] not in on_side
            if net in overwritten or (net in makers and makers[net] not in on_side)
        ]
        if not stale:
            return sides
        # The side reads values that are gone when it runs backwards. So they, and all that led to them, must stay.
        if any(net in overwritten for net in stale):
            raise NoPlanError
        forced |= _ancestors(steps, makers, stale)


def _leaving_garbage(
    steps: Sequence[Step], ending: Collection[int], takers: dict[int, int], forced: set[int]
) -> set[int]:
    on_side = set(forced)
    for index in reversed(range(len(steps))):
        if any(net not in ending and (net not in takers or takers[net] in on_side) for net in steps[index].results):
            on_side.add(index)
    return on_side


def _add_free_steps(
    steps: Sequence[Step],
    on_side: set[int],
    ending: Collection[int],
    overwritten: Collection[int],
    makers: dict[int, int],
    is_free: Callable[[Step], bool],
) -> None:
    """Undoing an XOR costs nothing. So the trunk begins with its first costly step, which is cheaper out of place."""
    for index, step in enumerate(steps):
        if index in on_side or not step.overwritten or any(net in ending for net in step.results):
            continue
        reads = step.overwritten + step.kept
        if all(makers[net] in on_side if net in makers else net not in overwritten for net in reads) and is_free(step):
            on_side.add(index)


def _grouped(steps: Sequence[Step], on_side: set[int], makers: dict[int, int], takers: dict[int, int]) -> list[Side]:
    sides = {index: Side([index], index) for index in on_side}

    def join(first: Side, second: Side) -> None:
        if first is not second:
            larger, smaller = (first, second) if len(first.steps) >= len(second.steps) else (second, first)
            larger.steps += smaller.steps
            larger.end = max(first.end, second.end)
            sides.update(dict.fromkeys(smaller.steps, larger))

    borrowings = set()
    for index, step in enumerate(steps):
        reads = step.overwritten + step.kept
        for maker in {makers.get(net, -1) for net in reads} & on_side:
            sides[maker].end = max(sides[maker].end, index)
            if index in on_side:
                join(sides[maker], sides[index])
        if index in on_side:
            borrowings |= {(index, takers[net]) for net in step.kept if takers.get(net) in on_side}
    # A side that reads an input cannot be undone while another one has that input changed.
    while clashes := [
        (reader, taker)
        for reader, taker in borrowings
        if sides[reader] is not sides[taker]
        if sides[reader].end >= taker
    ]:
        for reader, taker in clashes:
            join(sides[reader], sides[taker])
    distinct = dict.fromkeys(sides[index] for index in sorted(on_side))
    return [Side(sorted(side.steps), side.end) for side in distinct]


def _ancestors(steps: Sequence[Step], makers: dict[int, int], nets: list[int]) -> set[int]:
    found = {makers[net] for net in nets}
    for index in reversed(range(len(steps))):
        if index in found:
            found.update(makers[net] for net in steps[index].overwritten + steps[index].kept if net in makers)
    return found
