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

MEASURED = ("--gates", "toffoli", "--uncompute", "measure")
_SHOTS = 256
_SPARE_QUBITS = 1.03
_Model = Callable[[dict[str, int]], dict[str, int]]


def hand_rows(folder: Path, names: tuple[str, ...]) -> list[dict[str, str]]:
    rows = csv.DictReader((folder / "costs.csv").read_text("utf-8").splitlines())
    return [row for row in rows if not names or row["design"] in names]


def design_arguments(folder: Path, name: str) -> list[object]:
    """The design may use the modules of the folder's other files."""
    return [*sorted(folder.glob("*.v")), "--top", name]


def tight_goal(hand: dict[str, str]) -> list[object]:
    """About the qubits of the circuit by hand or, where those are not known, the fewest Toffolis."""
    if hand["hand_qubits"]:
        return ["--max-qubits", int(int(hand["hand_qubits"]) * _SPARE_QUBITS)]
    return ["--minimize", "t"]


def compiled(folder: Path, name: str, model: _Model, *options: object) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        circuit, path = Path(scratch, "c.kmx"), Path(scratch, "c.json")
        done = run_lhrs("synth", *design_arguments(folder, name), *MEASURED, "-o", circuit, "--report", path, *options)
        report: dict[str, Any] = json.loads(path.read_text())
        check(km.Circuit(circuit.read_text()), report, model)
    return {**report, "seconds": round(done.cpu_seconds)}


def compiled_if_it_fits(folder: Path, name: str, model: _Model, *options: object) -> dict[str, Any] | None:
    try:
        return compiled(folder, name, model, *options)
    except click.ClickException as error:
        if "does not fit" in error.message:
            return None
        raise


def check(circuit: Any, report: dict[str, Any], model: _Model) -> None:
    """On random inputs of all lengths."""
    rng, inputs = random.Random(0), report["inputs"].items()
    cases = [
        {name: rng.getrandbits(len(bits)) >> rng.choice([0, rng.randint(0, len(bits))]) for name, bits in inputs}
        for _ in range(_SHOTS)
    ]
    if simulated(circuit, report, cases) != list(map(model, cases)):
        raise click.ClickException(f"kickmix finds the circuit for {report['design']} wrong")


def simulated(circuit: Any, report: dict[str, Any], cases: list[dict[str, int]]) -> list[dict[str, int]]:
    """The outputs of each case. All other qubits must come back as they were, and with no sign."""
    simulator, qubits = (
        km.Simulator(batch_size=len(cases), seed=0),
        km.array([km.q(each) for each in range(circuit.num_qubits)]),
    )
    inputs, outputs = report["inputs"].items(), report["outputs"].items()
    starts = [
        sum((case[name] >> bit & 1) << qubit for name, bits in inputs for bit, qubit in enumerate(bits))
        for case in cases
    ]
    for shot, start in enumerate(starts):
        simulator.write_within_shot(qubits, shot, start)
    simulator.do(circuit)
    ends = [int(simulator.read_within_shot(qubits, shot, out=int)) for shot in range(len(cases))]
    written = sum(1 << qubit for _, bits in outputs for qubit in bits)
    if any(
        (start ^ end) & ~written for start, end in zip(starts, ends, strict=True)
    ) or simulator.read_phase_flipped_across_shots(out=int):
        raise click.ClickException(f"kickmix finds a dirty qubit or a sign in the circuit for {report['design']}")
    return [
        {name: sum((end >> qubit & 1) << bit for bit, qubit in enumerate(bits)) for name, bits in outputs}
        for end in ends
    ]


@click.command()
@click.argument("folder", type=FOLDER)
@click.argument("names", nargs=-1)
def main(folder: Path, names: tuple[str, ...]) -> None:
    """FOLDER holds NAME.v, costs.csv, and models.py with a function for each design in MODELS."""
    models, rows = runpy.run_path(str(folder / "models.py"))["MODELS"], []
    for hand in hand_rows(folder, names):
        name, options, toffolis = hand["design"], hand["options"].split(), int(hand["hand_toffolis"])
        default = compiled(folder, name, models[name], *options)
        tight = compiled_if_it_fits(folder, name, models[name], *options, *tight_goal(hand))
        qubits = int(hand["hand_qubits"] or 0)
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
                int(hand["hand_cnots"]) if hand.get("hand_cnots") else None,
                default["seconds"],
            ]
        )
        click.echo(rows[-1], err=True)
    header = ["qubits / Toffolis", "by hand", "within 1.03× its qubits", "default", "its volume", "CNOTs"]
    click.echo(table([*header, "by hand", "CPU seconds"], rows))


if __name__ == "__main__":
    main()
