"""Q# for routines. Each is an internal operation, whose gates and calls are statements or the rows of a table.

A routine takes the qubits of its caller, and the ranges of those that are its own wires. It lets the resource estimator
reuse the counts of its first call, so every further call costs the estimator the same short time.
"""

import functools
import hashlib
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from lhrs.circuit.naming import Naming
from lhrs.export.atomic import Content
from lhrs.export.names import quoted
from lhrs.export.qsharp_control import with_controlled_signs
from lhrs.export.qsharp_gates import INDENT, START, Gates, indented, returns
from lhrs.export.qsharp_routines import Routine
from lhrs.export.qsharp_table import CALL, GateCall, Table
from lhrs.export.steps import num_operands
from lhrs.export.text import OnGates, gate_text, lines


class _Names(NamedTuple):
    """Those of the operations and functions that one routine may have."""

    run: str
    signs: str
    """The same gates, with a control on each Z and CZ."""
    gates: str
    wirings: str


class Operations:
    """Writes the routines of one file. The first of them is the root, which is the whole circuit."""

    def __init__(self, routines: Sequence[Routine], gates: Gates, taken: Collection[str], max_statements: int) -> None:
        """`taken` has the names of the file's other operations."""
        self._root, *self._called = routines
        self._gates = gates
        self._names = _names(routines, gates.design, taken)
        self._tables = {routine: _table(routine, max_statements) for routine in routines}
        self._numbers = {routine: number for number, routine in enumerate(routines)}

    @property
    def needs_run(self) -> bool:
        """Whether the root is an operation on one array. If not, it is `statements` on the ports."""
        return bool(self._root.calls or self._tables[self._root])

    def statements(self, qubits: Sequence[str], depth: int, on_gates: OnGates) -> Content:
        yield lines(indented(self._gates.declarations, depth))
        yield from self._statements(self._root, qubits, depth, on_gates, signs=False)

    def plain(self, on_gates: OnGates) -> Content:
        """The root's operation, those that it calls, and their tables."""
        measured = self._gates.form.measured
        # The design's operation has a controlled form of its own, so those of routines would never run.
        result = "Unit" if measured else "Unit is Adj"
        if self.needs_run:
            root_result = result if self._called else returns(measured)
            yield lines(["", f"internal operation {self._names[self._root].run}(qubits : Qubit[]) : {root_result} {{"])
            yield from self._body(self._root, 1, on_gates, signs=False)
            yield lines(["}"])
            yield from self._data(self._root, on_gates)
        for routine in self._called:
            yield from self._operation(routine, result, on_gates, signs=False)
            yield from self._data(routine, on_gates)
        if self._called:
            yield lines(_helpers(self._gates.design))

    def with_controlled_signs(self) -> Content:
        """A second operation for the root and for each routine that has signs. They share the tables of the first."""
        name = self._names[self._root].signs
        yield lines(["", f"internal operation {name}(control : Qubit, qubits : Qubit[]) : Unit is Adj {{"])
        yield from self._body(self._root, 1, _unreported, signs=True)
        yield lines(["}"])
        for routine in self._called:
            if routine.has_signs:
                yield from self._operation(routine, "Unit is Adj", _unreported, signs=True)

    def _operation(self, routine: Routine, result: str, on_gates: OnGates, *, signs: bool) -> Content:
        design = self._gates.design
        key = f"{self._digest}_Signs" if signs else self._digest
        name = self._names[routine].signs if signs else self._names[routine].run
        control = "control : Qubit, " if signs else ""
        direction = " backwards" if routine.backward else ""
        yield lines(
            [
                "",
                f"// Runs {quoted(routine.name)}{direction}.",
                f"internal operation {name}({control}outer : Qubit[], wiring : Range[]) : {result} {{",
                f'    if Std.ResourceEstimation.BeginEstimateCaching("{key}", {self._numbers[routine]}) {{',
                f"        let qubits = {design}_Wires(outer, wiring);",
                f"        within {{ {design}_Caching(); }} apply {{",
            ]
        )
        yield from self._body(routine, 3, on_gates, signs=signs)
        yield lines(["        }", "    }", "}"])

    @functools.cached_property
    def _digest(self) -> str:
        """The estimator has one cache for all files of a program. Two files get the same key only at the same costs."""
        digest = hashlib.sha256(repr(self._gates).encode())
        for routine in self._numbers:
            calls = Counter(self._numbers[call.callee] for call in routine.calls)
            digest.update(repr((sorted(routine.code_counts.items()), sorted(calls.items()))).encode())
        return digest.hexdigest()[:16]

    def _body(self, routine: Routine, depth: int, on_gates: OnGates, *, signs: bool) -> Content:
        """It acts on the array `qubits`."""
        if not signs:
            yield lines(indented(self._gates.declarations, depth))
        if table := self._tables[routine]:
            names = self._names[routine]
            calls = [f"{self._opening(callee, signs=signs)}, wirings[wiring]);" for callee in routine.callees]
            wirings = [f"let wirings = {names.wirings}();"] if calls else []
            yield lines(indented([*wirings, *table.walk(names.gates, self._gate_call(signs=signs), calls)], depth))
        else:
            qubits = [f"qubits[{wire}]" for wire in range(routine.num_wires)]
            yield from self._statements(routine, qubits, depth, on_gates, signs=signs)

    def _statements(
        self, routine: Routine, qubits: Sequence[str], depth: int, on_gates: OnGates, *, signs: bool
    ) -> Content:
        gate_call = self._gate_call(signs=signs)

        def template(code: int) -> str:
            if code == CALL:
                return depth * INDENT + "{0}, {1});\n"
            return depth * INDENT + gate_call(code, [f"{{{operand}}}" for operand in range(num_operands(code))]) + "\n"

        openings = [self._opening(callee, signs=signs) for callee in routine.callees]
        return gate_text(routine.rows(), template, [*qubits, *openings, *routine.wirings], on_gates)

    def _gate_call(self, *, signs: bool) -> GateCall:
        return functools.partial(with_controlled_signs, self._gates) if signs else self._gates.call

    def _opening(self, callee: Routine, *, signs: bool) -> str:
        """A call, up to its wiring."""
        names = self._names[callee]
        return f"{names.signs}(control, qubits" if signs and callee.has_signs else f"{names.run}(qubits"

    def _data(self, routine: Routine, on_gates: OnGates) -> Content:
        """The functions that give the routine's table, if it has one."""
        table = self._tables[routine]
        if table is None:
            return
        names = self._names[routine]
        sizes = (routine.num_wires, len(routine.callees), len(routine.wirings))
        numbers = [f"{number:0{table.operand_digits}x}" for size in sizes for number in range(size)]
        yield lines(["", f"internal function {names.gates}() : Int[] {{", "    ["])
        yield from gate_text(routine.rows(), table.template, numbers, on_gates)
        yield lines(["    ]", "}"])
        if routine.wirings:
            yield lines(["", f"internal function {names.wirings}() : Range[][] {{", "    ["])
            yield from (lines([f"{wiring},"]) for wiring in routine.wirings)
            yield lines(["    ]", "}"])


def _unreported(_gates: int) -> None:
    """The progress counts each routine once, and so leaves out its second operation."""


def _table(routine: Routine, max_statements: int) -> Table | None:
    codes = sorted([*routine.code_counts, CALL] if routine.calls else routine.code_counts)
    if not codes or routine.num_rows <= max_statements:
        return None
    return Table.of(codes, max(routine.num_wires, len(routine.callees), len(routine.wirings)))


def _names(routines: Sequence[Routine], design: str, taken: Collection[str]) -> dict[Routine, _Names]:
    """All start with the design's name, so that they hide nothing of another file that the user has loaded."""
    root, *called = routines
    names = {root: _Names(f"{design}_Run", f"{design}_Signs", f"{design}_Gates", f"{design}_Wirings")}
    in_use = [*taken, *names[root], f"{design}_Wires", f"{design}_Caching"]

    def claim(wishes: list[str]) -> list[str]:
        granted = Naming(START).identifiers([*in_use, *wishes])[len(in_use) :]
        in_use.extend(granted)
        return granted

    runs = claim([f"{design}_{each.name}_Backward" if each.backward else f"{design}_{each.name}" for each in called])
    others = [claim([f"{run}_{suffix}" for run in runs]) for suffix in ("Signs", "Gates", "Wirings")]
    return names | dict(zip(called, map(_Names, runs, *others), strict=True))


def _helpers(design: str) -> list[str]:
    return [
        "",
        f"internal function {design}_Wires(outer : Qubit[], wiring : Range[]) : Qubit[] {{",
        "    mutable wires = [];",
        "    for range in wiring { set wires += outer[range]; }",
        "    wires",
        "}",
        "",
        "// As a `within` block, this ends the caching after a routine's gates, also where Adjoint reverses them.",
        f"internal operation {design}_Caching() : Unit is Adj {{",
        "    body ... {}",
        "    adjoint ... { Std.ResourceEstimation.EndEstimateCaching(); }",
        "}",
    ]
