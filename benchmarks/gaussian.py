"""The paper's experiment on composition: the 32-bit Gaussian from compiled parts, against compiling the whole."""

import tempfile
from pathlib import Path

import click

from benchmarks.common import LHRS, lhrs_report, run, table

BITS = 32
OPTIMIZE = ("--optimize", "resyn2")
# All but the last are uncomputed again.
PARTS = ("sub", "square", "square", "mult", "div", "exp", "mult")


@click.command()
@click.option("-k", "lut_sizes", type=int, multiple=True, default=(6, 9, 16, 23), help="LUT sizes for the whole.")
def main(lut_sizes: tuple[int, ...]) -> None:
    with tempfile.TemporaryDirectory() as folder:

        def costs(operation: str, k: int) -> tuple[int, int, int]:
            design = Path(folder, f"{operation}.v")
            if not design.exists():
                run(*LHRS, "fp", operation, "--bits", BITS, "-o", design)
            report = lhrs_report("synth", design, "-k", k, *OPTIMIZE)
            ports = sum(map(len, [*report["inputs"].values(), *report["outputs"].values()]))
            return report["qubits"], report["qubits"] - ports, report["t_count"]

        by_name = {name: costs(name, 16) for name in dict.fromkeys(PARTS)}
        _, ancillae, t_counts = zip(*map(by_name.get, PARTS), strict=True)
        # Four inputs, the constant, and the result of each part.
        registers, t_count = BITS * (5 + len(PARTS)), 2 * sum(t_counts) - t_counts[-1]
        rows = [
            ["parts at k = 16, each with its own ancillae (summed, not built)", registers + sum(ancillae), t_count],
            ["parts at k = 16, sharing their ancillae (summed, not built)", registers + max(ancillae), t_count],
            *([f"whole at k = {k}", *costs("gaussian", k)[::2]] for k in lut_sizes),
        ]
    click.echo(table(["Gaussian", "qubits", "T-count"], rows))


if __name__ == "__main__":
    main()
