"""Search for cheap single-target gates of up to four controls, and write lhrs/strategies/lut/database.json.

A candidate computes up to two helper values, flips the target, uncomputes them, and may add one more Toffoli.
Simulation tells what it needs and whether it is exact. For each spectral class we keep the candidates that no other
beats on T gates (with and without those that uncompute an AND), spare qubits, exactness and freedom of the target.
"""

import json
from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import Any

import numpy as np

from lhrs.circuit.gates import DEFINITIONS, Kind, gate, gate_array
from lhrs.logic.affine import MAX_INPUTS, class_table
from lhrs.logic.simulate import all_assignments
from lhrs.strategies.lut.database import DATABASE_FILE
from lhrs.verify.simulate import run

Gate = tuple[Any, ...]
"""A kind, a target wire, and control literals."""

_TWO_CONTROLS = (Kind.AND, Kind.RCCX, Kind.CCX)
_FOUR_CONTROLS = (Kind.RMUX, Kind.CCX_PAIR, Kind.RC4X, Kind.RAND_NAND)


def _helpers(place: int, controls: tuple[int, ...], kind: Kind, others: list[int]) -> Iterator[list[Gate]]:
    """Put a product onto a wire, perhaps with one more wire added."""
    first = (kind, place, *(2 * wire for wire in controls))
    yield [first]
    yield from ([first, (Kind.CX, place, 2 * wire)] for wire in others if wire != place)


def _first_helpers(n: int) -> Iterator[tuple[list[Gate], int]]:
    """With the wire that each writes: a spare one, or a control. By symmetry they read the first controls."""
    for size, kind in ((2, Kind.AND), (2, Kind.RCCX), (3, Kind.RC3X)):
        for place in [n + 1, *range(size, n)] if size <= n else []:
            yield from ((gates, place) for gates in _helpers(place, tuple(range(size)), kind, list(range(n))))


def _flips(n: int, wires: list[int]) -> Iterator[list[Gate]]:
    """One gate on the target, or a pair of half Toffolis around a toggle of a control or a spare wire."""
    for kind, (a, b) in product(_TWO_CONTROLS, combinations(wires, 2)):
        yield [(kind, n, 2 * a, 2 * b)]
    for controls in combinations(wires, 3):
        yield [(Kind.RC3X, n, *(2 * wire for wire in controls))]
    if len(wires) == 4:
        yield from ([(kind, n, *(2 * wire for wire in wires))] for kind in _FOUR_CONTROLS)
        yield [(Kind.RNOR, n, *(2 * wire for wire in wires)), (Kind.X, n)]


def _toggles(n: int, wires: list[int], places: list[int]) -> Iterator[list[Gate]]:
    for place, (size, kind) in product(places, ((2, Kind.RCCX), (3, Kind.RC3X))):
        others = [wire for wire in wires if wire != place]
        for guard, *controls in permutations(others, size + 1):
            for toggle in _helpers(place, tuple(controls), kind, controls) if controls == sorted(controls) else ():
                half = (n, 2 * guard, 2 * place)
                yield [(Kind.HALF, *half), *toggle, (Kind.HALF_INVERSE, *half), *_inverse(toggle)]


def _inverse(gates: list[Gate]) -> list[Gate]:
    return [(DEFINITIONS[kind].inverse, *operands) for kind, *operands in reversed(gates)]


def _candidates(n: int) -> Iterator[list[Gate]]:
    controls = list(range(n))
    tails = [[], *([(kind, n, 2 * a, 2 * b)] for kind in _TWO_CONTROLS[1:] for a, b in combinations(controls, 2))]
    yield []
    for core, tail in product([*_flips(n, controls), *_toggles(n, controls, [*controls, n + 1])], tails):
        yield core + tail
    for helper, place in _first_helpers(n):
        wires = sorted({*controls, place})
        for core in [*_flips(n, wires), *_toggles(n, wires, controls), [(Kind.CX, n, 2 * place)]]:
            yield from (
                helper + core + _inverse(helper) + tail for tail in tails[: len(tails) if len(core) == 1 else 1]
            )
        for pair in combinations(wires, 2) if helper[0][0] == Kind.AND and place > n else ():
            for second in _helpers(n + 2, pair, Kind.AND, wires):
                for core in _flips(n, [*wires, n + 2]):
                    yield helper + second + core + _inverse(helper + second)
        # Two ANDs summed on the target, each of which a measurement can undo.
        for a, b in combinations(controls, 2) if place > n else ():
            yield [(Kind.AND, n, 2 * a, 2 * b), *helper, (Kind.CX, n, 2 * place), *_inverse(helper)]


def _truth_table(gates: list[Gate], n: int) -> int:
    """Of the Toffoli view, with the target and the spare wires at 0."""
    ones = (1 << (1 << n)) - 1
    values = [sum(1 << x for x in range(1 << n) if x >> wire & 1) for wire in range(n)] + [0, 0, 0]
    for kind, target, *literals in gates:
        for operands in DEFINITIONS[kind].products:
            term = ones
            for operand in operands:
                term &= values[literals[operand - 1] >> 1]
            values[target] ^= term
    return values[n]


def _variants(gates: list[Gate], n: int, table: int) -> Iterator[dict[str, Any]]:
    """Each way in which simulation shows that the gates are a single-target gate."""
    spares = max([n, *(target for _, target, *_ in gates)]) - n
    rows = gate_array([gate(*row) for row in gates])
    initial = all_assignments(n + 1 + spares)
    state = run([rows], len(initial), initial)

    def numbers(planes: Any) -> Any:
        bits = np.unpackbits(planes.view(np.uint8), axis=1, bitorder="little")[:, : 1 << len(initial)]
        return (bits.T @ (1 << np.arange(len(bits)))).reshape(1 << spares, 2, 1 << n)

    wrong = numbers(state.bits ^ initial) != (table >> np.arange(1 << n) & 1) << n
    wrong |= numbers(state.halfway) + numbers(state.lost) > 0
    phases = numbers(state.phase)
    for borrows, zero_target in product([False, True][: 1 + (spares == 1)], (False, True)):
        allowed = (slice(2 if borrows else 1), slice(1 if zero_target else 2))
        # AND and UNAND are reserved for targets known to be 0, where a measurement can stand in for UNAND.
        clean_wires = [n] * zero_target + [n + 1, n + 2] * (not borrows)
        if any(kind == Kind.AND and target not in clean_wires for kind, target, *_ in gates):
            continue
        if not wrong[allowed].any() and (phases[allowed] == phases[allowed][:1]).all():
            exact = not phases[allowed].any()
            yield {"clean": spares - borrows, "borrows": borrows, "exact": exact, "zero_target": zero_target}


def _t_counts(gates: list[Gate]) -> tuple[int, int, int]:
    """T gates when unitary; and when a measurement undoes each AND, forwards and backwards."""
    costs = [(DEFINITIONS[kind].t_count, kind) for kind, *_ in gates]
    total, forwards, backwards = (sum(t for t, kind in costs if kind != free) for free in (None, Kind.UNAND, Kind.AND))
    return total, forwards, backwards


def _demands(entry: dict[str, Any]) -> tuple[int, ...]:
    spares = entry["clean"] + entry["borrows"]
    return *_t_counts(entry["gates"]), entry["clean"], spares, not entry["exact"], entry["zero_target"]


def _no_worse(first: tuple[int, ...], second: tuple[int, ...]) -> bool:
    return all(a <= b for a, b in zip(first, second, strict=True))


def search(n: int) -> list[dict[str, Any]]:
    classes = class_table(n, spectral=True)
    fronts: dict[int, dict[tuple[int, ...], dict[str, Any]]] = {}
    for gates in sorted(_candidates(n), key=len):
        table = _truth_table(gates, n)
        front = fronts.setdefault(int(classes[table]), {})
        spares = max([n, *(target for _, target, *_ in gates)]) - n
        at_best = (*_t_counts(gates), spares if spares > 1 else 0, spares, False, False)
        if any(_no_worse(demands, at_best) for demands in front):
            continue
        for variant in _variants(gates, n, table):
            entry = {"controls": n, "table": f"{table:x}", **variant, "gates": gates}
            demands = _demands(entry)
            if not any(_no_worse(other, demands) for other in front):
                for beaten in [other for other in front if _no_worse(demands, other)]:
                    del front[beaten]
                front[demands] = entry
    return [front[demands] for _, front in sorted(fronts.items()) for demands in sorted(front)]


def database_text() -> str:
    entries = [entry for n in range(MAX_INPUTS + 1) for entry in search(n)]
    named = [{**entry, "gates": [[kind.name, *operands] for kind, *operands in entry["gates"]]} for entry in entries]
    return "[\n" + ",\n".join(map(json.dumps, named)) + "\n]\n"


if __name__ == "__main__":
    DATABASE_FILE.write_text(database_text(), encoding="utf-8")
