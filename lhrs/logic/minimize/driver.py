"""The order of the passes that minimise the ANDs of an XAG, and when to stop.

1. Recover XORs, multiplexers and full adders, by resubstitution in tiny windows.
2. Run rounds: one pass over the regions, then zero-gain resubstitution in windows of growing size. Each round has
   other seeds, and so other cuts. Stop when they no longer gain, and keep the best.
3. Drop needless XORs.

On large networks ABC offers another starting point before the first round, and merges equal nodes after it. A 16-bit
ripple adder written as an AIG of 154 ANDs ends with 16, one for each carry.

No pass adds ANDs. Inputs and outputs keep their order, and gates roughly. The aim, and repeating until nothing is
gained, are those of Testa et al., "Reducing the multiplicative complexity in logic networks for cryptography and
security applications", 2019 (https://doi.org/10.1145/3316781.3317893). The schedule is our own.
"""

from lhrs._errors import LhrsError
from lhrs.logic.abc import run_abc
from lhrs.logic.aiger import aiger_bytes, parse_aiger
from lhrs.logic.minimize.regions import reduce_regions
from lhrs.logic.minimize.resubstitute import resubstitute
from lhrs.logic.network import Network
from lhrs.logic.strash import strash

# All of these are tuned.
_GATES_FOR_DC2 = range(1_000, 300_000)
_GATES_FOR_FRAIG = range(2_000, 60_000)
"""The sizes at which ABC gains enough for the time that it takes."""
_MAX_GATES_PER_AND = 4.5
"""Where there are more, they are long sums, which do not survive the way through ABC."""
_RECOVERY_LEAVES = (2, 3, 4)
_WINDOW_LEAVES = (4, 6, 8, 10)
"""Each round takes all of these."""
_REGION_LEAVES = (10, 16, 12, 16, 14)
"""Each round takes the next of these."""
_CLEANUP_LEAVES = 6
_PATIENCE, _MIN_GAIN = 3, 0.002
"""So many rounds must save more than this share of the ANDs for there to be another."""
_FEW_ROUNDS, _GATES_PER_EXTRA_ROUND = 4, 150
"""A small network should take no noticeable time."""
_EFFORT, _LARGE_GATES, _LARGE_EFFORT = 120_000, 30_000, 720_000
"""Limits on rounds times gates. A large network keeps `_FEW_ROUNDS` until it meets the second."""

# The seeds of two rounds lie this far apart.
_REGION_SEED_STEP = 7  # coprime to the spacing of the roots, so that each round samples others
_WINDOW_SEED_STEP = 16  # more than the leaves, which are added to it


def and_lean_network(network: Network) -> Network:
    """An equivalent strashed XOR-AND network with as few ANDs as we can find, and never more than before."""
    network = strash(network)
    start = recover_xors(network)
    # ABC knows no XOR nodes, so it would only harm a network that was built with them.
    if network.num_gates in _GATES_FOR_DC2 and not network.is_xor.any():
        start = _try_abc(start, "dc2.abc", network)
    lean = _first_round(start)
    if lean.num_gates in _GATES_FOR_FRAIG and lean.num_gates <= _MAX_GATES_PER_AND * lean.num_ands:
        lean = _try_abc(lean, "fraig.abc", lean)
    return resubstitute(_later_rounds(lean), _CLEANUP_LEAVES, seed=0, zero_gain=False)


def _try_abc(best: Network, script: str, source: Network) -> Network:
    """What an ABC script makes of `source`, if that has fewer ANDs than `best`."""
    result, log = run_abc(script, {"in.aig": aiger_bytes(source)})
    if result is None:
        raise LhrsError(f"{script} failed: {log.strip()[-300:]}")
    candidate = recover_xors(strash(parse_aiger(result, script, f"the result of {script}").network))
    return candidate if candidate.num_ands < best.num_ands else best


def recover_xors(network: Network) -> Network:
    """Find XORs, multiplexers and full adders, before larger windows can cut across them."""
    for leaves in _RECOVERY_LEAVES:
        network = resubstitute(network, leaves, seed=0, zero_gain=False, max_ands=1)
    return network


def _first_round(network: Network) -> Network:
    """Most of the gain for a small part of the time."""
    network = recover_xors(network)
    result = _round(network, 0)
    return result if result.num_ands < network.num_ands else network


def _later_rounds(network: Network) -> Network:
    counts, best = [network.num_ands], network
    for number in range(1, 1 + _max_rounds(network.num_gates)):
        network = _round(network, number)
        counts.append(network.num_ands)
        if network.num_ands < best.num_ands:
            best = network
        if number >= _PATIENCE and counts[-1 - _PATIENCE] - counts[-1] <= _MIN_GAIN * counts[-1]:
            break
    return best


def _round(network: Network, number: int) -> Network:
    network = reduce_regions(network, _REGION_LEAVES[number % len(_REGION_LEAVES)], _REGION_SEED_STEP * number)
    for leaves in _WINDOW_LEAVES:
        network = resubstitute(network, leaves, _WINDOW_SEED_STEP * number + leaves, zero_gain=True)
    return network


def _max_rounds(gates: int) -> int:
    if gates > _LARGE_GATES:
        return min(_FEW_ROUNDS, _LARGE_EFFORT // gates)
    return min(_FEW_ROUNDS + gates // _GATES_PER_EXTRA_ROUND, _EFFORT // (gates + 1))
