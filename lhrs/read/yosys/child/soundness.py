"""A quick proof that a design of wide words has nothing for `check` to find. This runs inside the Yosys process.

Yosys's `check` looks at each bit, which takes minutes and gigabytes for thousands of 256-bit operators. This looks at
runs of bits instead. Where it sees any doubt, `check` runs after all, and words the error.
"""

import bisect
import graphlib
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from pyosys import libyosys

_CHUNK = re.compile(r"(\d+'\S*)|([\\$]\S+)(?: \[(\d+)(?::(\d+))?\])?")
"""In RTLIL, a constant, or a wire with perhaps a range of its bits."""


class _Run(NamedTuple):
    wire: str
    start: int
    stop: int
    owner: int
    """The number of the cell or assignment."""


def is_plainly_sound(module: Any) -> bool:
    """Whether each bit that is read has exactly one driver, none is a constant z, and no cell depends on itself."""
    driven: defaultdict[str, list[_Run]] = defaultdict(list)
    read: list[_Run] = []
    widths = {name.str(): wire.width for name, wire in module.wires_.items()}
    for owner, (signal, is_driven) in _connections(module):
        for constant, wire, high, low in _CHUNK.findall(libyosys.log_signal(signal, False)):
            if constant and (is_driven or "z" in constant):
                return False
            if wire:
                run = _Run(wire, int(low or high), int(high) + 1, owner) if high else _Run(wire, 0, widths[wire], owner)
                (driven[wire] if is_driven else read).append(run)
    for runs in driven.values():
        runs.sort()
        if any(first.stop > second.start for first, second in itertools.pairwise(runs)):
            return False
    needs: defaultdict[int, set[int]] = defaultdict(set)
    for run in read:
        drivers = _overlapping(driven[run.wire], run)
        if sum(min(each.stop, run.stop) - max(each.start, run.start) for each in drivers) < run.stop - run.start:
            return False
        needs[run.owner].update(each.owner for each in drivers)
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError:
        return False
    return True


def _connections(module: Any) -> Iterator[tuple[int, tuple[Any, bool]]]:
    """Each signal with the number of its owner, and whether the owner drives it."""
    owners = itertools.count()
    for wire in map(module.wire, module.ports):
        yield next(owners), (libyosys.SigSpec(wire), bool(wire.port_input))
    for owner, (target, source) in zip(owners, module.connections_, strict=False):
        yield from ((owner, (target, True)), (owner, (source, False)))
    for owner, cell in zip(owners, module.cells_.values(), strict=False):
        yield from ((owner, (signal, cell.output(port))) for port, signal in cell.connections_.items())


def _overlapping(runs: list[_Run], wanted: _Run) -> list[_Run]:
    first = bisect.bisect_right(runs, wanted.start, key=lambda run: run.stop)
    return runs[first : bisect.bisect_left(runs, wanted.stop, key=lambda run: run.start)]
