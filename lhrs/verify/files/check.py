"""From a circuit file and a design to a verdict."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from lhrs._errors import DesignWarning, OptionError
from lhrs._jit import Int32s
from lhrs._progress import Progress, silent
from lhrs.circuit.circuit import Calls, Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.gates import Kind, gate, gate_array
from lhrs.circuit.layout import Layout, check_form
from lhrs.circuit.naming import OPENQASM_3
from lhrs.logic.control import CONTROL, controlled
from lhrs.logic.network import Design, Port
from lhrs.verify.check import CheckError, Verdict
from lhrs.verify.files import kickmix, statements
from lhrs.verify.files.general import MAX_STATEMENTS, check_general, samples
from lhrs.verify.files.kickmix import Kickmix, read_kickmix
from lhrs.verify.files.kickmix_lift import lift_kickmix
from lhrs.verify.files.kickmix_shots import check_shots
from lhrs.verify.files.lift import lift
from lhrs.verify.files.openqasm import Program, read_openqasm
from lhrs.verify.files.ports import Placement, PortError, place_kickmix, place_lines, place_registers
from lhrs.verify.files.real import Toffolis, read_real
from lhrs.verify.files.regroup import regrouped
from lhrs.verify.files.source import Source
from lhrs.verify.levels import verify
from lhrs.verify.reference import expected_outputs
from lhrs.verify.simulate import run

Parsed = Program | Toffolis | Kickmix

_ENDINGS = (".qasm", ".qasm3", ".real", ".kmx")
_MINUS_ONE = gate_array([gate(kind, 0) for kind in (Kind.Z, Kind.X, Kind.Z, Kind.X)])


@dataclass(frozen=True)
class Request:
    design: Design
    oracle: str | None = None
    """By default what the file's header says, else compute."""
    level: str = "sample"
    time_limit: float = 300
    controlled: bool = False
    """The file's header can say so too."""
    in_place: tuple[tuple[str, str], ...] = ()
    """As in `Form`. By default what the file says."""


def read_circuit(path: Path) -> Parsed:
    if path.suffix.lower() not in _ENDINGS:
        raise OptionError(f"cannot verify {path}: the circuit comes first, and must end in {', '.join(_ENDINGS)}")
    return parse_circuit(Source.read(path))


def parse_circuit(source: Source) -> Parsed:
    ending = source.path.suffix.lower()
    if ending == ".kmx":
        return read_kickmix(source)
    return read_real(source) if ending == ".real" else read_openqasm(source)


def check_file(circuit: Parsed, request: Request, progress: Progress = silent) -> dict[str, Any]:
    """The verdict and the file's figures, as the report has them. Raises `CheckError` on a fault."""
    design, header = request.design, circuit.header
    oracle: Any = request.oracle or header.oracle or "compute"
    origin = "option" if request.oracle else "header" if header.oracle else "default"
    form = Form(
        oracle=oracle, controlled=request.controlled or header.controlled, in_place=request.in_place or header.in_place
    )
    check_form(design, form)
    if form.controlled:
        request = replace(request, design=controlled(design, dict(form.in_place)))
    try:
        if isinstance(circuit, Program):
            figures = _check_openqasm(circuit, request, form, progress)
        elif isinstance(circuit, Kickmix):
            figures = _check_kickmix(circuit, request, form, progress)
        else:
            figures = _check_real(circuit, request, form, progress)
    except (PortError, CheckError) as error:
        lead = f"does not have the ports of {design.name}: " if isinstance(error, PortError) else ""
        hint = " (taken as --oracle compute, since the file does not say)" if origin == "default" else ""
        if not form.controlled and f" {CONTROL.name} is no port" in str(error):
            hint = "; if the circuit is controlled, give --controlled"
        if design.has_unused_assertions and not isinstance(error, PortError):
            hint += "; if the circuit was compiled with --assertions, give that too"
        raise type(error)(f"{lead}{error}{hint}") from None
    asked = {"oracle": oracle, "oracle_from": origin, "controlled": form.controlled, "in_place": dict(form.in_place)}
    return {**figures, **asked}


def _layout(design: Design, form: Form) -> Layout:
    return Layout.of(design.inputs, design.outputs, form)


def _ports(layout: Layout) -> list[Port]:
    """Those that have a register."""
    return [Port(register.name, register.width) for register in layout.registers]


def _check_openqasm(program: Program, request: Request, form: Form, progress: Progress) -> dict[str, Any]:
    design, measurements = request.design, program.count(statements.MEASURE)
    form, layout = replace(form, uncompute="measure" if measurements else "unitary"), _layout(design, form)
    placement = place_registers(program.header, program.registers, _ports(layout))
    verdict, method = None, "lifted"
    blocks = lift(program.rows, form.measured)
    if blocks is None and len(program.rows) <= MAX_STATEMENTS:
        program = replace(program, rows=regrouped(program.rows, form.measured))
        blocks = lift(program.rows, form.measured)
    with _telling_of_guess(placement):
        if blocks is not None:
            verdict = _check_lifted(blocks, placement.qubits, request, form, progress)
        if verdict is None:
            method = "general"
            verdict = check_general(program, placement.qubits, design, layout, request.level, progress)
            verdict = _unproved(verdict, request, "the gate sequences that lhrs writes")
    return {
        "verified": verdict,
        "qubits": program.num_qubits,
        "t_count": program.count(statements.T, statements.TDG),
        "toffoli_count": program.count(statements.CCX),
        "measurements": measurements,
        "phases_checked": True,
        "method": method,
        "ports_by_name": placement.by_name,
    }


def _check_kickmix(circuit: Kickmix, request: Request, form: Form, progress: Progress) -> dict[str, Any]:
    design, layout = request.design, _layout(request.design, form)
    placement, lifted = place_kickmix(circuit, _ports(layout)), lift_kickmix(circuit)
    with _telling_of_guess(placement):
        if lifted:
            places = np.concatenate([placement.qubits, np.arange(circuit.num_qubits, lifted.num_wires, dtype=np.int32)])
            placed = _circuit(lifted.blocks, places, design, replace(form, uncompute="measure"))
            verdict = verify(placed, design, request.level, request.time_limit, progress)
        else:
            check_shots(circuit, placement.qubits, design, layout, progress)
            verdict = _unproved("sampled", request, "outcomes that decide nothing but signs")
    return {
        "verified": verdict,
        "qubits": circuit.num_qubits,
        "t_count": None,
        "toffoli_count": circuit.count(kickmix.Op.CCX, kickmix.Op.CCZ, kickmix.Op.CSWAP),
        "measurements": circuit.count(kickmix.Op.HMR),
        "phases_checked": True,
        "method": "lifted" if lifted else "general",
        "ports_by_name": placement.by_name,
    }


def _check_real(circuit: Toffolis, request: Request, form: Form, progress: Progress) -> dict[str, Any]:
    design = request.design
    if form.oracle == "phase":  # The file flips one more line where the sign belongs.
        kickback = OPENQASM_3.identifiers([*(port.name for port in design.inputs), "kickback"])[-1]
        design = design.renamed(design.name, (Port(kickback, 1),))
        form = replace(form, oracle="xor")
    layout = _layout(design, form)
    placement = place_lines(circuit, _ports(layout), sum(port.width for port in layout.free_ports))
    placed = _circuit(circuit.blocks, placement.qubits, design, form)
    with _telling_of_guess(placement):
        verdict = verify(placed, design, request.level, request.time_limit, progress)
    return {
        "verified": verdict,
        "qubits": len(circuit.lines),
        "t_count": None,
        "gates": circuit.num_gates,
        "phases_checked": False,
        "method": "lifted",
        "ports_by_name": placement.by_name,
    }


def _unproved(verdict: Verdict, request: Request, needs: str) -> Verdict:
    """The verdict of a method that has no proof."""
    if verdict != "sampled" or request.level != "full":
        return verdict
    warnings.warn(f"the circuit passed its samples but is not proved: that needs {needs}", DesignWarning, stacklevel=2)
    return "undecided"


@contextmanager
def _telling_of_guess(placement: Placement) -> Iterator[None]:
    """The fault may be in the guess, and not in the circuit."""
    try:
        yield
    except CheckError as error:
        if placement.by_name:
            raise
        raise CheckError(f"{error}; the ports were guessed, by their order, since the names differ") from None


def _check_lifted(
    blocks: list[Int32s], places: Int32s, request: Request, form: Form, progress: Progress
) -> Verdict | None:
    """None if the check fails for a reason that need not be a fault: it allows no global phase, nor much else."""
    design, circuit = request.design, _circuit(blocks, places, request.design, form)
    try:
        return verify(circuit, design, request.level, request.time_limit, progress)
    except CheckError:
        initial = samples(design, circuit.layout).rows
        state = run(circuit.chunks(), circuit.num_qubits, initial, form.measured)
        eighths = sum((int(state.phase[place, 0]) & 1) << place for place in range(3))
        if form.oracle == "phase":
            eighths ^= 4 * (int(expected_outputs(design, initial)[0, 0]) & 1)
        if state.lost.any() or int(state.disturbed[0, 0]) & 1 or eighths % 4:
            return None
        if not eighths:
            raise
    circuit = _circuit([*blocks, _MINUS_ONE], places, design, form)
    return verify(circuit, design, request.level, request.time_limit, progress)


def _circuit(blocks: list[Int32s], places: Int32s, design: Design, form: Form) -> Circuit:
    return Circuit.of(design, form, len(places), blocks, Calls.in_turn(len(blocks), places))
