"""The procedural blocks of Verilog text, and the assignments in them, found without a parser."""

import re
from collections.abc import Collection, Iterator

from lhrs.read.verilog.macros import CLOSING, OPENING, Word

_STARTS = ("always", "always_comb", "always_ff", "initial")
BLOCKS = {"begin": "end", "fork": "join", "case": "endcase", "casex": "endcase", "casez": "endcase"}
ENDS = ("end", "join", "join_any", "join_none", "endcase")
_ASSIGNS = re.compile(r"<=|(?:[-+*/%&|^]|<<<?|>>>?)?=")
PLAIN_NAME = re.compile(r"\\\S+|[A-Za-z_][\w$]*")


def procedural_blocks(words: list[Word], kinds: Collection[str]) -> Iterator[tuple[tuple[int, int], list[Word]]]:
    """Yield each block of these `kinds`, after the lines of its module. In an included file, those are all lines."""
    first_line = 0
    waiting: list[list[Word]] = []
    place = 0
    while place < len(words):
        word = words[place]
        end = _block_end(words, place) if word.text in kinds else place + 1
        if end > place + 1:
            waiting.append(words[place:end])
        elif word.text in ("module", "macromodule", "interface"):
            first_line = word.line
        elif word.text in ("endmodule", "endinterface"):
            yield from (((first_line, word.line), block) for block in waiting)
            waiting = []
        place = end
    yield from (((0, 0), block) for block in waiting)


def _block_end(words: list[Word], start: int) -> int:
    depth = 0
    for place in range(start + 1, len(words)):
        text = words[place].text
        if text in (*_STARTS, "endmodule"):
            return place
        if text in BLOCKS or text in OPENING:
            depth += 1
        elif text in ENDS or text in CLOSING:
            depth -= 1
        if depth <= 0 and ends_statement(words, place):
            return place + 1
    return len(words)


def ends_statement(words: list[Word], place: int) -> bool:
    if words[place].text not in (";", *ENDS):
        return False
    has_label = words[place].text != ";" and text_at(words, place + 1) == ":"
    return text_at(words, place + (3 if has_label else 1)) != "else"


def has_control(block: list[Word]) -> bool:
    return block[0].text != "initial" and text_at(block, first_statement(block, 1)) == "@"


def is_clocked(block: list[Word]) -> bool:
    head = block[1 : after_control(block, 1)] if block[0].text != "initial" and block[1].text == "@" else []
    return any(word.text in ("posedge", "negedge", "edge") for word in head)


def body_of(block: list[Word]) -> list[Word]:
    """All after the block's own event control. One without edges may also stand just inside the first `begin`."""
    if not has_control(block):
        return block[1:]
    start = first_statement(block, 1)
    end = after_control(block, start)
    if start > 1 and any(word.text in ("posedge", "negedge", "edge") for word in block[start:end]):
        return block[1:]
    return block[end:]


def first_statement(words: list[Word], place: int = 0) -> int:
    while text_at(words, place) == "begin":
        place += 3 if text_at(words, place + 1) == ":" else 1
    return place


def after_control(words: list[Word], place: int) -> int:
    """An `@` or `#` is followed by one word, or by parentheses."""
    depth = 0
    for end in range(place + 1, len(words)):
        depth += {"(": 1, ")": -1}.get(words[end].text, 0)
        if depth <= 0:
            return end + 1
    return len(words)


def assignments_in(words: list[Word]) -> Iterator[tuple[int, list[Word]]]:
    """The place of each assignment's operator, and its left side."""
    depth = 0
    in_value = False
    for place, word in enumerate(words):
        if word.text in OPENING:
            depth += 1
        elif word.text in CLOSING:
            depth -= 1
        elif word.text == ";":
            in_value = False
        elif depth == 0 and not in_value and _ASSIGNS.fullmatch(word.text):
            in_value = True
            yield place, words[_left_side(words, place) : place]


def _left_side(words: list[Word], operator: int) -> int:
    """Where the name, with its selects and members, or the concatenation before an operator starts."""
    depth = 0
    for place in range(operator - 1, 0, -1):
        text = words[place].text
        if text in CLOSING:
            depth += 1
        elif text in OPENING:
            depth -= 1
        if depth == 0 and text not in ("[", ".") and words[place - 1].text != ".":
            return place
    return 0


def targets_of(left_side: list[Word]) -> set[str]:
    """The names that are not part of an index."""
    names = set()
    depth = 0
    for word in left_side:
        depth += {"[": 1, "]": -1}.get(word.text, 0)
        if depth == 0 and PLAIN_NAME.fullmatch(word.text):
            names.add(word.text.removeprefix("\\"))
    return names


def text_at(words: list[Word], place: int) -> str:
    return words[place].text if place < len(words) else ""
