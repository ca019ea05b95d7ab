"""How long the QDK takes to compile the Q# file of a design."""

import os
import resource
import tempfile
import time
from pathlib import Path

import click

from benchmarks.common import lhrs_report, table


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("synth_arguments", nargs=-1, required=True, type=click.UNPROCESSED)
def main(synth_arguments: tuple[str, ...]) -> None:
    """Compile a design with the arguments of `lhrs synth`, and time the QDK on the result."""
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    from qdk import qsharp

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "design.qs")
        report = lhrs_report("synth", *synth_arguments, "-o", path)
        source = path.read_text()
    start = time.process_time()
    qsharp.eval(source)
    seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    row = [report["design"], report["qubits"], report["gate_count"], source.count("\n"), seconds, megabytes]
    click.echo(table(["design", "qubits", "Clifford+T gates", "lines of Q#", "CPU seconds", "peak MB"], [row]))


if __name__ == "__main__":
    main()
