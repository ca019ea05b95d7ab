"""What a function costs in another spelling, beside its plain one. Each circuit passes the default check."""

from typing import NamedTuple

import click

from benchmarks.common import WORKLOADS, lhrs_report, table
from benchmarks.workloads import MEASURED

SPELLINGS = WORKLOADS.with_name("spellings")


class Spelling(NamedTuple):
    file: str
    module: str
    options: tuple[str, ...] = ()
    """They apply to the plain spelling too."""
    design_options: tuple[str, ...] = ()

    @property
    def plain(self) -> "Spelling":
        return Spelling(self.file, self.module.partition("_")[0] + "_plain", self.options)

    @property
    def design(self) -> tuple[object, ...]:
        return (SPELLINGS / self.file, "--top", self.module, *self.design_options)

    @property
    def goal(self) -> tuple[str, ...]:
        return (*MEASURED, *self.options)


CASES = [
    Spelling("sums.sv", "add_lookahead", ("--in-place", "y=b")),
    Spelling("sums.sv", "add_select", ("--in-place", "y=b")),
    Spelling("sums.sv", "less_scan"),
    Spelling("sums.sv", "shift_cases"),
    Spelling("products.sv", "signed_booth"),
    Spelling("products.sv", "mac_horner", ("--in-place", "y=k")),
    Spelling("products.sv", "field_reduced"),
    Spelling("quotients.sv", "divide_aligned"),
    Spelling("quotients.sv", "divide_serial", design_options=("--cycles", "17", "--set", "start=1,0")),
    Spelling("quotients.sv", "root_abacus"),
]


@click.command()
def main() -> None:
    rows = []
    for case in CASES:
        own, plain = (lhrs_report("synth", *each.design, *each.goal) for each in (case, case.plain))
        costs = [f"{report['qubits']:,} / {report['toffoli_count']:,}" for report in (own, plain)]
        ratio = own["qubits"] * own["toffoli_count"] / (plain["qubits"] * plain["toffoli_count"])
        rows.append([f"`{case.module}`", *costs, ratio, own["verified"]])
        click.echo(rows[-1], err=True)
    click.echo(table(["module", "qubits / Toffolis", "plain spelling", "ratio of volumes", "check"], rows))


if __name__ == "__main__":
    main()
