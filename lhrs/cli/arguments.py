"""Arguments that several commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from lhrs._errors import OptionError
from lhrs._options import OPTIONS, Option
from lhrs.read.numbers import shortened

_Command = TypeVar("_Command", bound=Callable[..., Any])
PATH = click.Path(path_type=Path, readable=False)


def integer(text: str) -> int:
    """Unlike click's own type, this does not repeat thousands of digits in its error."""
    try:
        return int(text)
    except ValueError:
        raise click.BadParameter(f"{shortened(text)} is not a valid integer.") from None


report_option = click.option("--report", type=PATH, metavar="FILE.json", help="Write the figures as JSON.")


def plot_option(what: str) -> Callable[[_Command], _Command]:
    def check(_context: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
        if path and path.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise click.BadParameter(f"{path} must end in .png, .svg or .pdf")
        return path

    return click.option("--plot", type=PATH, metavar="FILE", callback=check, help=f"{what}, as .png, .svg or .pdf.")


def design_arguments(names: Iterable[str]) -> Callable[[_Command], _Command]:
    """The design files, the front end's options, the named ones of `OPTIONS`, and -v."""
    decorators = [
        click.argument("sources", metavar="DESIGN...", nargs=-1, type=PATH, callback=_check_sources),
        click.option("--top", metavar="MODULE", help="The top module."),
        click.option("-I", "--include", metavar="DIR", multiple=True, help="Search DIR for included files."),
        click.option("-D", "--define", metavar="NAME[=V]", multiple=True, help="Define a macro."),
        click.option("-P", "--parameter", metavar="NAME=V", multiple=True, help="Set a parameter of the top module."),
        click.option(
            "-f", "--file-list", metavar="FILE.f", multiple=True, is_eager=True, help="Read a list of sources."
        ),
        click.option("--liberty", metavar="FILE.lib", multiple=True, help="Read a library of cells."),
        click.option(
            "--cycles",
            type=integer,
            metavar="N",
            help="Run a clocked design for N edges, then read its outputs.",
        ),
        click.option(
            "--set", metavar="PORT=V[,V...]", multiple=True, help="Tie an input, or give it a value at each edge."
        ),
        *(_click_option(OPTIONS[name]) for name in names),
        click.option("-v", "--verbose", is_flag=True, help="Print how long each stage took."),
    ]

    def decorate(command: _Command) -> _Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _check_sources(context: click.Context, argument: click.Parameter, sources: tuple[Path, ...]) -> tuple[Path, ...]:
    if not sources and not context.params.get("file_list"):
        raise click.MissingParameter(ctx=context, param=argument)
    return sources


def _click_option(option: Option) -> Callable[[_Command], _Command]:
    # No default reaches click, since giving an option can mean more than its value.
    flags = [flag for flag in (option.short_flag, option.flag) if flag]
    help_text = option.help + (f"  [default: {option.default}]" if option.default else "")
    if isinstance(option.values, tuple):
        return click.option(*flags, type=click.Choice(option.values), help=help_text)
    if isinstance(option.values, range):
        return click.option(*flags, type=integer, metavar="N", help=help_text)
    if option.values is dict:
        return click.option(*flags, metavar="OUT=IN", multiple=True, help=help_text)
    return click.option(*flags, is_flag=True, default=None, help=help_text)


def check_targets(targets: Iterable[Path | None], sources: Iterable[Path]) -> None:
    """Refuse, before the long part, to write over a source."""
    existing = [source for source in sources if source.is_file()]
    for target in filter(None, targets):
        if target.is_file() and any(map(target.samefile, existing)):
            raise OptionError(f"{target} is a design file; it will not be overwritten")
