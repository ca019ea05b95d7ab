"""A Verilog file, compiled and written, against what Icarus Verilog shows for it on every input."""

import warnings
from typing import NamedTuple

import numpy as np

from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.logic.network import port_bits
from lhrs.logic.simulate import truth_tables
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from tests.icarus import clocked_rows, icarus_rows

QUICK = {"lut_size": 4, "optimize": "none"}


class Comparison(NamedTuple):
    wrong: dict
    """For each output with a wrong bit, the first input that shows it."""
    undefined: list
    """The outputs on which Icarus shows x."""
    warnings: list

    @property
    def fell_back(self):
        return [warning for warning in self.warnings if "read_verilog was used" in warning]

    @property
    def warns_of_x(self):
        return any("can reach the outputs" in warning for warning in self.warnings)


def compare(source, options=QUICK, cycles=None, ties=None):
    """Both networks of the design are compared too, since the circuit comes from only one."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        design = read_design([source], FrontEnd(lean=True, cycles=cycles, ties=tuple((ties or {}).items())))
    ports = source, design.name, design.inputs, design.outputs
    rows = clocked_rows(*ports, cycles, ties) if cycles else icarus_rows(*ports)
    expected = np.array([list(row) for row in rows]).T
    compile_design(design, parse_options(options), silent).write(written := source.with_suffix(".real"))
    num_inputs, is_defined = design.network.num_inputs, np.isin(expected, ["0", "1"])
    found = [run_real(written, num_inputs)[num_inputs : num_inputs + len(expected)]]
    for network in (design.network, design.lean):
        found.append(np.unpackbits(truth_tables(network).view(np.uint8), axis=1, count=len(rows), bitorder="little"))
    wrong = ((np.array(found) != (expected == "1")) & is_defined).any(axis=0)
    ports = port_bits(design.outputs).items()
    for name, bits in ports:
        # Taking more bits for x than the simulator does only costs a warning.
        if name.startswith("is_x"):
            wrong[bits] &= expected[bits] == "1"
    return Comparison(
        {name: int(wrong[bits].any(axis=0).argmax()) for name, bits in ports if wrong[bits].any()},
        [name for name, bits in ports if not is_defined[bits].all()],
        [str(warning.message) for warning in caught],
    )


def run_real(path, num_inputs):
    """The final value of each line of a .real file, for every input."""
    values, lines = np.arange(1 << num_inputs), {}
    for word, *operands in filter(None, map(str.split, path.read_text().splitlines())):
        if word == ".variables":
            lines = {name: (values >> min(place, num_inputs) & 1).astype(bool) for place, name in enumerate(operands)}
        elif word[0] == "t":
            controls = [lines[name.lstrip("-")] ^ name.startswith("-") for name in operands[:-1]]
            lines[operands[-1]] = lines[operands[-1]] ^ np.all(controls, axis=0)
    return np.array(list(lines.values()))
