"""Copies of the user's Verilog, as UTF-8 and under plain names, so that no path ever reaches a Yosys command."""

import functools
import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path

from lhrs._errors import LhrsError, OptionError
from lhrs._text import read_text
from lhrs.read.numbers import literal_size, shortened, whole_number
from lhrs.read.options import FrontEnd
from lhrs.read.verilog.directives import EndlessIncludeError, active_texts
from lhrs.read.verilog.early_reads import EarlyRead, early_reads, with_undefined_starts
from lhrs.read.verilog.edge_lists import edge_macros, with_marked_edges
from lhrs.read.verilog.headers import header_ports
from lhrs.read.verilog.modules import (
    equal_in_every_instance,
    instantiations,
    module_bodies,
    top_module,
    unused_modules,
    without_modules,
)
from lhrs.read.verilog.rewriting import (
    Promise,
    combinational_primitives,
    promises,
    simulated,
    with_primitives_as_modules,
)
from lhrs.read.verilog.timing import Timed, harmful_timing
from lhrs.read.verilog.tokens import COMMENT, IDENTIFIER, STRING, without_comments

VERILOG_ENDINGS = (".v", ".sv", ".vh", ".svh")

_DEFINES = "lhrs_defines.v"
_FILE_USE = r"`include\s*|\$readmem[hb]\s*\(\s*"
_TOKEN = re.compile(rf"(?=[/\\`$\"])(?:{COMMENT}|\\\S+|(?P<use>{_FILE_USE})?{STRING}|(?P<indirect>{_FILE_USE}))", re.S)
_TRANSLATE_OFF = re.compile(
    r"/[/*]\s*(synopsys|synthesis|pragma)\s+translate_off\b.*?\1\s+translate_on\b(?:\s*\*/)?", re.S
)
_SYMBOL = re.compile(rf"(?:{IDENTIFIER}::)?{IDENTIFIER}")
_COMPARES_WITH_X = re.compile(
    r"\[(?=[^][?;]*(?<![<>])[<>](?![<>]))[^][?;]*'s?[bodh][\da-f_]*x[^][?;]*\]\s*=(?!=)", re.I
)
_ARRAY = re.compile(r"[^=]*\]\s*(?:,|\Z|=\s*')")
_NO_VALUE = "is not a number such as 8 or 4'hf, a string in double quotes, or a name in the sources"


class Sources:
    """The source files and all files they name, by the names of their copies."""

    def __init__(self, paths: Sequence[Path], options: FrontEnd) -> None:
        for folder in options.include_dirs:
            if not folder.is_dir():
                raise LhrsError(f"-I {folder}: no such folder")
        self._search = [*options.include_dirs, *(path.parent for path in paths), Path()]
        self._names_files_indirectly = False
        self._load(paths, options)
        if self._names_files_indirectly:
            # A file name comes through a macro or parameter, so any string may be one.
            self._load(paths, options)
        self._drop_library_duplicates(options.libraries, options.folder_libraries)
        self._check_defines(options)
        self._check_symbols()
        self._check_tables()
        self._check_written_indices()

    @property
    def originals(self) -> list[Path]:
        return list(self._paths.values())

    def write(self, folder: Path, top: str, undefined: Sequence[EarlyRead] = ()) -> None:
        """Write the copies that Yosys reads. In them, each of the `undefined` reads finds an x."""
        primitives, unused = combinational_primitives(self._code), unused_modules(top, self._code)
        macros = edge_macros(self._texts[_DEFINES] + self._code)
        for name, text in self._texts.items():
            text = with_undefined_starts(
                without_modules(text, unused), [each for each in undefined if each.file == name]
            )
            text = with_primitives_as_modules(simulated(text), primitives)
            text = with_marked_edges(text, macros)
            (folder / name).write_text(text + "\n", encoding="utf-8", errors="surrogateescape")

    def top(self, options: FrontEnd) -> str:
        library = "\n".join(self._texts[self._copy_of(path)] for path in options.libraries)
        lost = re.search(r'`include\s*"(?!lhrs_\d+\.sv")(.*?)"', "".join(self._texts.values()))
        if lost and not module_bodies(self._active):
            raise LhrsError(f"there is no module to compile, and the included file {lost[1]} was not found")
        return top_module(options.top, self._active, self._code, module_bodies(without_comments(library)))

    def promises(self, top: str) -> list[tuple[str, Promise]]:
        """Each with its place."""
        unused = unused_modules(top, self._code)
        return [
            (f"{name}:{each.line}", each)
            for name, text in self._texts.items()
            for each in promises(without_modules(text, unused))
        ]

    def timing(self, top: str) -> list[Timed]:
        """The delays and event controls that cannot be dropped, in the modules that the top one may need."""
        return harmful_timing(self._needed_codes(top))

    def early_reads(self, top: str) -> list[EarlyRead]:
        """The variables that a combinational block may read before it writes them."""
        return [each for name, code in self._needed_codes(top).items() for each in early_reads(name, code)]

    def _needed_codes(self, top: str) -> dict[str, str]:
        unused = unused_modules(top, self._code)
        return {name: without_comments(without_modules(text, unused)) for name, text in self._texts.items()}

    def read_once(self, top: str) -> list[str]:
        """The modules that need not be elaborated for each of their instances."""
        return equal_in_every_instance(top, self._texts[_DEFINES] + self._code)

    def header(self, top: str) -> list[str]:
        """The names of the module's ports in order, but for those that macros hide."""
        return header_ports(module_bodies(self._active).get(top, ""))

    @property
    def has_casex(self) -> bool:
        return "casex" in self._code

    @property
    def has_assertions(self) -> bool:
        return bool(re.search(r"\b(?:assume|assert)\b", self._code))

    @property
    def has_clocked_array(self) -> bool:
        """Whether there is a clock, and a statement that looks like the declaration of a memory."""
        return "edge" in self._code and any(map(_ARRAY.match, self._code.split(";")))

    @property
    def has_hierarchy(self) -> bool:
        return any(instantiations(self._code).values())

    def code_of(self, copy: str) -> str:
        """The text of one file, in which comments and strings are blank."""
        return without_comments(self._texts.get(copy, ""))

    def with_user_paths(self, message: str) -> str:
        message = re.sub(rf"{_DEFINES}[:\d.-]*\d", "-D", message)
        return re.sub(r"(?:\./)?(lhrs_\d+\.sv)", lambda copy: str(self._paths.get(copy[1], copy[1])), message)

    def with_copied_files(self, text: str, beside: Path | None = None) -> str:
        """Verilog text in which the names of files are those of their copies."""

        def replace(token: re.Match[str]) -> str:
            self._names_files_indirectly |= token["indirect"] is not None
            if token["string"] and (token["use"] or (self._any_string and "." in token["string"])):
                for folder in [beside, *self._search] if beside else self._search:
                    # Unlike Path.is_file, this takes strings that are too long to be a path.
                    if os.path.isfile(path := folder / re.sub(r"\\+", "/", token["string"])):  # noqa: PTH113
                        self._uses.setdefault(self._copy_of(path), token["use"] or "")
                        return f'{token["use"] or ""}"{self._copy_of(path)}"'
            return token[0]

        return _TOKEN.sub(replace, text)

    def _load(self, paths: Sequence[Path], options: FrontEnd) -> None:
        self._any_string = self._names_files_indirectly
        self._copies: dict[str, str] = {}
        self._paths: dict[str, Path] = {}
        self._uses: dict[str, str] = {}
        self.files = [_DEFINES, *dict.fromkeys(map(self._copy_of, [*paths, *options.libraries]))]
        defines = dict([*options.listed_defines, *options.defines]).items()
        self._texts = {_DEFINES: self.with_copied_files("".join(_define(*pair) for pair in defines))}
        self.symbolic = [name for name, value in options.parameters if _SYMBOL.fullmatch(value)]
        """The parameters whose value is a name, such as that of an enum's member."""
        self.parameters = {name: self.with_copied_files(_value(name, value)) for name, value in options.parameters}
        while waiting := [name for name in self._paths if name not in self._texts]:
            for name in waiting:
                self._texts[name] = self.with_copied_files(read_text(self._paths[name]), self._paths[name].parent)
        self._code = without_comments("\n".join(map(self._texts.__getitem__, self._paths)))

    def _copy_of(self, path: Path) -> str:
        name = self._copies.setdefault(os.path.realpath(path), f"lhrs_{len(self._copies)}.sv")
        self._paths.setdefault(name, path)
        return name

    def _drop_library_duplicates(self, libraries: Sequence[Path], in_folders: Collection[Path]) -> None:
        """A library supplies only the modules that the sources and the libraries before it lack."""
        copies = list(dict.fromkeys(map(self._copy_of, libraries)))
        if not copies:
            return
        own = {name: module_bodies(part).keys() for name, part in zip(self.files, self._active_parts(), strict=True)}
        suppliers = {module: name for name in self.files if name not in copies for module in own[name]}
        for name, path in zip(map(self._copy_of, libraries), libraries, strict=True):
            # In a folder, a simulator looks for a module only in the file of its name.
            for module in own[name] & {path.stem} if path in in_folders else own[name]:
                suppliers.setdefault(module, name)
        for name in copies:
            duplicates = {module for module in own[name] if suppliers.setdefault(module, name) != name}
            self._texts[name] = without_modules(self._texts[name], duplicates)
        self._code = without_comments("\n".join(map(self._texts.__getitem__, self._paths)))

    @functools.cached_property
    def _active(self) -> str:
        return " ".join(self._active_parts())

    def _active_parts(self) -> list[str]:
        """What `ifdef and `include make of each file."""
        texts = {
            name: without_comments(_TRANSLATE_OFF.sub(" ", text), strings=True) for name, text in self._texts.items()
        }
        try:
            return list(map(without_comments, active_texts(self.files, texts)))
        except EndlessIncludeError as error:
            raise LhrsError(
                f"{self._paths[error.args[0]]}: includes itself, with no `ifndef guard that stops it"
            ) from None

    def _check_symbols(self) -> None:
        for name in self.symbolic:
            if not re.search(rf"(?<![\w$]){re.escape(self.parameters[name].rpartition(':')[2])}(?![\w$])", self._code):
                raise OptionError(f"-P {name}: {self.parameters[name]!r} {_NO_VALUE}")

    def _check_tables(self) -> None:
        """Both readers take any character for a digit."""
        indirect = "".join(re.findall(r"\$readmem[hb](?=\s*\(\s*[^\s,])", self._code))
        for name, use in self._uses.items():
            is_source = self._paths[name].suffix.lower() in VERILOG_ENDINGS
            if "readmem" not in (use := use or ("" if is_source else indirect)):
                continue
            base, digits = ("hexadecimal", "0-9a-f") if "readmemh" in use else ("binary", "01")
            text = re.sub(COMMENT, lambda comment: " " + "\n" * comment[0].count("\n"), self._texts[name], flags=re.S)
            if word := re.search(rf"(?<!\S)(?!(?:@[0-9a-f_]+|[{digits}xz?_]+)(?!\S))\S+", text, re.I):
                line = text.count("\n", 0, word.start()) + 1
                raise LhrsError(f"{self._paths[name]}:{line}: {word[0][:40]!r} is not a {base} number")
            # Yosys reads 0x1f as the digits 0, x, 1 and f.
            if (
                base == "hexadecimal"
                and re.fullmatch(r"\s*(?:(?:0x[0-9a-f]+|@\w+)(?:\s+|\Z))++", text, re.I)
                and "0x" in text.lower()
            ):
                raise LhrsError(f"{self._paths[name]}: write the numbers without 0x, since x is an undefined digit")

    def _check_written_indices(self) -> None:
        """slang folds such a comparison to x and then writes at index 0, where a simulator writes nothing."""
        if _COMPARES_WITH_X.search(self._active):
            for name, text in self._texts.items():
                if found := _COMPARES_WITH_X.search(code := without_comments(text)):
                    line = code.count("\n", 0, found.start()) + 1
                    raise LhrsError(f"{self._paths[name]}:{line}: the index of an assignment compares with an x")

    def _check_defines(self, options: FrontEnd) -> None:
        code = self._code + " ".join(value or "" for _, value in options.defines)
        for name, _ in options.defines:
            macro = re.escape(name) + r"(?![\w$])"
            tested = re.search(rf"`(?:ifn?def|elsif)\s+{macro}", code)
            if not tested and not re.search(f"`{macro}", code):
                raise LhrsError(f"-D {name}: the sources use no such macro")
            if not tested and re.search(rf"`define\s+{macro}", code):
                raise LhrsError(f"-D {name}: the sources define it again; put their `define under `ifndef {name}")


def _define(name: str, value: str | None) -> str:
    if not re.fullmatch(IDENTIFIER, name):
        raise OptionError(f"-D {name!r}: not a macro name")
    if value and re.search(r"[\n\r\0]|\\$", value):
        raise OptionError(f"-D {name}: the value must be one line")
    return f"`define {name} {'1' if value is None else value}\n"


def _value(name: str, value: str) -> str:
    """A parameter's value as a Verilog literal."""
    if not re.fullmatch(IDENTIFIER, name):
        raise OptionError(f"-P {name!r}: not a parameter name")
    value = value.strip()
    if _SYMBOL.fullmatch(value):
        return value
    if re.fullmatch(r"[-+]?(?:[0-9][0-9_]*|0[xX][0-9a-fA-F]+)", value):
        number = whole_number(value.replace("_", ""), f"-P {name}") or 0
        # An unsized number need not have more than 32 bits.
        digits = f"{number.bit_length() + 1}'sh{abs(number):x}" if number.bit_length() > 31 else str(abs(number))
        return f"-{digits}" if number < 0 else digits
    based = r"[0-9]*'[sS]?(?:[bB][01_]+|[oO][0-7_]+|[dD][0-9_]+|[hH][0-9a-fA-F_]+)"
    if re.fullmatch(f"-?{based}", value):
        literal_size(value.lstrip("-").partition("'")[0] or "1", f"-P {name}: {shortened(value)}")
        return value
    if re.fullmatch(r'-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?|"[^"\\\x00-\x1f]*"', value):
        return value
    raise OptionError(f"-P {name}: {shortened(value)} {_NO_VALUE}")
