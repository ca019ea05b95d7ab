"""From a design loaded in Yosys to an AIG: runs the shipped scripts, cuts out registers, and refuses other state.

This runs inside the Yosys process. It imports neither numpy nor numba.
"""

import re
import shutil
from pathlib import Path
from typing import Any

from pyosys import libyosys

from lhrs._errors import LhrsError
from lhrs._limits import MAX_NODES, MAX_PORT_BITS, check_size
from lhrs._paths import yosys_scripts
from lhrs.read.verilog.timing import Timed
from lhrs.read.yosys.child.assertions import expose_assertions
from lhrs.read.yosys.child.clocks import clock_inputs
from lhrs.read.yosys.child.conditions import make_conditions_exact
from lhrs.read.yosys.child.edges import protect_edge_lists
from lhrs.read.yosys.child.effort import is_slow_to_lower
from lhrs.read.yosys.child.latches import COMBINATIONAL, open_latches
from lhrs.read.yosys.child.module_marks import mark_modules
from lhrs.read.yosys.child.registers import cut_registers, refuse_unmarked_edges, register_names
from lhrs.read.yosys.child.selection import cell_port, output_of, place, plain_name, selected_cells, signal_name
from lhrs.read.yosys.child.shared_registers import merge_shared_registers
from lhrs.read.yosys.child.size import check_arithmetic, check_hierarchy, check_state, check_tables
from lhrs.read.yosys.child.soundness import is_plainly_sound
from lhrs.read.yosys.child.tables import compact_tables, remove_unread
from lhrs.read.yosys.child.timed import refuse_needed_timing
from lhrs.read.yosys.child.zero_filling import fill_with_zeros

_MAX_FOLLOWED_BITS = 2048
_MAX_FOLLOWED_PRODUCT_BITS = 16
_MAX_FOLLOWED_SUM_BITS = 32
_MOST_NAMED_BITS = 2_000_000
_FEWEST_FORGOTTEN_BITS = 129
_MAY_HOLD_STATE = "t:$*ff* t:$*FF* t:$*latch* t:$*LATCH* t:$sr t:$_SR_* t:$mem* t:$tribuf t:$_TBUF_"
_NEED_GATES = "a:lhrs_loop t:$alu t:$lcu t:$fa t:$demux t:$lut t:$sop t:$slice t:$concat"


def lower_to_aiger(design: Any, job: dict[str, Any]) -> dict[str, Any]:
    """Lower the top module, and return its `inputs`, `outputs`, `clock`, `registers` and `notes`. It is used up.

    The current folder must be a scratch folder. It receives design.aig, and words.json if the job asks for a `lean`
    network, or there are registers or x bits. With `exact_conditions` there is no design.aig. If the job
    `may_defer` and lowering would be slow, there is only words.json.
    """
    _copy_scripts()
    check_hierarchy(design)
    # `proc` drops the arms of a casex whose selector is a constant x, so nothing later could ask for them.
    exact = job.get("exact_conditions") or (job.get("has_casex") and _has_text(design, rb"switch .*'[01]*x"))
    if exact:
        _script(design, "branches")
        for module in design.modules_.values():
            make_conditions_exact(module)
    table_wires = compact_tables(design) if job.get("may_defer") and not exact else []
    _elaborate(design)
    remove_unread(table_wires)
    modules = mark_modules(design) if job["reader"] in ("rtlil", "netlist") else []
    _script(design, "flatten")
    ports = _ports(design.top_module())
    has_checks = bool(selected_cells(design, "t:$check"))
    if assertions := expose_assertions(design) if job.get("assertions") else []:
        ports = _ports(design.top_module())
    protect_edge_lists(design)
    refuse_needed_timing(design, [Timed(*each) for each in job.get("timed", [])])
    if job["reader"] == "slang":
        refuse_unmarked_edges(design)
        merge_shared_registers(design)
    clocks = clock_inputs(design)
    untied = [name for name, _ in ports["inputs"] if name not in job.get("tied", [])]
    check_tables(design)
    too_large = check_arithmetic(design)
    if too_large and not job.get("may_defer"):
        raise LhrsError(too_large)
    is_wide = sum(wire.width for wire in design.top_module().wires_.values()) > _MOST_NAMED_BITS
    is_sound = is_wide and is_plainly_sound(design.top_module())
    findings = "" if is_sound else _checked(design)
    if is_wide and not register_names(design):
        # Every later pass takes time for each named bit. The names serve only to find registers and small modules.
        design.run_pass(f"rename -hide s:{_FEWEST_FORGOTTEN_BITS}:{MAX_NODES}")
    _script(design, "prune")
    check_state(design)
    fills_memories = job.get("has_no_x") and len(design.top_module().memories) > 0
    had_latches = bool(selected_cells(design, "t:$dlatch"))
    notes = open_latches(design, job.get("full_cases", {}))
    # Each pass over a wide design takes seconds. Unread cells and loops matter only where there may be state.
    is_plain = is_sound and not had_latches and not selected_cells(design, _MAY_HOLD_STATE)
    _script(design, "words")
    if not is_plain:
        design.run_pass("opt_clean")
    _script(design, "negate")
    if selected_cells(design, "t:$mem*"):
        _script(design, "memories")
    if fills_memories:
        fill_with_zeros(design)
    _refuse_state(design)
    likely = [name for name in clocks if name in untied] or clocks
    cut: dict[str, Any] = {"clock": likely[0] if len(likely) == 1 else None, "registers": []}
    if names := register_names(design):
        _script(design, "registers")
        cut = cut_registers(design, names, [clocks, untied], bool(exact))
    # Among words, a loop or an undriven bit may be only apparent. Among gates it is real, but slower to look for.
    if "Warning" in findings or had_latches:
        if too_large:
            raise LhrsError(too_large)
        design.run_pass("design -push-copy")
        _lower(design)
        design.run_pass("simplemap; opt_clean")
        _refuse_loops_and_undriven(output_of(design, "check"), findings)
        design.run_pass("design -pop")
    if job.get("checks_only"):
        return {}
    if exact or too_large or (job.get("may_defer") and is_slow_to_lower(design)):
        _write_words(design, keeps_design=False, may_have_loops=not is_plain)
    else:
        undefined = _may_have_undefined_bits(design)
        if job["lean"] or undefined or cut["registers"]:
            _write_words(design, keeps_design=True, may_have_loops=not is_plain)
        _lower(design)
        if undefined:
            _script(design, "define")
        _script(design, "export")
    found = {
        "notes": notes,
        "modules": modules,
        "too_large": too_large,
        "assertions": assertions,
        "has_checks": has_checks,
    }
    return {**ports, **cut, **found, "exact_conditions": bool(exact)}


def _elaborate(design: Any) -> None:
    """Looking for latches and registers takes long in a large module, even if no process is left that could be one."""
    _script(design, "processes")
    if any(len(module.processes) for module in design.modules_.values()):
        design.run_pass("proc_dlatch; proc_dff; proc_memwr; proc_clean")
    _script(design, "elaborate")


def _checked(design: Any) -> str:
    """What `check` has to say, once a second driver has been refused."""
    _buffer_assignments(design)
    findings = _check(design)
    if _without_unread_conflicts(design, findings):
        findings = _check(design)
    _refuse_conflicts(findings)
    return findings


def _check(design: Any) -> str:
    """`check` follows each bit of a cell that it knows, in time as the square of its width. So wide ones are disguised.

    As a tristate buffer, all bits of a cell's result depend on all that it reads.
    """
    disguised = []
    products = f"t:$mul r:Y_WIDTH>{_MAX_FOLLOWED_PRODUCT_BITS} %i"
    sums = f"t:$add t:$sub %u r:Y_WIDTH>{_MAX_FOLLOWED_SUM_BITS} %i"
    for cell in selected_cells(design, f"t:$bmux t:$buf {products} {sums}"):
        kind = plain_name(cell.type)
        first = libyosys.SigSpec(cell_port(cell, "A"))
        if kind not in ("$bmux", "$buf") or first.size() > _MAX_FOLLOWED_BITS:
            disguised.append((cell, kind, libyosys.SigSpec(first)))
            if kind != "$buf":
                first.append(cell_port(cell, "S" if kind == "$bmux" else "B"))
            cell.setPort(libyosys.IdString("\\A"), first)
            cell.type = libyosys.IdString("$tribuf")
    findings = output_of(design, "check")
    for cell, kind, first in disguised:
        cell.type = libyosys.IdString(kind)
        cell.setPort(libyosys.IdString("\\A"), first)
    return findings


def _may_have_undefined_bits(design: Any) -> bool:
    if selected_cells(design, "t:$shiftx t:$div t:$mod t:$divfloor t:$modfloor t:$mem_v2"):
        return True
    return _has_text(design, rb"'[01]*[xz]")


def _has_text(design: Any, pattern: bytes) -> bool:
    design.run_pass("write_rtlil text.il")
    return bool(re.search(pattern, Path("text.il").read_bytes()))


def write_verilog(design: Any) -> dict[str, str]:
    """The design as one flat module of word-level `verilog`."""
    _copy_scripts()
    _script(design, "to_verilog")
    return {"verilog": Path("design.v").read_text("utf-8")}


def simplify_netlist(design: Any) -> None:
    """Prepare a design that may have been through synthesis for `lower_to_aiger`."""
    _copy_scripts()
    _script(design, "netlist")


def _copy_scripts() -> None:
    shutil.copytree(yosys_scripts(), "scripts", dirs_exist_ok=True, copy_function=shutil.copyfile)


def _script(design: Any, stage: str) -> None:
    design.run_pass(f"script scripts/{stage}.ys")


def _ports(module: Any) -> dict[str, list[tuple[str, int]]]:
    ports: dict[str, list[tuple[str, int]]] = {"inputs": [], "outputs": []}
    for wire in map(module.wire, module.ports):
        name = plain_name(wire.name)
        if wire.port_input and wire.port_output:
            raise LhrsError(f"{place(wire)}{name} is an inout port; only inputs and outputs can be compiled")
        ports["inputs" if wire.port_input else "outputs"].append((name, wire.width))
    if not ports["outputs"]:
        raise LhrsError(f"{place(module)}the design has no outputs")
    for side, members in ports.items():
        check_size("the design", sum(width for _, width in members), f"bits of {side}", MAX_PORT_BITS)
    return ports


def _buffer_assignments(design: Any) -> None:
    """Buffers keep assigned wires apart, so that `check` sees each driver and names the right wire.

    Yosys's insbuf does this with a cell for each bit, which is slow on wide words.
    """
    module = design.top_module()
    assignments = list(module.connections_)
    module.new_connections([])
    for number, (target, source) in enumerate(assignments):
        if source.has_const() and re.search("'[01x]*z", libyosys.log_signal(source, False)):
            _drive_bits(module, number, target, source)
        elif target.size():
            module.addBuf(libyosys.IdString(f"$lhrs_buffer${number}"), source, target)


def _drive_bits(module: Any, number: int, target: Any, source: Any) -> None:
    """Yosys would drop a constant z. As a tristate driver, it is refused if an output needs it."""
    enable = libyosys.SigSpec(module.addWire(libyosys.IdString(f"$lhrs_enable${number}"), 1))
    for index in range(target.size()):
        name = libyosys.IdString(f"$lhrs_buffer${number}${index}")
        value, bit = source.extract(index, 1), target.extract(index, 1)
        if libyosys.log_signal(value, False) == "1'z":
            module.addTribuf(name, value, enable, bit)
        else:
            module.addBuf(name, value, bit)


def _readable(signal: str) -> str:
    return re.sub(r" (?=\[)", "", signal.replace("\\", "")).strip()


def _without_unread_conflicts(design: Any, findings: str) -> bool:
    """Blocks may share a loop counter, or a function and so its variables. Each then drives a wire that none reads."""
    module, names = (
        design.top_module(),
        re.findall(r"multiple conflicting drivers for \S+?\.(\\\S+?)(?: \[\d+\])?:$", findings, re.M),
    )
    if not names:
        return False
    design.run_pass("select i:* o:* %ci*")
    unread = set(names).difference(wire.name.str() for wire in module.selected_wires())
    design.run_pass("select -clear")
    shared = libyosys.SigSpec()
    for name in sorted(unread):
        shared.append(libyosys.SigSpec(module.wire(libyosys.IdString(name))))
    for number, cell in enumerate(list(module.cells_.values()) if unread else []):
        for port in [port for port in cell.connections_.keys() if cell.output(port)]:  # noqa: SIM118 (no dict)
            signal = libyosys.SigSpec(cell.getPort(port))
            if signal.extract(shared, None).size():
                own = module.addWire(libyosys.IdString(f"$lhrs_unread${number}${port.str()}"), shared.size())
                signal.replace(shared, libyosys.SigSpec(own))
                cell.setPort(port, signal)
    return bool(unread)


def _refuse_conflicts(findings: str) -> None:
    if conflict := re.search(
        r"(?:multiple conflicting drivers for \S+?\.(?=[\\$])|Drivers conflicting with a constant )(.*)", findings
    ):
        raise LhrsError(f"{_readable(conflict[1].rstrip(':'))} has more than one driver")


def _refuse_loops_and_undriven(findings: str, first_findings: str) -> None:
    # Tidying turns a loop of only wires and inverters into a wire with no driver.
    if "has no driver" in findings and "has no driver" not in first_findings and "logic loop" in first_findings:
        findings = first_findings
    if "found logic loop" in findings:
        names = dict.fromkeys(map(_readable, re.findall(r"^ +wire (\\.*?)(?: source:.*)?$", findings, re.MULTILINE)))
        raise LhrsError(f"there is a logic loop through {', '.join(list(names)[:6]) or 'a signal'}; {COMBINATIONAL}")
    if undriven := re.findall(r"Wire \S+?\.(?=[\\$])(.*) is used but has no driver", findings):
        names = dict.fromkeys(sorted(map(_readable, undriven)))
        raise LhrsError(f"nothing drives {', '.join(list(names)[:6])}" + ", ..." * (len(names) > 6))


def _refuse_state(design: Any) -> None:
    for cell in selected_cells(design, "t:$ff t:$*latch* t:$sr t:$_SR_* t:$_FF_ t:$_*LATCH*"):
        raise LhrsError(f"{place(cell)}{signal_name(cell, 'Q')} is a latch; {COMBINATIONAL}")
    for cell in selected_cells(design, "t:$tribuf t:$_TBUF_"):
        raise LhrsError(f"{place(cell)}{signal_name(cell, 'Y')} has a tristate driver (z), which cannot be compiled")


def _write_words(design: Any, keeps_design: bool, may_have_loops: bool) -> None:
    """Copying a large design is slow, so that is done only if the scripts would change it."""
    if may_have_loops:
        design.run_pass("scc -all_cell_types -set_attr lhrs_loop 1")
    untangle = selected_cells(design, _NEED_GATES)
    copies = keeps_design and (untangle or selected_cells(design, "t:$add t:$sub t:$neg t:$mul"))
    if copies:
        design.run_pass("design -push-copy")
    if untangle:
        _script(design, "untangle")
    _script(design, "lean")
    if copies:
        design.run_pass("design -pop")


def _lower(design: Any) -> None:
    _script(design, "lower")
    for cell in selected_cells(design, "t:$_*_ t:$not t:$and t:$or t:$xor t:$mux %% %n"):
        kind = plain_name(cell.type)
        what = kind if kind.startswith("$") else f"module {kind}, a black box,"
        raise LhrsError(f"{place(cell)}{what} cannot be lowered to gates")
