"""What `lhrs.synthesize` returns."""

import copy
import dataclasses
import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lhrs._errors import LhrsError
from lhrs._report import common_report
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.costs import Costs
from lhrs.export.files import write_files

if TYPE_CHECKING:
    from qiskit import QuantumCircuit


class Result:
    """A compiled circuit. Get one from `lhrs.synthesize`; the constructor is not public."""

    def __init__(self, circuit: Circuit, costs: Costs, findings: dict[str, Any], options: dict[str, Any]) -> None:
        self._circuit, self._costs, self._findings, self._options = circuit, costs, findings, options

    @property
    def costs(self) -> Costs:
        return self._costs

    @property
    def report(self) -> dict[str, Any]:
        """What `lhrs synth --report` writes."""
        figures = {**dataclasses.asdict(self._costs), **self._findings}
        return common_report(self._circuit, figures, copy.deepcopy(self._options))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the circuit. The ending selects the format: `.qasm`, `.qasm3`, `.real` or `.qs`."""
        write_files(self._circuit, [Path(path)])

    def to_qiskit(self) -> "QuantumCircuit":
        """The Clifford+T circuit, with a register for each port. Needs the extra `qiskit`."""
        try:
            from qiskit import qasm2
        except ImportError:
            raise LhrsError("to_qiskit needs Qiskit: pip install qiskit") from None
        with tempfile.TemporaryDirectory(prefix="lhrs-") as folder:
            self.write(Path(folder, "circuit.qasm"))
            circuit = qasm2.load(Path(folder, "circuit.qasm"))
        circuit.name = self._circuit.name
        return circuit

    def __repr__(self) -> str:
        return f"<lhrs.Result {self._circuit.name!r}: {self._costs.qubits} qubits, {self._costs.t_count} T>"
