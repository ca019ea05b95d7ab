"""File lists, as simulators take them with -f: sources, `+incdir+`, `+define+`, libraries and further lists."""

import dataclasses
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lhrs._errors import LhrsError
from lhrs._text import read_text
from lhrs.read.options import FrontEnd

_WORD = re.compile(r"""(?P<comment>(?://|#)[^\n]*|/\*.*?\*/)|(?:"[^"\n]*"|(?!(?<=\w)//\s)\S)+""", re.S)
_VARIABLE = re.compile(r"\$(?:(\w+)|\{(\w+)\}|\((\w+)\))")
_TAKES_VALUE = ("-f", "-F", "-v", "-y", "-I", "-D", "-incdir", "-define", "-top", "--top", "--top-module", "-timescale")
# These only concern a simulator.
_IGNORED = re.compile(
    r"-{1,2}(?:sv|sverilog|timescale=.*|W.*|g20\d\d|64|full64)|\+(?:v2k|notimingchecks?|nospecify|timescale\+.*)"
)


class Expanded(NamedTuple):
    sources: list[Path]
    options: FrontEnd
    lists: list[Path]


def expand_lists(sources: Sequence[Path], options: FrontEnd) -> Expanded:
    """The sources and options, with those of the lists. What is given directly wins."""
    named = [*options.file_lists, *(path for path in sources if path.suffix.lower() == ".f")]
    if not named:
        return Expanded(list(sources), options, [])
    found: dict[str, list[Path]] = {flag: [] for flag in ("", "-I")}
    libraries: list[tuple[str, Path]] = []
    lists, defines, endings, top = list(named), [], [], options.top
    reading = [(path, _entries(path)) for path in reversed(named)]
    while reading:
        current, entries = reading[-1]
        match next(entries, None):
            case None:
                reading.pop()
            case (place, "-f" | "-F", value):
                path = _find(value, current, place)
                if not any(map(path.samefile, lists)):
                    lists.append(path)
                    reading.append((path, _entries(path)))
            case (_, "-D", value):
                name, equals, text = value.partition("=")
                defines.append((name, text if equals else None))
            case (_, "-top" | "--top" | "--top-module", value):
                top = options.top or value
            case (_, "+libext", value):
                endings.append(value)
            case (place, "-v" | "-y" as flag, value):
                libraries.append((flag, _find(value, current, place)))
            case (place, flag, value) if flag in found:
                found[flag].append(_find(value, current, place))
    library_files: list[Path] = []
    for flag, path in libraries:
        if flag == "-v":
            library_files.append(path)
        else:
            library_files += [each for ending in endings or [".v"] for each in _files_in(path, ending)]
    files = [*found[""], *(path for path in sources if path not in named)]
    taken = set(map(os.path.realpath, files))
    options = dataclasses.replace(
        options,
        top=top,
        include_dirs=(*options.include_dirs, *found["-I"]),
        file_lists=(),
        listed_defines=tuple(defines),
        libraries=tuple(path for path in library_files if os.path.realpath(path) not in taken),
        folder_libraries=frozenset(library_files).difference(path for _, path in libraries),
    )
    return Expanded(files, options, lists)


def _files_in(folder: Path, ending: str) -> list[Path]:
    return [path for path in sorted(folder.glob("*")) if path.suffix == ending]


def _entries(path: Path) -> Iterator[tuple[str, str, str]]:
    """The place, flag and value of each entry. A source has no flag, and each flag has one spelling."""
    text = read_text(path)
    words = (found for found in _WORD.finditer(text) if not found["comment"])
    for found in words:
        place, word = f"{path}:{text.count(chr(10), 0, found.start()) + 1}", found[0]
        if word in _TAKES_VALUE:
            if (value := next(words, None)) is None:
                raise LhrsError(f"{place}: {word} needs a value")
            yield place, {"-incdir": "-I", "-define": "-D"}.get(word, word), value[0]
        elif plus := re.fullmatch(r"\+(incdir|define|libext)\+(.*)", word):
            flag = {"incdir": "-I", "define": "-D", "libext": "+libext"}[plus[1]]
            yield from ((place, flag, value) for value in re.findall(r'(?:"[^"]*"|[^+])+', plus[2]))
        elif word.startswith(("-I", "-D")):
            yield place, word[:2], word[2:]
        elif not word.startswith(("-", "+")):
            yield place, "", word
        elif not _IGNORED.fullmatch(word):
            raise LhrsError(f"{place}: lhrs does not know {word[:60]} in a file list")


def _find(word: str, file_list: Path, place: str) -> Path:
    """Simulators disagree on what a path is relative to, so both the list's folder and the current one are tried."""

    def value(variable: re.Match[str]) -> str:
        if (name := variable[variable.lastindex or 0]) not in os.environ:
            raise LhrsError(f"{place}: the environment has no variable {name}")
        return os.environ[name]

    path = Path(_VARIABLE.sub(value, word.replace('"', "").replace("\\", "/")))
    found = [each for each in (file_list.parent / path, path) if os.path.exists(each)]  # noqa: PTH110 (never raises)
    if not found:
        raise LhrsError(f"{place}: there is no {path}, beside the list or in the current folder")
    if not found[0].samefile(found[-1]) and found[0].is_file():
        raise LhrsError(f"{place}: {path} could be {found[0]} or ./{path}; run lhrs in the list's folder")
    return found[0]
