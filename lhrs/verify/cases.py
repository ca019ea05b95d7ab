"""Split a miter on the inputs that steer it, such as a shift amount. SAT solvers are slow to find these cases."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from lhrs.logic.network import FALSE, Network
from lhrs.logic.strash import strash, substitute
from lhrs.verify.formulas import Formulas
from lhrs.verify.limits import Deadline

_MAX_FIXED_INPUTS = 10
_CANDIDATES = 8
_MIN_GATES = 500
# An input steers if fixing it leaves no more than this share of the ANDs, on average.
_MAX_SHARE_LEFT = 0.92


def cases(miter: Network, deadline: Deadline) -> Iterator[tuple[dict[int, int], Network]]:
    """Values of some inputs, each with the miter that is left. Together they cover every input that sets it."""
    pending: list[tuple[dict[int, int], Network]] = [({}, miter)]
    while pending:
        fixed, case = pending.pop()
        if case.outputs[0] == FALSE:
            continue
        is_worth_trying = len(fixed) < _MAX_FIXED_INPUTS and case.num_gates >= _MIN_GATES
        if not is_worth_trying or (index := _steering_input(case, deadline)) is None:
            yield fixed, case
            continue
        for value in (1, 0):
            formulas = Formulas(case.num_inputs)
            (output,) = formulas.add_network(_cofactor(case, index, value), deadline)
            pending.append(({**fixed, index: value}, formulas.network(output)))


def _steering_input(miter: Network, deadline: Deadline) -> int | None:
    readers = np.bincount(miter.fanins[~miter.is_xor].ravel() >> 1, minlength=miter.num_nodes)[1 : miter.first_gate]
    best, fewest = None, 2 * _MAX_SHARE_LEFT * miter.num_ands
    for index in np.argsort(-readers, kind="stable")[:_CANDIDATES].tolist():
        deadline.check()
        if (ands := sum(_cofactor(miter, index, value).num_ands for value in (0, 1))) < fewest:
            best, fewest = index, ands
    return best


def _cofactor(network: Network, index: int, value: int) -> Network:
    literals = 2 * np.arange(network.num_nodes, dtype=np.int32)
    literals[index + 1] = value
    fanins, outputs = substitute(literals, network.fanins), substitute(literals, network.outputs)
    return strash(dataclasses.replace(network, fanins=fanins, outputs=outputs))
