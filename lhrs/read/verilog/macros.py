"""The definitions of macros, and Verilog as a list of words in which they are expanded."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lhrs._limits import MAX_DEPTH
from lhrs.read.verilog.tokens import blank

_DEFINITION = re.compile(r"`define[ \t]+([\w$]+)(?:\(([^)]*)\))?((?:.*\\\n)*.*)")
_CONDITIONAL = re.compile(r"`(?:(?:ifn?def|elsif|undef)\s+[\w$]+|else\b|endif\b)")
_WORD = re.compile(
    r"\n|\\\S+|\d[\d_]*\.\d\w*|\d*'[sS]?[bodhBODH]\s*[\w?]+|`?[\w$]+|<<<?=?|>>>?=?|[=!]==?|[-+*/%&|^<>]=|\S"
)
_MAX_EXPANSIONS = 100_000
OPENING, CLOSING = ("(", "[", "{"), (")", "]", "}")


class Definition(NamedTuple):
    name: str
    parameters: list[str] | None
    body: str
    start: int
    """Where the body starts in the code."""


class Word(NamedTuple):
    text: str
    file: str
    line: int
    """For a word from a macro, the line where that is used."""
    start: int
    """Its place in the file's text, or likewise that of the macro."""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"


def definitions(code: str) -> Iterator[Definition]:
    """Those in every branch of an `ifdef. The code holds no comments."""
    for found in _DEFINITION.finditer(code):
        parameters = None if found[2] is None else [part.partition("=")[0].strip() for part in found[2].split(",")]
        yield Definition(found[1], parameters, found[3], found.start(3))


def expanded_words(file: str, code: str, macros: Mapping[str, Definition]) -> list[Word]:
    """The words of every branch of an `ifdef. A macro that is unknown or endless stays as one word."""
    code = _DEFINITION.sub(lambda found: blank(found[0]), code)
    waiting = _words(file, _CONDITIONAL.sub(lambda found: blank(found[0]), code))[::-1]
    words = []
    expansions = 0
    allowed = min(_MAX_EXPANSIONS, MAX_DEPTH * code.count("`"))
    while waiting:
        word = waiting.pop()
        macro = macros.get(word.text[1:]) if word.text[0] == "`" else None
        if macro is None or expansions >= allowed:
            words.append(word)
            continue
        expansions += 1
        arguments = {} if macro.parameters is None else dict(zip(macro.parameters, _arguments(waiting), strict=False))
        for own in reversed(_words(file, macro.body.replace("\\\n", " "))):
            waiting += [word._replace(text=text) for text in reversed(arguments.get(own.text, [own.text]))]
    return words


def _words(file: str, code: str) -> list[Word]:
    words = []
    line = 1
    for found in _WORD.finditer(code):
        if found[0] != "\n":
            words.append(Word(found[0], file, line, found.start()))
        line += found[0].count("\n")
    return words


def _arguments(waiting: list[Word]) -> list[list[str]]:
    """Takes them from the end of the list, which is in reverse order."""
    if not waiting or waiting[-1].text != "(":
        return []
    waiting.pop()
    arguments: list[list[str]] = [[]]
    depth = 0
    while waiting:
        text = waiting.pop().text
        if text in OPENING:
            depth += 1
        elif text in CLOSING:
            depth -= 1
        if depth < 0:
            break
        if text == "," and depth == 0:
            arguments.append([])
        else:
            arguments[-1].append(text)
    return arguments
