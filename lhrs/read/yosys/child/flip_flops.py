"""Every kind of flip-flop as in Verilog: a value that is taken on some edges. This runs inside the Yosys process."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from lhrs._errors import LhrsError
from lhrs.read.yosys.child.bits import ONE, UNDEFINED, ZERO, Bit, chosen, gate, parameter, port_bits
from lhrs.read.yosys.child.edges import Edge
from lhrs.read.yosys.child.selection import plain_name

_GATE = re.compile(r"\$_(DFF|ALDFF|DFFSR)_([NP]+)([01]?)_")
_CONSTANTS = {"0": ZERO, "1": ONE}


class FlipFlop(NamedTuple):
    place: str
    name: str
    state: list[Bit]
    following: list[Bit]
    clocks: tuple[Edge, ...]
    """One of these is the clock. Verilog does not say which."""
    triggers: tuple[Edge, ...] = ()
    """The edges of asynchronous sets, resets and loads."""


def flip_flops(module: Any, cell: Any, place: str, name: str) -> Iterator[FlipFlop]:
    """The cell has no enable and no synchronous reset. One with a set and a reset gives a flip-flop for each bit."""
    kind = plain_name(cell.type)
    state = port_bits(cell, "Q")
    following = port_bits(cell, "D")
    pins = _pins(cell, kind, place)
    clock = Edge(pins["CLK"][0][0], pins["CLK"][1])
    if "SET" in pins:
        for position, own in enumerate(state):
            sets, clears = (_active(module, pins[pin][0][position], pins[pin][1]) for pin in ("SET", "CLR"))
            value = chosen(module, clears, [ZERO], chosen(module, sets, [ONE], [following[position]]))
            # The cell follows levels, so it is also set when a reset ends during a set.
            only_sets = gate(module, "And", sets, gate(module, "Not", clears))
            yield FlipFlop(place, name, [own], value, (clock,), (Edge(clears, True), Edge(only_sets, True)))
    elif pin := pins.get("ARST") or pins.get("ALOAD"):
        [signal], is_high = pin
        if "ALOAD" in pins:
            loaded = port_bits(cell, "AD")
        else:
            digits = parameter(cell, "ARST_VALUE").as_string() if kind == "$adff" else kind[-2]
            loaded = [_CONSTANTS.get(digit, UNDEFINED) for digit in reversed(digits.rjust(len(state), "0"))]
        value = chosen(module, signal, loaded, following) if is_high else chosen(module, signal, following, loaded)
        yield FlipFlop(place, name, state, value, (clock,), (Edge(signal, is_high),))
    else:
        yield FlipFlop(place, name, state, following, (clock,))


def _pins(cell: Any, kind: str, place: str) -> dict[str, tuple[list[Bit], bool]]:
    """The bits of each control, and whether it is active high. A gate's controls get the names of the word's."""
    words = {"$dff": [], "$adff": ["ARST"], "$aldff": ["ALOAD"], "$dffsr": ["SET", "CLR"]}
    if kind in words:
        return {
            pin: (port_bits(cell, pin), parameter(cell, f"{pin}_POLARITY").as_bool()) for pin in ["CLK", *words[kind]]
        }
    if not (found := _GATE.fullmatch(kind)):
        raise LhrsError(f"{place}{kind} cannot be lowered to gates")
    controls = {"DFF": {"ARST": "R"}, "ALDFF": {"ALOAD": "L"}, "DFFSR": {"SET": "S", "CLR": "R"}}[found[1]]
    ports = {"CLK": "C", **controls}.items()
    return {pin: (port_bits(cell, port), level == "P") for (pin, port), level in zip(ports, found[2], strict=False)}


def _active(module: Any, signal: Bit, is_high: bool) -> Bit:
    return signal if is_high else gate(module, "Not", signal)
