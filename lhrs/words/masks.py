"""Multiplexers that are written with masks, such as `a & ~m | b & m` or `v ^ v & m ^ (v & m) << 4`.

If the ANDs near the top of a word share an operand, that is the select, and the word's two cofactors are the choices.
"""

from collections import Counter

from lhrs.logic.network import FALSE, TRUE
from lhrs.words.gates import Gates, Word

_DEPTH = 3


def implied(gates: Gates, literal: int) -> set[int]:
    """Literals that are true wherever this one is."""
    found, stack = set(), [literal]
    while stack:
        if (literal := stack.pop()) not in found:
            found.add(literal)
            stack += gates.factors(literal)
    return found


def as_choice(gates: Gates, word: Word, settled: set[int]) -> tuple[int, Word, Word] | None:
    """The select, and the word where it is 0 and where it is 1. The `settled` nodes are taken as they are."""
    rows, level = gates.rows, {bit >> 1 for bit in word}
    ands: set[int] = set()
    for _ in range(_DEPTH):
        level -= settled
        ands.update(node for node in level if rows[node][0] != FALSE and not rows[node][2])
        level = {fanin >> 1 for node in level for fanin in rows[node][:2]}
    operands = Counter(fanin >> 1 for node in sorted(ands) for fanin in rows[node][:2])
    # Of the masks of several stages, the last one's.
    select = max((node for node, count in operands.items() if count > max(len(word) // 4, 1)), default=0)
    if not select:
        return None
    if_clear, if_set = (_cofactor(gates, word, 2 * select + negated) for negated in (1, 0))
    return 2 * select, if_clear, if_set


def _cofactor(gates: Gates, word: Word, true: int) -> Word:
    zeros = {literal ^ 1 for literal in implied(gates, true)}

    def rebuilt(literal: int, depth: int) -> int:
        if literal >> 1 == true >> 1:
            return int(literal == true)
        left, right, is_xor = gates.rows[literal >> 1]
        if not depth or left == FALSE or literal >> 1 < true >> 1:
            return literal
        new = rebuilt(left, depth - 1), rebuilt(right, depth - 1)
        if new == (left, right):
            return literal
        if is_xor and min(new) > TRUE:
            new = FALSE if new[0] in zeros else new[0], FALSE if new[1] in zeros else new[1]
        return (gates.xor if is_xor else gates.and_)(*new) ^ literal & 1

    return [rebuilt(bit, _DEPTH) for bit in word]
