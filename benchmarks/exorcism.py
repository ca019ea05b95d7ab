"""Our exorcism beside ABC's `&exorcism`, on the 16-input cones of the AIGER files in a folder."""

import random
import resource
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click
import numpy as np

from lhrs._jit import Int64s
from lhrs.logic.aiger import aiger_bytes, read_aiger
from lhrs.logic.cones import distinct_cones
from lhrs.logic.network import Network
from lhrs.logic.simulate import truth_tables
from lhrs.lowering.esop.exorcism import Heuristic, exorcise
from lhrs.lowering.esop.extract import extract_aig
from lhrs.mapping.mapper import map_luts
from lhrs.mapping.options import MapOptions
from lhrs.yosys.abc import abc_program

LUT_SIZE = 16
TOOLS = ("ABC", "def", "def_wo4")
QUANTITIES = {"cubes": ",.0f", "literals": ",.0f", "seconds": ".3f"}


@dataclass(frozen=True)
class Sample:
    cones: list[Network]
    covers: list[Int64s]
    too_large: int


def sample_cones(path: Path, size: int, max_cubes: int, seed: int) -> Sample:
    luts = map_luts(read_aiger(path).network, MapOptions(lut_size=LUT_SIZE))
    cones = [cone for cone in distinct_cones(luts)[0] if cone.num_inputs == LUT_SIZE]
    drawn = random.Random(seed).sample(cones, min(size, len(cones)))
    kept = [(cone, cover) for cone in drawn if (cover := extract_aig(cone, max_cubes)) is not None]
    return Sample([cone for cone, _ in kept], [cover for _, cover in kept], len(drawn) - len(kept))


def run_ours(heuristic: Heuristic, sample: Sample, from_cones: bool) -> tuple[list[Int64s], float]:
    start = time.process_time()
    covers = [extract_aig(cone, 1 << 20) for cone in sample.cones] if from_cones else sample.covers
    minimised = [exorcise(cover, heuristic) for cover in covers if cover is not None]
    return minimised, time.process_time() - start


def run_abc(sample: Sample, from_cones: bool) -> tuple[list[Int64s], float]:
    """One process for the whole sample. Its start-up is taken off the time, its reading and writing is not."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        commands = []
        for index, (cone, cover) in enumerate(zip(sample.cones, sample.covers, strict=True)):
            if from_cones:
                (folder / f"{index}.aig").write_bytes(aiger_bytes(cone))
                commands.append(f"&r {index}.aig; &exorcism -C 1000000 {index}.out")
            else:
                (folder / f"{index}.pla").write_text(pla_text(cover))
                commands.append(f"&exorcism -C 1000000 {index}.pla {index}.out")
        seconds = abc_seconds(commands, folder) - min(abc_seconds([], folder) for _ in range(3))
        return [parse_pla((folder / f"{index}.out").read_text()) for index in range(len(commands))], max(seconds, 1e-3)


def abc_seconds(commands: list[str], folder: Path) -> float:
    (folder / "script").write_text("\n".join([*commands, ""]))
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([abc_program(), "-s", "-f", "script"], cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def pla_text(cover: Int64s) -> str:
    rows = (
        "".join("-01"[(mask >> bit & 1) + (positive >> bit & 1)] for bit in range(LUT_SIZE)) + " 1\n"
        for mask, positive in cover.tolist()
    )
    return f".i {LUT_SIZE}\n.o 1\n.p {len(cover)}\n.type esop\n{''.join(rows)}.e\n"


def parse_pla(text: str) -> Int64s:
    rows = [line[:LUT_SIZE] for line in text.splitlines() if line.startswith(("0", "1", "-"))]
    masks = [[sum(1 << bit for bit, sign in enumerate(row) if sign in signs) for signs in ("01", "1")] for row in rows]
    return np.array(masks, np.int64).reshape(-1, 2)


def covers_cone(cover: Int64s, cone: Network) -> bool:
    table = np.zeros((2,) * LUT_SIZE, np.uint8)
    bits = range(LUT_SIZE - 1, -1, -1)
    for mask, positive in cover.tolist():
        table[tuple(positive >> bit & 1 if mask >> bit & 1 else slice(None) for bit in bits)] ^= 1
    return np.packbits(table, bitorder="little").tobytes() == truth_tables(cone).tobytes()


def measure(design: str, sample: Sample, from_cones: bool) -> list[float]:
    """A figure for each quantity and tool in turn."""
    figures = []
    for tool, run in zip(TOOLS, (run_abc, partial(run_ours, "def"), partial(run_ours, "def_wo4")), strict=True):
        covers, seconds = run(sample, from_cones)
        if not all(covers_cone(cover, cone) for cover, cone in zip(covers, sample.cones, strict=True)):
            raise click.ClickException(f"{design}: {tool} gave a cover of another function")
        literals = sum(int(np.bitwise_count(cover[:, 0]).sum()) for cover in covers)
        figures.append((sum(map(len, covers)), literals, seconds))
    return [figure for quantity in zip(*figures, strict=True) for figure in quantity]


def print_row(*cells: object) -> None:
    click.echo(f"| {' | '.join(map(str, cells))} |")


def formatted(figures: list[float]) -> list[str]:
    return list(map(format, figures, (spec for spec in QUANTITIES.values() for _ in TOOLS)))


@click.command(context_settings={"show_default": True})
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--cones", default=20, type=click.IntRange(1), help="Distinct cones to draw from each design.")
@click.option("--max-cubes", default=5000, type=click.IntRange(1), help="Skip cones whose extraction passes this.")
@click.option("--seed", default=1)
@click.option("--from-cones", is_flag=True, help="Each tool extracts its own first cover, and that time counts.")
def main(folder: Path, cones: int, max_cubes: int, seed: int, from_cones: bool) -> None:
    """Minimise the same covers with ABC and with both of our heuristics, and check every result."""
    paths = sorted(folder.glob("*.aig"))
    if not paths:
        raise click.UsageError(f"{folder} holds no .aig file")
    exorcise(np.array([[1, 1], [2, 2]]), "def")  # Loading the kernel is not to be timed.
    header = ["design", "cones", "skipped", "first cubes", *(f"{q}: {tool}" for q in QUANTITIES for tool in TOOLS)]
    print_row(*header)
    print_row("---", *["--:"] * (len(header) - 1))
    sizes, rows = [], []
    for path in paths:
        sample = sample_cones(path, cones, max_cubes, seed)
        sizes.append((len(sample.cones), sample.too_large, sum(map(len, sample.covers))))
        if sample.cones:
            rows.append(measure(path.stem, sample, from_cones))
        figures = formatted(rows[-1]) if sample.cones else [""] * len(QUANTITIES) * len(TOOLS)
        print_row(path.stem, *(f"{size:,}" for size in sizes[-1]), *figures)
    if rows:
        print_row("total", *(f"{size:,}" for size in np.sum(sizes, axis=0)), *formatted(np.sum(rows, axis=0).tolist()))
        by_tool = np.reshape(rows, (len(rows), len(QUANTITIES), len(TOOLS)))
        ratios = (by_tool / by_tool[:, :, :1]).reshape(len(rows), -1)
        print_row("geometric mean, ABC = 1", "", "", "", *(f"{statistics.geometric_mean(r):.3f}" for r in ratios.T))


if __name__ == "__main__":
    main()
