"""How long whole `lhrs` processes take, and how that grows."""

import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import click
import numpy as np

from benchmarks.common import FOLDER, LHRS, Run, lhrs_report, run, table
from benchmarks.mapper import abc_map
from lhrs.logic.aiger import aiger_bytes, read_aiger
from lhrs.logic.network import Network

EXAMPLES = Path(__file__).parents[1] / "examples"
COSTS_ONLY = ("--optimize", "none", "--verify", "none")


def fastest(measure: Callable[[], Run], runs: int = 3) -> Run:
    return min((measure() for _ in range(runs)), key=lambda done: done.seconds)


def side_by_side(network: Network, copies: int) -> Network:
    """Independent copies, each with inputs and outputs of its own."""
    inputs, gates = network.num_inputs, network.num_gates
    fanins, outputs = [np.zeros((copies * inputs + 1, 2), dtype=np.int32)], []
    for copy in range(copies):
        first_gate = 1 + copies * inputs + copy * gates
        nodes = np.concatenate([[0], 1 + copy * inputs + np.arange(inputs), first_gate + np.arange(gates)])
        for literals, moved in ((network.fanins[network.first_gate :], fanins), (network.outputs, outputs)):
            moved.append((2 * nodes[literals >> 1] + (literals & 1)).astype(np.int32))
    rows = np.concatenate(fanins)
    return Network(copies * inputs, rows, np.zeros(len(rows), dtype=np.bool_), np.concatenate(outputs))


def start_up(scratch: Path) -> Iterator[list[object]]:
    yield ["`lhrs --help`", f"{fastest(lambda: run(*LHRS, '--help')).seconds:.2f} s"]
    formats = [word for ending in ("qasm", "real", "qs") for word in ("-o", scratch / f"out.{ending}")]
    for name in ("adder.v", "alu.v", "multiplier.v", "fp_exp16.v"):
        warm = fastest(lambda name=name: run(*LHRS, "synth", EXAMPLES / name, *formats))
        yield [f"`lhrs synth examples/{name}` to three formats", f"{warm.seconds:.2f} s"]
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "cache")
    cold = run(*LHRS, "synth", EXAMPLES / name, *formats)
    del os.environ["NUMBA_CACHE_DIR"]
    yield ["the same with an empty compile cache", f"{cold.seconds - warm.seconds:.0f} s more"]


def scaling(design: Path, scratch: Path) -> Iterator[list[object]]:
    tenfold = scratch / "tenfold.aig"
    tenfold.write_bytes(aiger_bytes(side_by_side(read_aiger(design).network, 10)))
    for k in (6, 16):
        once = fastest(lambda k=k: run(*LHRS, "synth", design, "-k", k, *COSTS_ONLY), 2)
        theirs, large = abc_map(design, k), run(*LHRS, "synth", tenfold, "-k", k, *COSTS_ONLY)
        yield [
            f"{design.stem}, `-k {k} --optimize none --verify none`",
            f"{once.seconds:.1f} s, {once.megabytes:.0f} MB: {once.seconds / theirs.seconds:.2f} × the "
            f"{theirs.seconds:.1f} s of ABC's `if -K {k} -a`",
        ]
        yield [
            "the same on ten copies of it",
            f"{large.seconds / once.seconds:.1f} × the time, {large.megabytes / once.megabytes:.1f} × the memory",
        ]


def writing(design: Path, scratch: Path) -> Iterator[list[object]]:
    for k in (6, 16):
        arguments = ("synth", design, "-k", k, *COSTS_ONLY)
        without, written = lhrs_report(*arguments), lhrs_report(*arguments, "-o", scratch / "out.qasm")
        yield [
            f"{design.stem}, `-k {k}`: writing {written['gate_count'] / 1e6:.1f} million gates of OpenQASM",
            f"{written['seconds']:.1f} s and {written['megabytes']:.0f} MB; "
            f"{without['seconds']:.1f} s and {without['megabytes']:.0f} MB without writing",
        ]
    yield [
        "`Result.write` alone, on that circuit",
        run(LHRS[0], "-c", _TIMED_WRITE, design, scratch / "out.qasm").output.strip(),
    ]


_TIMED_WRITE = """
import sys, time, lhrs
result = lhrs.synthesize(sys.argv[1], k=16, optimize="none", verify="none")
start = time.perf_counter()
result.write(sys.argv[2])
print(f"{result.costs.gate_count / (time.perf_counter() - start) / 1e6:.0f} million gates a second")
"""


@click.command()
@click.argument("folder", type=FOLDER)
def main(folder: Path) -> None:
    """FOLDER holds hyp.aig, log2.aig and sin.aig. Run this on an idle machine."""
    with tempfile.TemporaryDirectory() as name:
        scratch, hyp = Path(name), folder / "hyp.aig"
        rows = [*start_up(scratch), *scaling(hyp, scratch), *writing(hyp, scratch)]
    narrowest = lhrs_report("synth", folder / "log2.aig", "--minimize", "qubits")
    rows.append(["`--minimize qubits` on log2", f"{narrowest['qubits']} qubits in {narrowest['seconds']:.0f} s"])
    front = lhrs_report("sweep", folder / "sin.aig")
    rows.append(["`lhrs sweep` on sin", f"{len(front['points'])} points in {front['seconds']:.0f} s"])
    click.echo(table(["run", "measured"], rows))


if __name__ == "__main__":
    main()
