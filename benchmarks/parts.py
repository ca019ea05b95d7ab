"""What `--verify full` proves by parts, and how long that takes."""

import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import click

from benchmarks import fixed, modular, systems
from benchmarks.common import WORKLOADS, run_lhrs, table
from benchmarks.workloads import MEASURED, design_arguments, hand_rows

_Case = tuple[str, list[object]]
_FULL = ("--verify", "full", "--verify-seconds", "90")
_STAGE = re.compile(r"^ *([\d.]+) s  (?:Checking|Proving|Following the gates)$", re.MULTILINE)


def cases(scratch: Path) -> Iterator[_Case]:
    """Yield a label and the arguments of `lhrs synth` for each row."""
    for folder in (WORKLOADS, WORKLOADS.with_name("own")):
        for name, hand in {hand["design"]: hand for hand in hand_rows(folder, ())}.items():
            yield name, [*design_arguments(folder, name), *MEASURED, *hand["options"].split()]
    yield "`a * b`, 1,024 bits", [WORKLOADS / "mul.v", "-P", "N=1024", *MEASURED]
    yield from ((system.label, system.arguments) for system in systems.CASES[:2])
    for operation in ("add", "mult", "div"):
        run_lhrs("fp", operation, "--bits", 32, "-o", scratch / f"{operation}.v")
        yield f"32-bit IEEE `{operation}`", [scratch / f"{operation}.v", *MEASURED]
    for number, function in enumerate(fixed.RECORDS):
        run_lhrs(*function.command, "-o", scratch / f"f{number}.v")
        yield f"`{function.expression}`", [scratch / f"f{number}.v", *function.synth_options]
    yield from ((f"modulo a prime: {case.label}", [*case.design, *case.goal]) for case in modular.CASES)


@click.command()
@click.argument("words", nargs=-1)
def main(words: tuple[str, ...]) -> None:
    """WORDS picks the rows whose label has one of them."""
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "report.json")
        for label, arguments in cases(Path(scratch)):
            if words and not any(word in label for word in words):
                continue
            done = run_lhrs("synth", *arguments, *_FULL, "--report", path, "-v")
            report = json.loads(path.read_text())
            seconds = sum(map(float, _STAGE.findall(done.output)))
            rows.append([label, f"{seconds:.1f}", report["verified"]])
            click.echo(rows[-1], err=True)
    click.echo(table(["design", "seconds of checking", "verdict"], rows))


if __name__ == "__main__":
    main()
