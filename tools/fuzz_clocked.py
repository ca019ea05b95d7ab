"""Compile random clocked modules, and compare the written circuits with Icarus Verilog on every input.

    python -m tools.fuzz_clocked FIRST_SEED END_SEED

It prints a line for each module with a wrong bit, an x without a warning, an unexpected refusal or a reader other than
slang, and then exits with 1. A refusal is expected only where it names the line of a timing control.
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from lhrs import LhrsError
from tests.differential import compare
from tests.random_verilog import random_clocked

FAULTS = ("wrong", "silent", "refused", "read by read_verilog")


def verdict(seed: int, source: Path) -> tuple[str, object]:
    """What became of one module, and the details if that is a fault."""
    text, cycles, ties = random_clocked(seed)
    source.write_text(text)
    try:
        comparison = compare(source, cycles=cycles, ties=ties)
    except subprocess.CalledProcessError:
        return "Icarus failed", None
    except LhrsError as error:
        found = re.match(rf"{re.escape(str(source))}:(\d+): .*\(it affects (timed\d+)\)", str(error))
        if found and found[2] in text.splitlines()[int(found[1]) - 1]:
            return "refused for its timing", None
        return "refused", error
    if comparison.wrong:
        return "wrong", comparison.wrong
    if comparison.undefined and not comparison.warns_of_x:
        return "silent", comparison.undefined
    if comparison.fell_back:
        return "read by read_verilog", comparison.fell_back
    return "right, with x" if comparison.undefined else "right", None


def main(first: int, end: int) -> int:
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, end):
            kind, detail = verdict(seed, Path(folder, "m.sv"))
            counts[kind] += 1
            if detail:
                print(seed, kind, detail, flush=True)
    print(dict(counts))
    return any(counts[kind] for kind in FAULTS)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
