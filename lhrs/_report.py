"""The JSON report."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lhrs._version import __version__
from lhrs.circuit.circuit import Circuit
from lhrs.logic.network import Design, port_bits

FORMAT_VERSION = 1


def common_report(subject: Design | Circuit, figures: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    num_inputs = sum(port.width for port in subject.inputs)
    return {
        **_report(subject.name, figures, options),
        "inputs": {name: list(qubits) for name, qubits in port_bits(subject.inputs).items()},
        "outputs": {name: list(qubits) for name, qubits in port_bits(subject.outputs, num_inputs).items()},
    }


def sweep_report(design: Design, points: list[dict[str, Any]], options: dict[str, Any]) -> dict[str, Any]:
    return _report(design.name, {"points": points}, options)


def verify_report(design: Design, circuit: Path, figures: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    return _report(design.name, {"circuit": str(circuit), **figures}, options)


def _report(name: str, figures: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    versions = {"lhrs": __version__, **{package: version(package) for package in ("pyosys", "numba", "numpy")}}
    return {"format_version": FORMAT_VERSION, "design": name, **figures, "options": options, "versions": versions}


def report_text(report: dict[str, Any]) -> str:
    """One key a line, so that the figures can be read without scrolling past lists of qubits."""
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in report.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"
