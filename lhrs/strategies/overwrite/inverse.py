"""What is left when the data flow shows no way to overwrite an input: a whole truth table, or the reason why not."""

import contextlib
import itertools

import numpy as np

from lhrs._errors import LhrsError
from lhrs._jit import Bytes
from lhrs.circuit.layout import Layout, Role
from lhrs.logic.abc import satisfying_input
from lhrs.logic.network import TRUE, Design, Network
from lhrs.logic.operators import Operator
from lhrs.logic.simulate import all_assignments, simulate
from lhrs.verify.assertions.findings import findings_of
from lhrs.verify.assertions.promises import all_hold
from lhrs.words.cells import by_kind
from lhrs.words.gates import Gates, number
from lhrs.words.graph import WordGraph
from lhrs.words.permutations import MAX_PERMUTED_BITS, permuted
from lhrs.words.tables import look_up

_MAX_LISTED_BITS = 16
_SOLVER_SECONDS = 5
"""It decides only how the refusal is worded."""
_SYMBOLS = {
    **{"alu": "+ or -", "macc_v2": "+, - or *", "div": "/", "mod": "%", "pow": "**", "and": "&", "or": "|"},
    **{"shl": "<<", "shr": ">>", "sshl": "<<<", "sshr": ">>>", "xor": "^", "xnor": "~^", "mux": "?:", "pmux": "case"},
    **{"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!=", "logic_and": "&&", "logic_or": "||"},
    **dict.fromkeys(["shift", "shiftx", "bmux", "mem_v2"], "[]"),
}
_ANY_STEP = "write each step as x = x ^ f or x = x + f, where f does not read x"
_SPELLINGS = by_kind(
    {
        "alu macc_v2": "x + f, f - x and x + a * b work, where the other terms do not read x",
        "mux pmux bmux": "c ? x + f : x, c ? x ^ f : x and c ? {x, y} : {y, x} work, where c and f do not read x",
        "shl shr sshl sshr shift shiftx": "a rotation works as {x, x} >> n",
        "mem_v2": "a table works if it is a bijection of all the bits that it reads",
    }
)
"""For an operator that blocks the way, how to write a step that does not."""


def permutation_graph(design: Design, layout: Layout) -> WordGraph | None:
    """For a design with few inputs, if the outputs that end on them make a bijection."""
    size = design.network.num_inputs
    if size > MAX_PERMUTED_BITS:
        return None
    values = _values(design.network)
    bits = (np.arange(1 << size)[:, None] >> np.arange(size) & 1).astype(np.uint8)
    for output, qubit in enumerate(layout.output_bits):
        if qubit < size:
            bits[:, qubit] = values[:, output]
    images = list(map(number, bits.tolist()))
    is_promised = _values(_promise_of(design))[:, 0].tolist()
    taken = {image for image, is_kept in zip(images, is_promised, strict=True) if is_kept}
    if len(taken) < sum(is_promised):
        return None
    # An input that breaks a promise may go to any state that is left.
    left = (image for image in range(1 << size) if image not in taken)
    images = [image if is_kept else next(left) for image, is_kept in zip(images, is_promised, strict=True)]
    gates, word = Gates(size), list(range(2, 2 * size + 2, 2))
    word = permuted(gates, word, images, layout.qubits(Role.OVERWRITTEN))
    gates.stop_sharing()
    # The other outputs are read off the result, so that nothing needs the old input.
    others = iter(look_up(gates, word, values[np.argsort(images)][:, np.array(layout.output_bits) >= size].tolist()))
    return WordGraph.of_gates(gates.network([word[bit] if bit < size else next(others) for bit in layout.output_bits]))


def check_invertible(design: Design, layout: Layout) -> None:
    """Refuse with two inputs that collide, if such are found."""
    if pair := _collision(design.network, _promise_of(design), layout):
        first, second = (
            ", ".join(f"{name}={number(bits[qubits.start : qubits.stop]):#x}" for name, qubits in layout.inputs.items())
            for bits in pair
        )
        raise LhrsError(
            f"{_lead(layout)}: {design.name} cannot be inverted, as ({first}) and ({second}) give the same result"
            + _hint(design)
        )


def _promise_of(design: Design) -> Network:
    """Its one output is 1 for the inputs that count."""
    findings = findings_of(design)
    if design.assertions and findings:
        return all_hold(design.assertions, findings.promises)
    return Network.of(design.num_inputs, [], [TRUE])


def _hint(design: Design) -> str:
    return "; --assertions would use its assume and assert statements" if design.has_unused_assertions else ""


def blocked_by(design: Design, layout: Layout, operator: Operator | None) -> LhrsError:
    if operator is None:
        return LhrsError(f"{_lead(layout)}: no inverse was found in the gates of {design.name}{_hint(design)}")
    symbol = _SYMBOLS.get(operator.kind, f"${operator.kind}")
    cause = f"{operator.source}{_lead(layout)}: no way was found to run the operator {symbol} backwards"
    return LhrsError(cause + (_hint(design) or f"; {_SPELLINGS.get(operator.kind, _ANY_STEP)}"))


def too_large_to_invert(design: Design, layout: Layout) -> LhrsError:
    advice = _hint(design) or "; assert how each value that is overwritten follows from the results"
    return LhrsError(f"{_lead(layout)}: no way was found to run {design.name} backwards{advice}")


def _lead(layout: Layout) -> str:
    return "cannot overwrite " + ", ".join(register.name for register in layout.registers if register.becomes)


def _values(network: Network) -> Bytes:
    """The bits of the outputs, in a row for each input."""
    tables = simulate(network, all_assignments(network.num_inputs))
    return np.unpackbits(tables.view(np.uint8), axis=1, bitorder="little")[:, : 1 << network.num_inputs].T


def _collision(network: Network, promise: Network, layout: Layout) -> tuple[list[int], list[int]] | None:
    """The bits of two inputs that would leave the qubits in the same state."""
    size, kept, added = network.num_inputs, layout.qubits(Role.KEPT), set(layout.qubits(Role.ADDED))
    # An output that is XORed onto unknown bits tells no inputs apart.
    telling = network.outputs[[qubit not in added for qubit in layout.output_bits]].tolist()
    ends = np.array([*telling, *(2 * qubit + 2 for qubit in kept)], dtype=np.int32)
    network = Network(size, network.fanins, network.is_xor, ends)
    if size <= _MAX_LISTED_BITS:
        seen: dict[bytes, int] = {}
        for row, state in itertools.compress(enumerate(_values(network)), _values(promise)[:, 0]):
            if (other := seen.setdefault(state.tobytes(), row)) != row:
                return [other >> bit & 1 for bit in range(size)], [row >> bit & 1 for bit in range(size)]
        return None
    overwritten = layout.qubits(Role.OVERWRITTEN)
    gates, first = Gates(size + len(overwritten)), list(range(2, 2 * size + 2, 2))
    second = list(first)
    for extra, qubit in enumerate(overwritten, size + 1):
        second[qubit] = 2 * extra
    differ = gates.any(map(gates.xor, gates.copy(network, first), gates.copy(network, second)))
    are_promised = gates.copy(promise, first) + gates.copy(promise, second)
    miter = gates.network([gates.all([gates.any(map(gates.xor, first, second)), differ ^ 1, *are_promised])])
    with contextlib.suppress(TimeoutError):
        if miter.num_gates and (bits := satisfying_input(miter, _SOLVER_SECONDS)):
            return bits[:size], [bits[literal // 2 - 1] for literal in second]
    return None
