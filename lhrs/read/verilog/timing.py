"""Finds the delays and event controls that change what a block does. Yosys's readers drop them all without a word.

A delay that only lets a value arrive later, as in `q <= #1 d` or `assign #2 y = a`, is harmless between slow clock
edges. But in `a <= d; #1 b <= a;` it gives b the new value of a, and `@(posedge clk)` inside a block takes a cycle.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lhrs.read.verilog.macros import CLOSING, OPENING, Word, definitions, expanded_words

_HARMLESS = re.compile(
    r"\balways(?:_ff)?\s*@|\b(?:module\s+)?[\w$]+(?<!\bbegin)(?<!\belse)\s+#\s*\(\s*(?:\.|parameter\b)"
)
_TIMING = re.compile(r"[@#]|\bwait\b")
_STARTS = ("always", "always_ff", "initial")
_BLOCKS = {"begin": "end", "fork": "join", "case": "endcase", "casex": "endcase", "casez": "endcase"}
_ENDS = ("end", "join", "join_any", "join_none", "endcase")
_LOOPS = ("for", "foreach", "while", "repeat", "forever", "do")
_ASSIGNS = re.compile(r"<=|(?:[-+*/%&|^]|<<<?|>>>?)?=")
_NAME = re.compile(r"\\\S+|[A-Za-z_][\w$]*")
_MAX_TASK_CALLS = 1_000

_WAITS = "the block waits here, which cannot be compiled; give it one event control, directly after always"
_DEPENDS_ON_TIME = "what follows this delay depends on the time of the clock edges; use a reset input and --set"
_READS_LATER = "what follows this delay sees the values after the clock edge; write it as in q <= #1 d"
_OVERTAKEN = "this delay lets the assignment override a later one; give both the same delay"


class Timed(NamedTuple):
    """A timing control that cannot be dropped if an output needs one of the variables that it affects."""

    file: str
    """That of its block."""
    place: str
    """Its own file and line, which differ if it is in a task."""
    reason: str
    names: list[str]
    module_lines: tuple[int, int]
    """The first and last line of the module around it."""
    has_include: bool
    """Whether its file includes another, in which the variables may be declared."""
    needs_clock: bool
    """Whether it is harmless in a design without registers."""


class _Finding(NamedTuple):
    place: str
    reason: str
    names: set[str]


def harmful_timing(codes: Mapping[str, str]) -> list[Timed]:
    """In every branch of an `ifdef or generate block. `codes` has the text of each file, without comments."""
    whole = "\n".join(codes.values())
    if not re.search(r"\b(?:always|always_ff|initial)\b", whole) or not _TIMING.search(_HARMLESS.sub("", whole)):
        return []
    # Of several definitions, one that has timing counts.
    macros = {each.name: each for each in sorted(definitions(whole), key=lambda each: bool(_TIMING.search(each.body)))}
    words = {file: expanded_words(file, code, macros) for file, code in codes.items()}
    # Tasks of one name in several modules count as one that does what they all do.
    tasks: dict[str, list[Word]] = {}
    for own in words.values():
        for name, body in _tasks(own):
            tasks.setdefault(name, []).extend(body)
    blocks = [(file, lines, _with_tasks(block, tasks)) for file, own in words.items() for lines, block in _blocks(own)]
    # If every clocked block starts with the same delay, they all just see a later clock.
    share_delay = len({_first_delay(_body(block)) for _, _, block in blocks if _is_clocked(block)}) == 1
    found = []
    for file, lines, block in blocks:
        for place, reason, names in _findings(block, share_delay):
            timed = Timed(file, place, reason, sorted(names), lines, "`include" in codes[file], reason != _WAITS)
            found.append(timed)
    return found


def _findings(block: list[Word], share_delay: bool) -> Iterator[_Finding]:
    body = _body(block)
    if _is_clocked(block) and share_delay and _first_delay(body):
        body = body[_after_control(body, _first_statement(body)) :]
    for place, word in enumerate(body):
        if word.text in ("@", "wait"):
            yield _Finding(word.place, _WAITS, _assigned(body[place:] if block[0].text == "initial" else body))
    if _is_clocked(block):
        yield from _clocked_delays(body)
    elif block[0].text == "initial" or block[1].text == "#" or not _has_control(block):
        for place, word in enumerate(body):
            if word.text == "#" and _delay(body, place) != "0":
                start = place if block[0].text == "initial" else 0
                yield _Finding(word.place, _DEPENDS_ON_TIME, _assigned(body, start))


@dataclass
class _Sequence:
    """A block of statements that is being read."""

    is_ordered: bool
    """False for a `case`, of whose arms only one runs."""
    earlier: list["_Delayed"] = field(default_factory=list)
    """The delays in the statements that have ended."""
    current: list["_Delayed"] = field(default_factory=list)
    """Those in the other arms of the present statement."""


class _Delayed(NamedTuple):
    place: str
    delay: str
    target: str | None
    """Of a nonblocking assignment. None if the block itself is held up."""


def _clocked_delays(body: list[Word]) -> Iterator[_Finding]:
    """Each assignment is compared with the delays that can come before it in the same run of the block."""
    has_loop = any(word.text in _LOOPS for word in body)
    assignments = dict(_assignments(body))
    open_blocks = [_Sequence(is_ordered=True)]
    for place, word in enumerate(body):
        innermost = open_blocks[-1]
        if word.text in _BLOCKS:
            open_blocks.append(_Sequence(is_ordered=_BLOCKS[word.text] != "endcase"))
        elif word.text in _ENDS and len(open_blocks) > 1:
            open_blocks.pop()
            open_blocks[-1].current += innermost.earlier + innermost.current
        elif word.text == "#" and place - 1 not in assignments:
            yield _Finding(word.place, _READS_LATER, _assigned(body, 0 if has_loop else place))
        elif place in assignments:
            target = "".join(each.text for each in assignments[place])
            delay = _delay(body, place + 1)
            for before in (each for sequence in open_blocks for each in sequence.earlier):
                if before.target is None:
                    yield _Finding(before.place, _READS_LATER, _targets(assignments[place]))
                elif _overlap(before.target, target) and not _is_no_longer(before.delay, delay):
                    yield _Finding(before.place, _OVERTAKEN, _targets(assignments[place]))
            if delay:
                delayed = _Delayed(body[place + 1].place, delay, target if word.text == "<=" else None)
                innermost.current.append(delayed)
                if has_loop and delayed.target is None:
                    yield _Finding(delayed.place, _READS_LATER, _assigned(body))
        if _ends_statement(body, place) and open_blocks[-1].is_ordered:
            open_blocks[-1].earlier += open_blocks[-1].current
            open_blocks[-1].current = []


def _overlap(first: str, second: str) -> bool:
    """Whether two left sides may share a bit. One with a variable index may be any part of its variable."""
    shorter, longer = sorted((re.sub(r"\[(?![\d:]+\]).*", "", side) for side in (first, second)), key=len)
    return longer == shorter or longer.startswith((f"{shorter}[", f"{shorter}."))


def _is_no_longer(first: str, second: str) -> bool:
    try:
        return first == second or float(first) <= float(second or 0)
    except ValueError:
        return False


def _blocks(words: list[Word]) -> Iterator[tuple[tuple[int, int], list[Word]]]:
    """Each `always` and `initial` block, after the lines of its module. In an included file, those are all lines."""
    first_line = 0
    waiting: list[list[Word]] = []
    place = 0
    while place < len(words):
        word = words[place]
        end = _block_end(words, place) if word.text in _STARTS else place + 1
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
        if text in _BLOCKS or text in OPENING:
            depth += 1
        elif text in _ENDS or text in CLOSING:
            depth -= 1
        if depth <= 0 and _ends_statement(words, place):
            return place + 1
    return len(words)


def _ends_statement(words: list[Word], place: int) -> bool:
    if words[place].text not in (";", *_ENDS):
        return False
    has_label = words[place].text != ";" and _text(words, place + 1) == ":"
    return _text(words, place + (3 if has_label else 1)) != "else"


def _tasks(words: list[Word]) -> Iterator[tuple[str, list[Word]]]:
    """The name of each task, and its words after the header."""
    starts = [place for place, word in enumerate(words) if word.text == "task"]
    ends = [place for place, word in enumerate(words) if word.text == "endtask"]
    for start, end in zip(starts, ends, strict=False):
        name = _text(words, start + (2 if _text(words, start + 1) in ("automatic", "static") else 1))
        header_end = next((place for place in range(start, end) if words[place].text == ";"), end)
        yield name, words[header_end + 1 : end]


def _with_tasks(block: list[Word], tasks: Mapping[str, list[Word]]) -> list[Word]:
    """Each call becomes the task's statements, and an assignment to each of its arguments."""
    words = []
    waiting = block[::-1]
    calls = 0
    while waiting:
        word = waiting.pop()
        if word.text not in tasks or calls == _MAX_TASK_CALLS or not waiting or waiting[-1].text not in ("(", ";"):
            words.append(word)
            continue
        calls += 1
        texts = []
        while waiting and (argument := waiting.pop().text) != ";":
            if _NAME.fullmatch(argument):
                texts += [argument, "=", "0", ";"]
        after = [word._replace(text=text) for text in [*texts, "end"]]
        waiting += reversed([word._replace(text="begin"), *tasks[word.text], *after])
    return words


def _has_control(block: list[Word]) -> bool:
    return block[0].text != "initial" and _text(block, _first_statement(block, 1)) == "@"


def _is_clocked(block: list[Word]) -> bool:
    head = block[1 : _after_control(block, 1)] if block[0].text != "initial" and block[1].text == "@" else []
    return any(word.text in ("posedge", "negedge", "edge") for word in head)


def _body(block: list[Word]) -> list[Word]:
    """All after the block's own event control. One without edges may also stand just inside the first `begin`."""
    if not _has_control(block):
        return block[1:]
    start = _first_statement(block, 1)
    end = _after_control(block, start)
    if start > 1 and any(word.text in ("posedge", "negedge", "edge") for word in block[start:end]):
        return block[1:]
    return block[end:]


def _first_statement(words: list[Word], place: int = 0) -> int:
    while _text(words, place) == "begin":
        place += 3 if _text(words, place + 1) == ":" else 1
    return place


def _first_delay(body: list[Word]) -> str:
    return _delay(body, _first_statement(body))


def _delay(words: list[Word], place: int) -> str:
    """The length of the delay that starts here, as written. Empty if none does."""
    if _text(words, place) != "#":
        return ""
    return "".join(word.text for word in words[place + 1 : _after_control(words, place)]).strip("()")


def _after_control(words: list[Word], place: int) -> int:
    """An `@` or `#` is followed by one word, or by parentheses."""
    depth = 0
    for end in range(place + 1, len(words)):
        depth += {"(": 1, ")": -1}.get(words[end].text, 0)
        if depth <= 0:
            return end + 1
    return len(words)


def _assignments(words: list[Word]) -> Iterator[tuple[int, list[Word]]]:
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


def _targets(left_side: list[Word]) -> set[str]:
    """The names that are not part of an index."""
    names = set()
    depth = 0
    for word in left_side:
        depth += {"[": 1, "]": -1}.get(word.text, 0)
        if depth == 0 and _NAME.fullmatch(word.text):
            names.add(word.text.removeprefix("\\"))
    return names


def _assigned(words: list[Word], start: int = 0) -> set[str]:
    """The variables that get a value at `start` or later, which includes `x = #1 y` if it is the place of the `#`."""
    names = {name for place, left_side in _assignments(words) if place >= start - 1 for name in _targets(left_side)}
    for place in range(start, len(words)):
        if words[place].text.startswith("$readmem"):
            names |= _targets(words[place : _after_control(words, place)])
        elif words[place].text in ("+", "-") and _text(words, place + 1) == words[place].text:
            names |= _targets([words[place - 1], *words[place + 2 : place + 3]])
    return names


def _text(words: list[Word], place: int) -> str:
    return words[place].text if place < len(words) else ""
