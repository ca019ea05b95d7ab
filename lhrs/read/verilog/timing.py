"""Finds the delays and event controls that change what a block does. Yosys's readers drop them all without a word.

A delay that only lets a value arrive later, as in `q <= #1 d` or `assign #2 y = a`, is harmless between slow clock
edges. But in `a <= d; #1 b <= a;` it gives b the new value of a, and `@(posedge clk)` inside a block takes a cycle.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from lhrs.read.verilog.blocks import (
    BLOCKS,
    ENDS,
    PLAIN_NAME,
    after_control,
    assignments_in,
    body_of,
    ends_statement,
    first_statement,
    has_control,
    is_clocked,
    procedural_blocks,
    targets_of,
    text_at,
)
from lhrs.read.verilog.macros import Word, definitions, expanded_words

_HARMLESS = re.compile(
    r"\balways(?:_ff)?\s*@|\b(?:module\s+)?[\w$]+(?<!\bbegin)(?<!\belse)\s+#\s*\(\s*(?:\.|parameter\b)"
)
_TIMING = re.compile(r"[@#]|\bwait\b")
_MAY_HAVE_TIMING = ("always", "always_ff", "initial")
_LOOPS = ("for", "foreach", "while", "repeat", "forever", "do")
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
    blocks = [
        (file, lines, _with_tasks(block, tasks))
        for file, own in words.items()
        for lines, block in procedural_blocks(own, _MAY_HAVE_TIMING)
    ]
    # If every clocked block starts with the same delay, they all just see a later clock.
    share_delay = len({_first_delay(body_of(block)) for _, _, block in blocks if is_clocked(block)}) == 1
    found = []
    for file, lines, block in blocks:
        for place, reason, names in _findings(block, share_delay):
            timed = Timed(file, place, reason, sorted(names), lines, "`include" in codes[file], reason != _WAITS)
            found.append(timed)
    return found


def _findings(block: list[Word], share_delay: bool) -> Iterator[_Finding]:
    body = body_of(block)
    if is_clocked(block) and share_delay and _first_delay(body):
        body = body[after_control(body, first_statement(body)) :]
    for place, word in enumerate(body):
        if word.text in ("@", "wait"):
            yield _Finding(word.place, _WAITS, _assigned(body[place:] if block[0].text == "initial" else body))
    if is_clocked(block):
        yield from _clocked_delays(body)
    elif block[0].text == "initial" or block[1].text == "#" or not has_control(block):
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
    assignments = dict(assignments_in(body))
    open_blocks = [_Sequence(is_ordered=True)]
    for place, word in enumerate(body):
        innermost = open_blocks[-1]
        if word.text in BLOCKS:
            open_blocks.append(_Sequence(is_ordered=BLOCKS[word.text] != "endcase"))
        elif word.text in ENDS and len(open_blocks) > 1:
            open_blocks.pop()
            open_blocks[-1].current += innermost.earlier + innermost.current
        elif word.text == "#" and place - 1 not in assignments:
            yield _Finding(word.place, _READS_LATER, _assigned(body, 0 if has_loop else place))
        elif place in assignments:
            target = "".join(each.text for each in assignments[place])
            delay = _delay(body, place + 1)
            for before in (each for sequence in open_blocks for each in sequence.earlier):
                if before.target is None:
                    yield _Finding(before.place, _READS_LATER, targets_of(assignments[place]))
                elif _overlap(before.target, target) and not _is_no_longer(before.delay, delay):
                    yield _Finding(before.place, _OVERTAKEN, targets_of(assignments[place]))
            if delay:
                delayed = _Delayed(body[place + 1].place, delay, target if word.text == "<=" else None)
                innermost.current.append(delayed)
                if has_loop and delayed.target is None:
                    yield _Finding(delayed.place, _READS_LATER, _assigned(body))
        if ends_statement(body, place) and open_blocks[-1].is_ordered:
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


def _tasks(words: list[Word]) -> Iterator[tuple[str, list[Word]]]:
    """The name of each task, and its words after the header."""
    starts = [place for place, word in enumerate(words) if word.text == "task"]
    ends = [place for place, word in enumerate(words) if word.text == "endtask"]
    for start, end in zip(starts, ends, strict=False):
        name = text_at(words, start + (2 if text_at(words, start + 1) in ("automatic", "static") else 1))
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
            if PLAIN_NAME.fullmatch(argument):
                texts += [argument, "=", "0", ";"]
        after = [word._replace(text=text) for text in [*texts, "end"]]
        waiting += reversed([word._replace(text="begin"), *tasks[word.text], *after])
    return words


def _first_delay(body: list[Word]) -> str:
    return _delay(body, first_statement(body))


def _delay(words: list[Word], place: int) -> str:
    """The length of the delay that starts here, as written. Empty if none does."""
    if text_at(words, place) != "#":
        return ""
    return "".join(word.text for word in words[place + 1 : after_control(words, place)]).strip("()")


def _assigned(words: list[Word], start: int = 0) -> set[str]:
    """The variables that get a value at `start` or later, which includes `x = #1 y` if it is the place of the `#`."""
    names = {name for place, left_side in assignments_in(words) if place >= start - 1 for name in targets_of(left_side)}
    for place in range(start, len(words)):
        if words[place].text.startswith("$readmem"):
            names |= targets_of(words[place : after_control(words, place)])
        elif words[place].text in ("+", "-") and text_at(words, place + 1) == words[place].text:
            names |= targets_of([words[place - 1], *words[place + 2 : place + 3]])
    return names
