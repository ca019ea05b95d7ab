"""Arithmetic modulo a prime, from the designs in examples/. kickmix checks each circuit against Python's integers."""

import json
import random
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import click
import kickmix as km

from benchmarks.common import run_lhrs, table
from benchmarks.workloads import MEASURED, simulated

EXAMPLES = Path(__file__).parents[1] / "examples"
_SECP = 2**256 - 2**32 - 977
_X = 0x79BE667EF9DCBBAC55A06295CE870B07029BFCDB2DCE28D959F2815B16F81798
_Y = 0x483ADA7726A3C4655DA4FBFC0E1108A8FD17B448A68554199C47D08FFB10D4B8
_MODULUS = 0xFFFFFFEA00000055
_SAMPLES = 64
_Ports = dict[str, int]


class Case(NamedTuple):
    label: str
    design: tuple[object, ...]
    options: tuple[str, ...]
    limits: _Ports
    """Each input is drawn below its own."""
    model: Callable[[_Ports], _Ports]

    @property
    def goal(self) -> tuple[str, ...]:
        return (*MEASURED, *self.options)


def _point_sum(ports: _Ports) -> _Ports:
    slope = (ports["y"] - _Y) * pow(ports["x"] - _X, -1, _SECP)
    x = (slope * slope - ports["x"] - _X) % _SECP
    return {"sum_x": x, "sum_y": (slope * (_X - x) - _Y) % _SECP}


CASES = [
    Case(
        "`b += a`, 256 bits",
        (EXAMPLES / "modular.sv", "--top", "add_modulo", "-P", "N=256", "-P", f"P=256'h{_SECP:x}"),
        ("--assertions", "--in-place", "y=b"),
        {"a": _SECP, "b": _SECP},
        lambda ports: {"y": (ports["a"] + ports["b"]) % _SECP},
    ),
    Case(
        "`7 ** e`, 64 bits",
        (EXAMPLES / "modular.sv", "--top", "power_modulo", "-P", "N=64", "-P", f"P=64'h{_MODULUS:x}", "-P", "G=7"),
        (),
        {"e": 2**128},
        lambda ports: {"y": pow(7, ports["e"], _MODULUS)},
    ),
    Case(
        "a point of secp256k1 added",
        (EXAMPLES / "secp256k1.sv",),
        ("--assertions", "--in-place", "sum_x=x", "--in-place", "sum_y=y"),
        {"x": _SECP, "y": _SECP},
        _point_sum,
    ),
]


@click.command()
def main() -> None:
    rows = []
    generator = random.Random(0)
    for case in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            circuit, figures = Path(scratch, "c.kmx"), Path(scratch, "c.json")
            done = run_lhrs("synth", *case.design, *case.goal, "-o", circuit, "--report", figures)
            report = json.loads(figures.read_text())
            samples = [
                {name: generator.randrange(limit) for name, limit in case.limits.items()} for _ in range(_SAMPLES)
            ]
            if simulated(km.Circuit(circuit.read_text()), report, samples) != list(map(case.model, samples)):
                raise click.ClickException(f"kickmix finds the circuit for {report['design']} wrong")
        costs = f"{report['qubits']:,} / {report['toffoli_count']:,}"
        checks = [report["verified"], len(report["unproved_assertions"])]
        rows.append([case.label, costs, *checks, round(done.cpu_seconds), round(done.megabytes)])
        click.echo(rows[-1], err=True)
    click.echo(table(["design", "qubits / Toffolis", "check", "unproved lines", "CPU seconds", "peak MB"], rows))


if __name__ == "__main__":
    main()
