"""Finds the variables that a combinational block reads before it writes them.

In `always @* begin y = t; t = a; end`, a simulator gives y the value that t had after the block's last run, while
Yosys gives it a. Yet `r = {r, a[i]}` in a loop is harmless if the old bits are all shifted out. So the text only names
suspects. The reader then sets each to x at the start of its block, and sees whether that x can reach an output.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lhrs.read.verilog.blocks import (
    assignments_in,
    body_of,
    has_control,
    is_clocked,
    procedural_blocks,
    targets_of,
    text_at,
)
from lhrs.read.verilog.macros import Word, expanded_words

_COMBINATIONAL_BLOCK = re.compile(r"\balways_comb\b|\balways\s*@(?!\s*\(\s*(?:pos|neg)edge\b)")
_DECLARES = ("reg", "logic", "bit", "integer", "int", "signed", "unsigned", "]")


class EarlyRead(NamedTuple):
    name: str
    place: str
    """The file and line of the read."""
    file: str
    span: tuple[int, int]
    """Where the statement of the block starts and ends in the file's text."""


def early_reads(file: str, code: str) -> Iterator[EarlyRead]:
    """Yield the suspects of one file, whose `code` has no comments."""
    if not _COMBINATIONAL_BLOCK.search(code):
        return
    for _, block in procedural_blocks(expanded_words(file, code, {}), ("always", "always_comb")):
        if block[0].text == "always" and (is_clocked(block) or not has_control(block)):
            continue
        if body := body_of(block):
            span = (body[0].start, body[-1].start + len(body[-1].text))
            yield from (EarlyRead(read.text, read.place, file, span) for read in _first_reads(body))


def with_undefined_starts(text: str, reads: Sequence[EarlyRead]) -> str:
    """Return the text in which the block of each read first sets its variable to x. Lines keep their numbers."""
    for start, end in sorted({each.span for each in reads}, reverse=True):
        resets = "".join(f"{each.name} = 'x; " for each in reads if each.span == (start, end))
        text = f"{text[:start]} begin {resets}{text[start:end]} end {text[end:]}"
    return text


def _first_reads(body: list[Word]) -> list[Word]:
    """Return each variable's first read, if no blocking assignment to it has ended by then."""
    written_at: dict[str, int] = {}
    left_sides = set()
    for operator, left_side in assignments_in(body):
        if body[operator].text == "<=":
            continue
        end = next((place for place in range(operator, len(body)) if body[place].text == ";"), len(body))
        for name in targets_of(left_side):
            written_at.setdefault(name, end)
        if body[operator].text == "=":
            left_sides.update(left_side)
    reads: dict[str, Word] = {}
    declared = set()
    for place, word in enumerate(body):
        if place >= written_at.get(word.text, 0):
            continue
        if body[place - 2].text == "for" and text_at(body, place + 1) == "=":
            written_at[word.text] = place
        elif place > 0 and body[place - 1].text in _DECLARES and word not in left_sides:
            declared.add(word.text)
        elif word not in left_sides and word.text not in declared:
            reads.setdefault(word.text, word)
    return list(reads.values())
