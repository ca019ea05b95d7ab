"""Rewrites each event control that lists several edges as one marked clock, as `lhrs.read.yosys.edge_marks` describes.

Each word is replaced where it stands, so an `ifdef inside the list still works, and lines keep their numbers.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from lhrs.read.verilog.macros import definitions
from lhrs.read.verilog.tokens import without_comments
from lhrs.read.yosys.edge_marks import FALLING, GUARD, MARK, PADDING, RISING

_EDGE = re.compile(r"\b(?:pos|neg)edge\b")
_USE = re.compile(r"`([\w$]+)")
_LIST_AS_ARGUMENT = re.compile(r"(?<=[(,])\s*(?:pos|neg)edge\b[^(),;]*\bor\s+(?:pos|neg)edge\b[^(),;]*(?=[,)])")
_BRACKETED_EDGE = re.compile(r"(?:(?<=[(,])|(?<=\bor))\s*(\()\s*(?:pos|neg)edge\b[^()]*(\))")
_OPENING = re.compile(r"@\s*\(")
_WORD = re.compile(r"\\\S+|[`\w$]+|[(\[{}\]),]")
# Each of these closes the bit before it, and opens its own.
_REPLACEMENTS = {
    "posedge": f"), 2'b{RISING}, 1'(",
    "negedge": f"), 2'b{FALLING}, 1'(",
    "iff": f"), 2'b{GUARD}, |(",
    "or": " ",
    ",": " ",
}
_FIRST = f"posedge ^{{{len(MARK)}'b{MARK}, 2'b{PADDING}, 1'(0"
_LAST = ")}"
_Edit = tuple[int, int, str]


def edge_macros(code: str) -> set[str]:
    """The macros that hold a part of a list of edges, such as `or negedge rst_n`, and are used only in such lists."""
    if not _EDGE.search(code):
        return set()
    parts = [each for each in definitions(code) if "@" not in each.body]
    found = {each.name for each in parts if _EDGE.search(each.body)}
    if not found:
        return found
    while users := {each.name for each in parts if found.intersection(_USE.findall(each.body))} - found:
        found |= users
    all_uses = Counter(_USE.findall(code))
    uses_in_lists = Counter(name for start, end in _lists(code) for name in _USE.findall(code, start, end))
    while True:
        uses_in_parts = Counter(name for each in parts if each.name in found for name in _USE.findall(each.body))
        unfit = {name for name in found if uses_in_lists[name] + uses_in_parts[name] < all_uses[name]}
        if not unfit:
            return found
        found -= unfit


def with_marked_edges(text: str, macros: Collection[str]) -> str:
    """`macros` are the `edge_macros` of all sources."""
    if not macros and not _EDGE.search(text):
        return text
    code = without_comments(text)
    lists = list(_lists(code))
    inside = {position for start, end in lists for position in range(start, end)}
    edits: list[_Edit] = []
    # In a list, parentheses around an edge mean nothing.
    for found in _BRACKETED_EDGE.finditer(code):
        if found.start() in inside:
            edits += [(*found.span(group), " ") for group in (1, 2)]
            code = code[: found.start()] + re.sub("[()]", " ", found[0]) + code[found.end() :]
    for each in definitions(code):
        if each.name in macros:
            edits += _replacements(_outer_words(code, each.start, each.start + len(each.body)))
    lists += [found.span() for found in _LIST_AS_ARGUMENT.finditer(code) if found.start() not in inside]
    for start, end in lists:
        words = _outer_words(code, start, end)
        if _needs_mark([word[0] for word in words], macros):
            edits += [(start, start, _FIRST), *_replacements(words), (end, end, _LAST)]
    pieces = []
    position = 0
    for start, end, new in sorted(edits):
        pieces += [text[position:start], new]
        position = end
    return "".join([*pieces, text[position:]])


def _needs_mark(words: list[str], macros: Collection[str]) -> bool:
    has_macro = any(word[0] == "`" and word[1:] in macros for word in words)
    if not has_macro and words.count("posedge") + words.count("negedge") < 2:
        return False
    # A list that also has a signal without an edge is left for the readers to refuse.
    firsts = [word for before, word in zip(["or", *words], words, strict=False) if before in ("or", ",")]
    return all(word in ("posedge", "negedge") or word[0] == "`" for word in firsts)


def _replacements(words: list[re.Match[str]]) -> list[_Edit]:
    return [(word.start(), word.end(), _REPLACEMENTS[word[0]]) for word in words if word[0] in _REPLACEMENTS]


def _lists(code: str) -> Iterator[tuple[int, int]]:
    """The span inside the parentheses of each event control."""
    for opening in _OPENING.finditer(code):
        depth = 1
        for word in _WORD.finditer(code, opening.end()):
            depth += {"(": 1, ")": -1}.get(word[0], 0)
            if depth == 0:
                yield opening.end(), word.start()
                break
        else:
            return


def _outer_words(code: str, start: int, end: int) -> list[re.Match[str]]:
    """The words and commas that are in no brackets."""
    words = []
    depth = 0
    for word in _WORD.finditer(code, start, end):
        if word[0] in ("(", "[", "{"):
            depth += 1
        elif word[0] in (")", "]", "}"):
            depth -= 1
        elif depth == 0:
            words.append(word)
    return words
