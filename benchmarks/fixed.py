"""`lhrs fixed` and then `lhrs synth`, with each circuit checked in kickmix against mpmath."""

import json
import random
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import click
import kickmix as km
import mpmath

from benchmarks.common import run_lhrs, table
from benchmarks.workloads import MEASURED, simulated
from lhrs.fixed.problem import Format


class Function(NamedTuple):
    expression: str
    exact: Callable[[Any], Any]
    input: str
    output: str
    domain: tuple[float, float]
    error: float
    accumulate: bool = False

    @property
    def command(self) -> list[object]:
        """The arguments of `lhrs` that make its design."""
        formats = ["--input", self.input, "--output", self.output]
        command = ["fixed", self.expression, *formats, "--domain", *self.domain, "--error", self.error]
        return [*command, "--accumulate"] if self.accumulate else command

    @property
    def synth_options(self) -> list[str]:
        return [*MEASURED, "--in-place", "y=k"] if self.accumulate else [*MEASURED]

    def codes(self, count: int) -> list[int]:
        """Inputs from all over the domain, with its ends and those around 0."""
        rng, bits = random.Random(0), Format.parse(self.input, "").fraction_bits
        codes = range(*(int(mpmath.ceil(mpmath.ldexp(end, bits))) for end in self.domain))
        near = [code for code in (codes[0], codes[-1], -1, 0, 1) if code in codes]
        return [*near, *(rng.choice(codes) for _ in range(count - len(near)))]

    def error_at(self, code: int, result: int) -> Any:
        """`result` is what was added to the output's bits."""
        source, output = Format.parse(self.input, ""), Format.parse(self.output, "")
        value = (result - output.codes.start) % (1 << output.width) + output.codes.start
        with mpmath.workprec(128):
            return abs(
                mpmath.ldexp(value, -output.fraction_bits) - self.exact(mpmath.ldexp(code, -source.fraction_bits))
            )


RECORDS = {
    Function("exp(-x*x)", lambda x: mpmath.exp(-x * x), "s7.32", "u7.32", (-8, 8), 1e-7, True): (139, 1_583),
    Function("asin(1/(2*x))", lambda x: mpmath.asin(1 / (2 * x)), "u5.16", "u1.32", (1, 32), 1e-7, True): (115, 1_348),
}
"""Qubits and Toffolis of Gu, Kemeny, Yelin and Lukin, 2026 (arXiv:2610.22367)."""
OTHERS = [
    Function("sin(x)", mpmath.sin, "s3.13", "s2.14", (-3.25, 3.25), 2e-4),
    Function("sqrt(x)", mpmath.sqrt, "u0.16", "u1.15", (0, 1), 1e-4),
    Function("log2(x)", lambda x: mpmath.log(x, 2), "u4.12", "s4.12", (0.25, 16), 5e-4),
    Function("1/x", lambda x: 1 / x, "s4.12", "s2.12", (-8, -1), 2.5e-4),
    Function("-x*log2(x)", lambda x: -x * mpmath.log(x, 2), "u0.12", "u1.10", (2**-12, 1), 1e-3, True),
    Function("1/(1+exp(-x))", lambda x: 1 / (1 + mpmath.exp(-x)), "s4.12", "u0.16", (-8, 8), 1e-4, True),
    Function("tanh(x)", mpmath.tanh, "s4.28", "s1.15", (-8, 8), 1e-4, True),
    Function(
        "erf(x)+abs(x-0.3)", lambda x: mpmath.erf(x) + abs(x - mpmath.mpf("0.3")), "s2.10", "s3.13", (-1, 1.7), 1e-3
    ),
]
_SHOTS = 4096


def row(function: Function, folder: Path) -> list[object]:
    design, circuit, path = folder / "f.v", folder / "f.kmx", folder / "f.json"
    made = run_lhrs(*function.command, "-o", design)
    done = run_lhrs("synth", design, *function.synth_options, "-o", circuit, "--report", path)
    report, rng = json.loads(path.read_text()), random.Random(0)
    cases = [
        {"x": code, **({"k": rng.getrandbits(len(report["outputs"]["y"]))} if function.accumulate else {})}
        for code in function.codes(_SHOTS)
    ]
    ends = simulated(km.Circuit(circuit.read_text()), report, cases)
    if (
        max(function.error_at(case["x"], end["y"] - case.get("k", 0)) for case, end in zip(cases, ends, strict=True))
        > function.error
    ):
        raise click.ClickException(f"kickmix finds the circuit for {function.expression} outside its bound")
    qubits, toffolis, record = report["qubits"], report["toffoli_count"], RECORDS.get(function)
    worst, method = re.findall(r"Worst error: (\S+) \((\w+)", design.read_text())[0]
    return [
        f"`{function.expression}`" + ", accumulated" * function.accumulate,
        f"{function.input} to {function.output}",
        "[{:.3g}, {:.3g})".format(*function.domain),
        f"{function.error:g}",
        f"{float(worst):.2e}, {'all tried' if method == 'all' else 'bounded'}",
        f"{qubits} / {toffolis:,}",
        f"{record[0]} / {record[1]:,}: {qubits * toffolis / (record[0] * record[1]):.2f}×" if record else "",
        round(made.seconds + done.seconds),
    ]


@click.command()
def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for function in [*RECORDS, *OTHERS]:
            rows.append(row(function, Path(folder)))
            click.echo(rows[-1], err=True)
    header = [
        "function",
        "formats",
        "domain",
        "error",
        "worst",
        "qubits / Toffolis",
        "record, and our volume",
        "seconds",
    ]
    click.echo(table(header, rows))


if __name__ == "__main__":
    main()
