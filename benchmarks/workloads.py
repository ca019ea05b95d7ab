"""Designs beside circuits that were built by hand: at the hand's qubits, and by default. kickmix checks each one."""

import csv
import json
import random
import runpy
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import kickmix as km

from benchmarks.common import FOLDER, run_lhrs, table

_SHOTS, _SPARE_QUBITS = 256, 1.03
_Model = Callable[[dict[str, int]], dict[str, int]]


def hand_rows(folder: Path, names: tuple[str, ...]) -> list[dict[str, str]]:
    rows = csv.DictReader((folder / "costs.csv").read_text("utf-8").splitlines())
    return [row for row in rows if not names or row["design"] in names]


def compiled(folder: Path, name: str, model: _Model, *options: object) -> dict[str, Any]:
    """The design may use the modules of the folder's other files."""
    with tempfile.TemporaryDirectory() as scratch:
        circuit, path = Path(scratch, "c.kmx"), Path(scratch, "c.json")
        done = run_lhrs(
            "synth",
            *sorted(folder.glob("*.v")),
            "--top",
            name,
            "--uncompute",
            "measure",
            "-o",
            circuit,
            "--report",
            path,
            *options,
        )
        report: dict[str, Any] = json.loads(path.read_text())
        check(km.Circuit(circuit.read_text()), report, model)
    return {**report, "seconds": round(done.seconds)}


def within(budget: int, folder: Path, name: str, model: _Model, options: list[str]) -> dict[str, Any] | None:
    try:
        return compiled(folder, name, model, *options, "--max-qubits", budget)
    except click.ClickException as error:
        if "does not fit" in error.message:
            return None
        raise


def check(circuit: Any, report: dict[str, Any], model: _Model) -> None:
    """All qubits and the sign, on random inputs of all lengths."""

    def placed(state: int, ports: dict[str, list[int]], values: dict[str, int]) -> int:
        for name, qubits in ports.items():
            for bit, qubit in enumerate(qubits):
                state = state & ~(1 << qubit) | (values[name] >> bit & 1) << qubit
        return state

    rng, inputs, simulator = random.Random(0), report["inputs"], km.Simulator(batch_size=_SHOTS, seed=0)
    cases = [
        {
            name: rng.getrandbits(len(bits)) >> rng.choice([0, rng.randint(0, len(bits))])
            for name, bits in inputs.items()
        }
        for _ in range(_SHOTS)
    ]
    qubits = km.array([km.q(qubit) for qubit in range(circuit.num_qubits)])
    for shot, case in enumerate(cases):
        simulator.write_within_shot(qubits, shot, placed(0, inputs, case))
    simulator.do(circuit)
    ends = [int(simulator.read_within_shot(qubits, shot, out=int)) for shot in range(_SHOTS)]
    expected = [placed(placed(0, inputs, case), report["outputs"], model(case)) for case in cases]
    if ends != expected or simulator.read_phase_flipped_across_shots(out=int):
        raise click.ClickException(f"kickmix finds the circuit for {report['design']} wrong")


@click.command()
@click.argument("folder", type=FOLDER)
@click.argument("names", nargs=-1)
def main(folder: Path, names: tuple[str, ...]) -> None:
    """FOLDER holds NAME.v, costs.csv, and models.py with a function for each design in MODELS."""
    models, rows = runpy.run_path(str(folder / "models.py"))["MODELS"], []
    for hand in hand_rows(folder, names):
        name, options, toffolis = hand["design"], hand["options"].split(), int(hand["hand_toffolis"])
        default = compiled(folder, name, models[name], *options)
        if qubits := int(hand["hand_qubits"] or 0):
            tight = within(int(qubits * _SPARE_QUBITS), folder, name, models[name], options)
        else:
            tight = compiled(folder, name, models[name], *options, "--minimize", "t")
        pairs = [f"{each['qubits']:,} / {each['toffoli_count']:,}" if each else "none" for each in (tight, default)]
        ratio = default["qubits"] * default["toffoli_count"] / (qubits * toffolis) if qubits else ""
        label = f"{name}, in place" if options else name
        rows.append(
            [
                label,
                f"{f'{qubits:,}' if qubits else 'any'} / {toffolis:,}",
                *pairs,
                ratio,
                default["cnot_count"],
                default["seconds"],
            ]
        )
        click.echo(rows[-1], err=True)
    header = ["qubits / Toffolis", "by hand", "within 1.03× its qubits", "default", "its volume", "CNOTs", "seconds"]
    click.echo(table(header, rows))


if __name__ == "__main__":
    main()
