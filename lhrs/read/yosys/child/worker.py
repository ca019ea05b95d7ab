"""The child process that runs Yosys: reads job.json in its folder, and writes result.json and AIGER files there.

A Yosys error ends the process, and leaves its message in the log. This imports neither numpy nor numba.
"""

import json
import os
import re
import signal
import threading
import traceback
from collections.abc import Collection
from pathlib import Path
from typing import Any

from pyosys import libyosys

from lhrs._errors import LhrsError
from lhrs._limits import MAX_CONSTANT_STEPS, MAX_DEPTH, MAX_LOOP_STEPS
from lhrs.read.yosys.child.selection import place, plain_name
from lhrs.read.yosys.child.size import check_hierarchy
from lhrs.read.yosys.child.stages import lower_to_aiger, simplify_netlist, write_verilog
from lhrs.read.yosys.child.syntax_tree import check_clocked_variables, syntax_tree, top_ports
from lhrs.read.yosys.top import WRAPPER, wrapper_verilog

# Yosys recurses as deep as the logic. Only the pages it touches take memory.
_STACK_BYTES = 1 << 30
_SLANG_FLAGS = [
    *(
        "-j",
        "1",
        "-D",
        "YOSYS",
        "--single-unit",
        "--compat",
        "vcs",
        "--no-proc",
    ),
    # That mode lets these pass.
    *("-Werror=undefined-param-override", "-Werror=duplicate-definition"),
    # Yosys's memories take every address as unsigned.
    "--no-implicit-memories",
    *("-Wimplicit-net", "-Windex-oob", "-Wrange-oob", "-Wrange-width-oob", "-Wport-width-trunc", "-Wport-width-expand"),
]
# A cell that Yosys cannot read is then an error only where it is used.
_LIBERTY_FLAGS = "-ignore_miss_func -ignore_miss_dir -ignore_miss_data_latch -ignore_buses"
_SLANG_LIMITS = {
    "--unroll-limit": MAX_LOOP_STEPS,
    "--max-generate-steps": MAX_LOOP_STEPS,
    "--max-constexpr-steps": MAX_CONSTANT_STEPS,
    "--max-constexpr-depth": MAX_DEPTH,
    "--max-hierarchy-depth": MAX_DEPTH,
    "--max-include-depth": MAX_DEPTH,
}


def _slang_on_files(job: dict[str, Any]) -> list[str]:
    command = ["read_slang", *_SLANG_FLAGS, *(word for pair in _SLANG_LIMITS.items() for word in map(str, pair))]
    command += ["--error-limit", "0"] if job.get("lists_timing") else ["--ignore-timing"]
    command += [] if job.get("assertions") else ["--ignore-assertions"]
    return [*command, *job["files"]]


def _slang_command(design: Any, job: dict[str, Any]) -> list[str]:
    top = job["top"]
    command = _slang_on_files(job)
    if job["parameters"]:
        # slang passes over an unknown name in -G, but not in an instance.
        wrapper = _write_wrapper(top, job["parameters"], unset=job["symbolic"])
        libyosys.Pass.call(design, [*command, wrapper, "--top", WRAPPER, "--ast-compilation-only"])
    overrides = [word for name, value in job["parameters"].items() for word in ("-G", f"{name}={value}")]
    return [*command, "--top", top, *overrides]


def _load_with_slang(design: Any, job: dict[str, Any]) -> str:
    top = job["top"]
    command = _slang_command(design, job)
    if job.get("trial"):
        check_clocked_variables(syntax_tree(design, command))
        return str(top)
    _elaborate(design, command, job)
    module = design.module(libyosys.IdString(f"\\{top}"))
    module.set_bool_attribute(libyosys.IdString("\\top"), True)
    # read_slang sorts the ports by name.
    ports = {plain_name(name): module.wire(name) for name in module.ports}
    header = job["header"] if sorted(job["header"]) == sorted(ports) else top_ports(syntax_tree(design, command))
    numbers = {name: number for number, name in enumerate(header)}
    order = sorted(ports, key=lambda name: (numbers.get(name, len(numbers)), _declared_at(ports[name])))
    for number, name in enumerate(order, 1):
        ports[name].port_id = number
    module.fixup_ports()
    return str(top)


def _elaborate(design: Any, command: list[str], job: dict[str, Any]) -> None:
    """slang elaborates each instance anew. A module that is `read_once` gets a run of its own instead."""
    names = job.get("read_once", [])
    # With a module of that name in the design, slang does not try to describe the ports of its black box.
    stand_ins = [design.addModule(libyosys.IdString(f"\\{name}")) for name in names]
    libyosys.Pass.call(design, [*command, *(word for name in names for word in ("--blackboxed-module", name))])
    for stand_in in stand_ins:
        design.remove(stand_in)
    used = set()
    for cell in design.module(libyosys.IdString(f"\\{job['top']}")).cells_.values() if names else ():
        if plain_name(cell.type) in names:
            used.add(plain_name(cell.type))
            cell.parameters = {}
    for name in sorted(used):
        libyosys.Pass.call(design, [*_slang_on_files(job), "--top", name])
        design.module(libyosys.IdString(f"\\{name}")).set_bool_attribute(libyosys.IdString("\\top"), False)


def _load_with_read_verilog(design: Any, job: dict[str, Any]) -> str:
    design.run_pass(f"read_verilog -sv -defer -noblackbox {' '.join(job['files'])}")
    design.run_pass(f"read_verilog -sv {_write_wrapper(job['top'], job['parameters'])}")
    design.run_pass(f"hierarchy -check -top {WRAPPER}")
    wrapper = design.top_module()
    [instance] = wrapper.cells_.values()
    module = design.module(instance.type)
    design.remove(wrapper)
    module.set_bool_attribute(libyosys.IdString("\\top"), True)
    for each in design.modules_.values():
        for name, table in each.memories.items():
            if table.start_offset < 0:
                raise LhrsError(f"{place(table)}read_verilog misreads table {plain_name(name)} with its negative rows")
    return str(job["top"])


def _load_rtlil(design: Any, job: dict[str, Any]) -> str:
    design.run_pass("read_rtlil design.il")
    return plain_name(design.top_module().name)


def _load_netlist(design: Any, job: dict[str, Any]) -> str:
    design.run_pass(f"read_{job['format']} netlist")
    design.run_pass("setattr -mod -unset top =*")
    [module] = [module for name, module in design.modules_.items() if plain_name(name) == job["top"]]
    module.set_bool_attribute(libyosys.IdString("\\top"), True)
    if job["top"].startswith("$abstract"):
        # Or else `hierarchy` would look for its source.
        design.rename(module, libyosys.IdString("$lhrs_top"))
    return str(job["top"])


_LOADERS = {
    "verilog": _load_with_read_verilog,
    "slang": _load_with_slang,
    "rtlil": _load_rtlil,
    "netlist": _load_netlist,
}


def _declared_at(wire: Any) -> list[int]:
    """The numbers of the file, line and column."""
    return list(map(int, re.findall(r"\d+", wire.get_src_attribute())))


def _write_wrapper(top: str, parameters: dict[str, str], unset: Collection[str] = ()) -> str:
    file = Path(f"{WRAPPER}.v")
    values = {name: "" if name in unset else value for name, value in parameters.items()}
    file.write_text(wrapper_verilog(top, values), "utf-8")
    return file.name


def _run_job() -> None:
    job = json.loads(Path("job.json").read_text("utf-8"))
    design = libyosys.Design()
    try:
        for library in job.get("liberty", []):
            design.run_pass(f"read_liberty -nooverwrite {_LIBERTY_FLAGS} {library}")
        result: dict[str, Any] = {"name": _LOADERS[job["reader"]](design, job)}
        Path("loaded").touch()
        if job["reader"] == "netlist" or job.get("liberty"):
            simplify_netlist(design)
        if job.get("write_verilog"):
            result |= write_verilog(design)
        elif job.get("trial"):
            check_hierarchy(design)
        elif not job.get("lists_timing"):
            result |= lower_to_aiger(design, job)
    except LhrsError as error:
        result = {"error": str(error)}
    except Exception:
        traceback.print_exc()
        os._exit(1)
    Path("result.json").write_text(json.dumps(result), "utf-8")
    libyosys.log_flush()
    # Freeing a large design cell by cell takes a while.
    os._exit(0)


if __name__ == "__main__":
    # Python ignores this signal, and Yosys would not notice that a file was cut short.
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    threading.stack_size(_STACK_BYTES)
    threading.Thread(target=_run_job).start()
