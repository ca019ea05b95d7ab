"""Fewer CNOTs: sums stay on their qubits for as long as that pays.

Between its Toffolis a circuit only changes the basis that the qubits hold. A Toffoli needs two sums on a qubit each,
and a qubit that alone takes its flip. So all CNOTs are thrown away, and made again only when a Toffoli needs them. Of
the ways to form a sum, the one that leaves the coming sums shortest is taken, and nothing is ever unformed.

Where a strategy wrote a ^= b; t ^= a·c; a ^= b; a ^= b; a ^= d; u ^= a·e, this writes a ^= b, and later a ^= d.

The circuit is cut into stretches. Each ends in the strategy's own basis, up to the order of the qubits, so that the
greedy choices cannot drift. See Martiel and Goubault de Brugière, "Architecture aware compilation of quantum circuits
via lazy synthesis", 2022 (https://arxiv.org/abs/2012.09663).
"""

from typing import NamedTuple

import numpy as np

from lhrs._jit import Bools, Int32s, Int64s, inner, kernel, popcount
from lhrs.circuit.circuit import Circuit, Part
from lhrs.circuit.gates import CODE, ERASURE, FIRST_CONTROL, KIND_SHIFT, TARGET, Kind, gate, gate_array
from lhrs.circuit.tape import NONE, empty_tape, flip, here, put2, written

_KINDS = (Kind.X, Kind.CX, Kind.CCX, Kind.AND, Kind.UNAND, Kind.RCCX, Kind.Z, Kind.CZ)
_SLOTS = 4
"""For each Toffoli: its flip, and what its target and controls must hold."""
_WORD = 64
# All of these are tuned.
_STRETCH = 512
"""In Toffolis."""
_HORIZON, _END_WEIGHT = 4, 2
"""So many words of slots count, the first as often, and each later one once less. The end counts twice."""
_NEIGHBOURS = 20
"""In a longer sum only so many members are tried, each with so many others."""
_FEW_NEIGHBOURS, _MANY_GATES = 6, 500_000
"""The same for such sums in a circuit of more gates than this."""
_MAX_GATES = 30_000_000
"""The gates are held all at once."""


class _Needs(NamedTuple):
    """A row for each qubit, with a bit for each slot of the stretch. A last row of `sums` is their constant."""

    sums: Int64s
    """Whether the qubit is in the sum. After the Toffolis' slots comes one for each qubit as it must end."""
    flips: Int64s
    is_fixed: Bools
    """Whether it holds a sum that must stay."""
    members: Int64s
    """Scratch."""
    neighbours: int


def rebased(circuit: Circuit) -> Circuit:
    """The circuit itself, unless this saves CNOTs. Gates of more than two controls have few around them."""
    if circuit.num_gates > _MAX_GATES or not all(
        np.isin(chunk[:, CODE] >> KIND_SHIFT, _KINDS + ERASURE).all() for chunk in circuit.chunks("clifford+t")
    ):
        return circuit
    old, own = list(circuit.parts()), np.arange(circuit.num_qubits, dtype=np.int32)
    places, parts = own.copy(), []
    neighbours = _FEW_NEIGHBOURS if sum(len(part.gates) for part in old) > _MANY_GATES else _NEIGHBOURS
    for part in old:
        if part.undoing is not None:
            parts.append(part._replace(qubits=places[part.qubits]))
            continue
        toffolis = np.flatnonzero(part.gates[:, CODE] >> KIND_SHIFT > Kind.CX)
        parts += [
            Part(_stretch(each, places, neighbours), own) for each in np.split(part.gates, toffolis[_STRETCH::_STRETCH])
        ]
    parts.append(Part(gate_array(moves_home(dict(enumerate(places[: circuit.layout.num_qubits].tolist())))), own))
    new_cnots, old_cnots = (sum(_num_cnots(part.gates) for part in each) for each in (parts, old))
    return circuit.with_parts(parts) if new_cnots < old_cnots else circuit


def _num_cnots(gates: Int32s) -> int:
    return int(np.count_nonzero(gates[:, CODE] >> KIND_SHIFT == Kind.CX))


def _stretch(gates: Int32s, places: Int32s, neighbours: int) -> Int32s:
    """`places` has the qubit that stands for each of the strategy's, and is updated."""
    is_used = np.zeros(len(places) + 1, dtype=np.bool_)
    is_used[gates[:, TARGET:]] = True
    wires, numbers = np.flatnonzero(is_used[:-1]), np.append(np.cumsum(is_used[:-1]) - 1, -1)
    local = np.column_stack([gates[:, CODE], numbers[gates[:, TARGET:]]]).astype(np.int32)
    toffolis = local[local[:, CODE] >> KIND_SHIFT > Kind.CX]
    words = -(-_SLOTS * len(toffolis) // _WORD)
    needs = _Needs(
        sums=np.zeros((len(wires) + 1, words - -len(wires) // _WORD), dtype=np.int64),
        flips=np.zeros((len(wires), words), dtype=np.int64),
        is_fixed=np.zeros(len(wires), dtype=np.bool_),
        members=np.zeros(len(wires), dtype=np.int64),
        neighbours=neighbours,
    )
    _gather_needs(local, len(toffolis), needs)
    tape, ends, qubits = empty_tape(len(gates)), np.zeros(len(wires), dtype=np.int64), np.append(places[wires], -1)
    if _rewrite(toffolis, needs, tape, ends) and _num_cnots(written(tape)) < _num_cnots(gates):
        local, places[wires] = written(tape), qubits[ends]
    return np.column_stack([local[:, CODE], qubits[local[:, TARGET:]]]).astype(np.int32)


def moves_home(lines: dict[int, int]) -> list[list[int]]:
    """Gates that move what is on each line to the qubit that is its key. All other qubits are 0."""
    rows, goals = [], {line: place for place, line in lines.items()}
    for place in sorted(lines):
        if (line := lines[place]) != place:
            other = goals.pop(place, None)
            rows += [gate(Kind.CX, line, 2 * place)] * (other is not None)
            rows += [gate(Kind.CX, place, 2 * line), gate(Kind.CX, line, 2 * place)]
            del goals[line]
            if other is not None:
                goals[line], lines[other] = other, line
    return rows


@kernel
def _gather_needs(gates: Int32s, num_toffolis: int, needs: _Needs) -> None:
    """Walk backwards, so that all needs end up in the basis of the start."""
    sums, flips, one = needs.sums, needs.flips, len(needs.flips)
    for wire in range(one):
        sums[wire, flips.shape[1] + (wire >> 6)] = 1 << (wire & 63)
    slot = _SLOTS * num_toffolis
    for row in range(len(gates) - 1, -1, -1):
        code, target = gates[row, CODE], gates[row, TARGET]
        if code >> KIND_SHIFT == Kind.CX.value:
            _apply(needs, gates[row, FIRST_CONTROL], target, slot >> 6)
        if code >> KIND_SHIFT == Kind.X.value or code == Kind.CX.value << KIND_SHIFT | 1:
            _apply(needs, one, target, slot >> 6)
        if code >> KIND_SHIFT > Kind.CX.value:
            slot -= _SLOTS
            if code >> KIND_SHIFT < Kind.Z.value:
                flips[target, slot >> 6] ^= 1 << (slot & 63)
            for operand in range(int(code >> KIND_SHIFT == Kind.CCX.value), 3):
                if gates[row, TARGET + operand] >= 0:
                    sums[gates[row, TARGET + operand], slot >> 6] ^= 2 << (slot & 63) + operand
                    sums[one, slot >> 6] ^= (code << 1 & 1 << operand) << (slot & 63) + 1


@kernel
def _rewrite(toffolis: Int32s, needs: _Needs, tape: Int32s, ends: Int64s) -> bool:
    """False if the tape is too short."""
    sums, is_fixed, one = needs.sums, needs.is_fixed, len(needs.flips)
    literals = np.zeros(3, dtype=np.int64)
    for row in range(len(toffolis)):
        kind, slot = toffolis[row, CODE] >> KIND_SHIFT, _SLOTS * row
        flipped = _isolate(needs, tape, slot, True, -1) if kind < Kind.Z.value else -1
        for operand in range(3):
            literals[operand] = 2 * flipped if operand == 0 else NONE
            if toffolis[row, TARGET + operand] >= 0 and (operand or kind != Kind.CCX.value):
                wire = _isolate(needs, tape, slot + 1 + operand, False, flipped if operand == 0 else -1)
                literals[operand], is_fixed[wire] = (
                    2 * wire + (sums[one, slot >> 6] >> (slot & 63) + 1 + operand & 1),
                    True,
                )
        for operand in range(3):
            if literals[operand] >= 0:
                is_fixed[literals[operand] >> 1] = False
        if literals[0] & 1:
            _add(needs, tape, one, literals[0] >> 1, slot)
        put2(tape, kind, literals[0] >> 1, literals[1], literals[2])
    first = _WORD * needs.flips.shape[1]
    for wire in range(one):
        ends[wire] = -1
    for longest in (1, 2, 3, 4, 6, one):
        for wire in range(one):
            if ends[wire] < 0 and _list_members(needs, sums, first + wire) <= longest:
                ends[wire] = _isolate(needs, tape, first + wire, False, -1)
                is_fixed[ends[wire]] = True
    for wire in range(one):
        if sums[one, first + wire >> 6] >> (wire & 63) & 1:
            flip(tape, ends[wire], NONE)
    return here(tape) <= len(tape)


@inner
def _list_members(needs: _Needs, rows: Int64s, slot: int) -> int:
    count = 0
    for wire in range(len(needs.flips)):
        needs.members[count] = wire
        count += rows[wire, slot >> 6] >> (slot & 63) & 1
    return count


@inner
def _isolate(needs: _Needs, tape: Int32s, slot: int, is_flip: bool, onto: int) -> int:
    """Shorten a sum or flip to one qubit, which is `onto` if that is given."""
    members, count = needs.members, _list_members(needs, needs.flips if is_flip else needs.sums, slot)
    while count > 1:
        least, gone, stays, tried = 1 << 60, 0, 0, 0
        neighbours = count if count <= _NEIGHBOURS else needs.neighbours
        for second in range(count):
            if 0 <= onto != members[second] or tried == neighbours or needs.is_fixed[members[second]]:
                continue
            tried += 1
            for step in range(1, neighbours):
                first = (second + step) % count
                # A sum loses its control, and a flip its target.
                control, target = (members[second], members[first]) if is_flip else (members[first], members[second])
                growth = _growth(needs, control, target, slot)
                if growth < least:
                    least, gone, stays = growth, first, second
        control, target = (members[stays], members[gone]) if is_flip else (members[gone], members[stays])
        _add(needs, tape, control, target, slot)
        count -= 1
        members[gone] = members[count]
    return int(members[0])


@inner
def _growth(needs: _Needs, control: int, target: int, slot: int) -> int:
    """Of the coming sums and flips, by a CNOT. The nearer ones count for more."""
    sums, flips, growth, first = needs.sums, needs.flips, 0, slot >> 6
    for word in range(first, min(first + _HORIZON, flips.shape[1])):
        coming = -2 << (slot & 63) if word == first else -1
        change = popcount((sums[control, word] ^ sums[target, word]) & coming) - popcount(sums[control, word] & coming)
        change += popcount((flips[control, word] ^ flips[target, word]) & coming) - popcount(
            flips[target, word] & coming
        )
        growth += change * (first + _HORIZON - word)
    for word in range(flips.shape[1], sums.shape[1]):
        growth += _END_WEIGHT * (popcount(sums[control, word] ^ sums[target, word]) - popcount(sums[control, word]))
    return growth


@inner
def _add(needs: _Needs, tape: Int32s, control: int, target: int, slot: int) -> None:
    flip(tape, target, 2 * control if control < len(needs.flips) else NONE)
    _apply(needs, control, target, min(slot >> 6, needs.flips.shape[1]))


@inner
def _apply(needs: _Needs, control: int, target: int, first_word: int) -> None:
    sums, flips = needs.sums, needs.flips
    for word in range(first_word, sums.shape[1]):
        sums[control, word] ^= sums[target, word]
    for word in range(first_word, flips.shape[1] if control < len(flips) else 0):
        flips[target, word] ^= flips[control, word]
