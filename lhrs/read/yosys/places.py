"""Yosys's `src` attributes: spans such as `a.v:2.11-2.47`, joined by `|`."""

import functools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

RACE_MARK = "lhrs_race"
"""A further span on each cell that makes x of a bit that two blocks write at once."""
MODULE_MARK = "lhrs_module_"
"""With a number, a further span on each cell of a netlist's module that is not the top one."""
_COPIED_SPAN = re.compile(r"(?:\./)?(lhrs_\d+\.sv):(\d+)\.(\d+)-(\d+)\.(\d+)")


class Origin(NamedTuple):
    source: str
    """'file:line: ', or nothing."""
    module: str


class Places(Protocol):
    """Turns Yosys's places into the user's."""

    def origin(self, attribute: str) -> Origin: ...

    def for_user(self, message: str) -> str: ...


class MarkedPlaces(NamedTuple):
    """For a design that reaches Yosys with its hierarchy, and with the user's own places."""

    top: str
    modules: Sequence[str]
    """By the numbers in their marks."""

    def origin(self, attribute: str) -> Origin:
        mark = re.search(rf"{MODULE_MARK}(\d+)", attribute)
        return Origin(first_place(attribute), self.modules[int(mark[1])] if mark else self.top)

    def for_user(self, message: str) -> str:
        return message


def first_place(attribute: str) -> str:
    """'file:line: ', or nothing if the attribute names no line of the user's."""
    places = re.findall(r"([^|]+?:[1-9]\d*)\.\d+", attribute)
    return next((f"{place}: " for place in places if not place.startswith("scripts/")), "")


def source_text(folder: Path, span: str) -> str:
    """The Verilog in a span, if the folder holds our copy of its file."""
    if not (found := _COPIED_SPAN.fullmatch(span)) or not (path := folder / found[1]).is_file():
        return ""
    first_line, first_column, last_line, last_column = map(int, found.groups()[1:])
    lines = _lines(path)[first_line - 1 : last_line] or [b""]
    lines[-1] = lines[-1][: last_column - 1]
    return b"\n".join(lines)[first_column - 1 :].decode(errors="replace")


@functools.lru_cache(maxsize=8)
def _lines(path: Path) -> list[bytes]:
    return path.read_bytes().split(b"\n")
