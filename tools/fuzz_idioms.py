"""Compile near misses of the idioms that lhrs recognises, and compare the circuits with Icarus on every input.

    python -m tools.fuzz_idioms FIRST_SEED END_SEED

It prints a line for each module that is wrong or refused, and exits with 1 if any is wrong. A change that makes the
module illegal is counted, but does not count as a near miss.
"""

import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

from lhrs import DesignWarning, LhrsError
from tests.near_misses import fault_of, near_miss


def main(first: int, end: int) -> int:
    warnings.simplefilter("ignore", DesignWarning)
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, end):
            case = near_miss(seed)
            try:
                detail = fault_of(case, Path(folder, "m.v"))
                verdict = "wrong" if detail else "right"
            except LhrsError as error:
                detail = str(error).splitlines()[0]
                verdict = "refused"
            except subprocess.CalledProcessError:
                detail = None
                verdict = "illegal in Icarus"
            counts[verdict] += 1
            if detail:
                print(seed, verdict, case.idiom, case.change, case.options, detail, sep="; ", flush=True)
    print(dict(counts))
    return counts["wrong"] > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
