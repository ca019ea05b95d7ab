"""Whole algorithms: their costs, and the time and memory of compiling them. kickmix checks each circuit."""

import json
import runpy
import tempfile
from pathlib import Path
from typing import NamedTuple

import click
import kickmix as km

from benchmarks.common import WORKLOADS, lhrs_report, run_lhrs, table
from benchmarks.workloads import MEASURED, check

SYSTEMS = WORKLOADS.with_name("systems")


class System(NamedTuple):
    label: str
    file: Path
    options: tuple[str, ...] = ()
    design_options: tuple[str, ...] = ()

    @property
    def goal(self) -> tuple[str, ...]:
        return (*MEASURED, *self.options)

    @property
    def arguments(self) -> list[object]:
        return [self.file, *self.design_options, *self.goal]


CASES = [
    System("Keccak-f[1600], in place", SYSTEMS / "keccak.sv", ("--in-place", "result=state")),
    System("2,016 pair energies, as instances", SYSTEMS / "pair_energy.sv", ("--in-place", "y=k")),
    System("2,016 pair energies, in a loop", SYSTEMS / "pair_loop.sv", ("--in-place", "y=k")),
    System("`a * b`, 648 bits", WORKLOADS / "mul.v", design_options=("-P", "N=648")),
    System("`a * b`, 2,048 bits", WORKLOADS / "mul.v", design_options=("-P", "N=2048")),
]


def check_in_kickmix(system: System) -> None:
    """In a run of its own, so that writing the flat file is not timed."""
    model = runpy.run_path(str(SYSTEMS / "models.py"))["MODELS"][system.file.stem]
    with tempfile.TemporaryDirectory() as scratch:
        circuit, report = Path(scratch, "c.kmx"), Path(scratch, "c.json")
        run_lhrs("synth", *system.arguments, "--verify", "none", "-o", circuit, "--report", report)
        check(km.Circuit(circuit.read_text()), json.loads(report.read_text()), model)


@click.command()
def main() -> None:
    rows = []
    for system in CASES:
        report = lhrs_report("synth", *system.arguments)
        check_in_kickmix(system)
        costs = f"{report['qubits']:,} / {report['toffoli_count']:,}"
        seconds, megabytes = round(report["cpu_seconds"]), round(report["megabytes"])
        rows.append([system.label, costs, report["cnot_count"], report["verified"], seconds, megabytes])
        click.echo(rows[-1], err=True)
    click.echo(table(["design", "qubits / Toffolis", "CNOTs", "check", "CPU seconds", "peak MB"], rows))


if __name__ == "__main__":
    main()
