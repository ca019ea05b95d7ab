"""Following `ifdef and `include, without expanding macros: enough to see which modules there are."""

import re
from collections.abc import Mapping, Sequence

from lhrs._limits import MAX_DEPTH

_DIRECTIVE = re.compile(r'`(ifn?def|elsif|define|undef)\s+([\w$]+)|`(else|endif)\b|`(include)\s*"(.*?)"')


class EndlessIncludeError(Exception):
    """Its argument is a file whose includes nest too deep. Yosys would follow them for ever."""


def active_texts(files: Sequence[str], texts: Mapping[str, str]) -> list[str]:
    """What is left of each file when they are read in turn. The texts hold no comments."""
    pieces = {name: _pieces(text) for name, text in texts.items()}
    macros = {"SYNTHESIS", "YOSYS"}
    active: list[list[str]] = []
    # For each open `ifdef: whether this arm counts, and whether any has so far.
    arms: list[tuple[bool, bool]] = []
    reading = [iter([piece for name in files for piece in (["file"], ["include", name])])]
    while reading:
        match next(reading[-1], None):
            case None:
                reading.pop()
            case ["file"]:
                active.append([])
            case ["ifdef" | "ifndef" as test, macro]:
                taken = (macro in macros) == (test == "ifdef")
                arms.append((taken, taken))
            case ["elsif" | "else", *tested] if arms:
                taken = not arms[-1][1] and macros.issuperset(tested)
                arms[-1] = (taken, taken or arms[-1][1])
            case ["endif"] if arms:
                arms.pop()
            case _ if not all(counts for counts, _ in arms):
                pass
            case ["text", text]:
                active[-1].append(text)
            case ["define", macro]:
                macros.add(macro)
            case ["undef", macro]:
                macros.discard(macro)
            case ["include", name] if name in pieces:
                if len(reading) > MAX_DEPTH:
                    raise EndlessIncludeError(name)
                reading.append(iter(pieces[name]))
    return [" ".join(parts) for parts in active]


def _pieces(text: str) -> list[list[str]]:
    pieces, start = [], 0
    for found in _DIRECTIVE.finditer(text):
        pieces += [["text", text[start : found.start()]], list(filter(None, found.groups()))]
        start = found.end()
    return [*pieces, ["text", text[start:]]]
