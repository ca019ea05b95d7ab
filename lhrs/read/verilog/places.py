"""Where in the user's Verilog a cell came from. Both readers flatten, so its module is found from its place."""

import bisect
import re
from typing import NamedTuple

from lhrs.read.verilog.modules import module_spans
from lhrs.read.verilog.sources import Sources
from lhrs.read.yosys.places import Origin, first_place

_START = re.compile(r"(lhrs_\d+\.sv):([1-9]\d*)\.(\d+)")


class _Body(NamedTuple):
    start: tuple[int, int]
    """A line and a column, both from 1."""
    last_line: int
    module: str


class VerilogPlaces:
    """What lies in no module's text, such as a function of a package, counts as the top module's."""

    def __init__(self, sources: Sources, top: str) -> None:
        self._sources = sources
        self._top = top
        self._bodies: dict[str, list[_Body]] = {}

    def origin(self, attribute: str) -> Origin:
        return Origin(self.for_user(first_place(attribute)), self._module(attribute))

    def for_user(self, message: str) -> str:
        return self._sources.with_user_paths(message)

    def _module(self, attribute: str) -> str:
        if not (start := _START.search(attribute)):
            return self._top
        copy, line, column = start[1], int(start[2]), int(start[3])
        if copy not in self._bodies:
            self._bodies[copy] = _bodies(self._sources.code_of(copy))
        bodies = self._bodies[copy]
        count = bisect.bisect(bodies, (line, column), key=lambda body: body.start)
        return bodies[count - 1].module if count and line <= bodies[count - 1].last_line else self._top


def _bodies(code: str) -> list[_Body]:
    line_starts = [0, *(found.end() for found in re.finditer("\n", code))]
    bodies = []
    for module, start, end in module_spans(code):
        line = bisect.bisect(line_starts, start)
        bodies.append(_Body((line, start - line_starts[line - 1] + 1), bisect.bisect(line_starts, end - 1), module))
    return bodies
