"""What `lhrs.synthesize` returns."""

import copy
import dataclasses
import importlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lhrs._errors import LhrsError
from lhrs._report import common_report
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.costs import Costs
from lhrs.export.files import write_files
from lhrs.profile.profile import Profile

if TYPE_CHECKING:
    import cirq
    from qiskit import QuantumCircuit
    from qualtran import Bloq


class Result:
    """A compiled circuit. Get one from `lhrs.synthesize`; the constructor is not public."""

    def __init__(
        self,
        circuit: Circuit,
        costs: Costs,
        findings: dict[str, Any],
        options: dict[str, Any],
        compile_controlled: Callable[[], Circuit] | None = None,
        profile: Profile | None = None,
    ) -> None:
        self._circuit = circuit
        self._costs = costs
        self._findings = findings
        self._options = options
        self._profile = profile
        self._compile_controlled = compile_controlled
        self._bloq: Bloq | None = None

    @property
    def costs(self) -> Costs:
        return self._costs

    @property
    def report(self) -> dict[str, Any]:
        """What `lhrs synth --report` writes."""
        figures = {**dataclasses.asdict(self._costs), **self._findings}
        report = common_report(self._circuit, figures, copy.deepcopy(self._options))
        if self._profile:
            report["profile"] = self._profile.for_report()
        return report

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the circuit. The ending selects the format: `.qasm`, `.qasm3`, `.real` or `.qs`."""
        write_files(self._circuit, [Path(path)])

    def to_qiskit(self) -> "QuantumCircuit":
        """The circuit in its gate set, with a register for each port. Needs the extra `qiskit`."""
        _require("qiskit", package="qiskit")
        from lhrs.export.objects.qiskit_circuit import qiskit_circuit

        return qiskit_circuit(self._circuit)

    def to_cirq(self) -> "cirq.Circuit":
        """The circuit in its gate set, with qubit n of the report as `LineQubit(n)`. Needs the extra `cirq`."""
        _require("cirq", package="cirq-core")
        from lhrs.export.objects.cirq_circuit import cirq_circuit

        return cirq_circuit(self._circuit)

    def to_qualtran(self) -> "Bloq":
        """The circuit at the Toffoli level, with a register for each port. Needs the extra `qualtran`."""
        _require("qualtran", package="qualtran")
        from lhrs.export.objects.bloq import bloq_of

        if self._bloq is None:
            self._bloq = bloq_of(self._circuit, self._compile_controlled)
        return self._bloq

    def __repr__(self) -> str:
        return f"<lhrs.Result {self._circuit.name!r}: {self._costs.qubits} qubits, {self._costs.t_count} T>"


def _require(tool: str, package: str) -> None:
    try:
        importlib.import_module(tool)
    except ImportError:
        raise LhrsError(f"to_{tool} needs {tool.capitalize()}: pip install {package}") from None
