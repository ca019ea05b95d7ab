"""What the floating-point designs cost under `--strategy auto`."""

import tempfile
from pathlib import Path

import click

from benchmarks.common import Row, lhrs_report, run_lhrs, table
from benchmarks.sets import finished_rows, measure_missing, set_options
from lhrs.fp.catalog import OPERATIONS

_FEWEST_T = ("--strategy", "pebble", "--minimize", "t", "--uncompute", "measure")
# A column is (bits, arguments of `fp`, arguments of `synth`).
ANDS = {
    "16 bits": (16, (), _FEWEST_T),
    "32 bits": (32, (), _FEWEST_T),
    "32 bits, flush to zero": (32, ("--flush-to-zero",), _FEWEST_T),
    "64 bits": (64, (), _FEWEST_T),
}
BUDGETS = {f"{qubits} qubits": (16, (), ("--max-qubits", qubits)) for qubits in (32, 128)}
_ONE_WORD = ("square", "recip", "sqrt", "invsqrt", "exp", "ln", "log2")


def measure(case: Row) -> Row:
    bits, fp_arguments, synth_arguments = (ANDS | BUDGETS)[case["column"]]
    with tempfile.TemporaryDirectory() as folder:
        design = Path(folder, "design.v")
        run_lhrs("fp", case["operation"], "--bits", bits, *fp_arguments, "-o", design)
        report = lhrs_report("synth", design, *synth_arguments)
    return {key: report[key] for key in ("qubits", "t_count", "verified", "seconds")}


@click.command()
@set_options
def main(results: Path, jobs: int, scheduler: str | None) -> None:
    """Print the ANDs of each design, as a quarter of its fewest T gates, and the T gates within tight budgets."""
    operations = [operation for operation in OPERATIONS if operation not in ("sub", "gaussian")]
    failed = 0
    for title, names, columns, t_per_unit in (("T-count", _ONE_WORD, BUDGETS, 1), ("ANDs", operations, ANDS, 4)):
        cases = [{"operation": name, "column": column} for column in columns for name in names]
        failed += measure_missing(results, cases, measure, jobs, scheduler)
        cells = {
            (row["operation"], row["column"]): row["t_count"] // t_per_unit for row in finished_rows(results, cases)
        }
        rows = [[name, *(cells.get((name, column)) for column in columns)] for name in names]
        click.echo(table([title, *columns], rows) + "\n")
    raise SystemExit(bool(failed))


if __name__ == "__main__":
    main()
