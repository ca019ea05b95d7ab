"""Prove random circuits by parts, change each a little, and compare the second verdict with trying all inputs.

    python -m tools.fuzz_proofs FIRST_SEED END_SEED

It prints a line for each right circuit that is not proved, and exits with 1 if a wrong one is.
"""

import sys
from collections import Counter

from tests.proofs import random_trial


def main(first: int, end: int) -> int:
    counts: Counter[str] = Counter()
    for seed in range(first, end):
        before, after, is_right = random_trial(seed)
        counts["proved" if before == "proved" else "open"] += 1
        if is_right:
            counts["harmless change"] += 1
        elif after == "proved":
            counts["wrong but proved"] += 1
        else:
            counts["fault with an input" if "fails its check" in after else "fault left open"] += 1
        if before != "proved" or (after == "proved" and not is_right):
            print(seed, before, after, sep="; ", flush=True)
    print(dict(counts))
    return counts["wrong but proved"] > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
