"""Errors and warnings as short lines, with the right exit status."""

import errno
import os
import sys
import tempfile
import traceback
import warnings
from contextlib import nullcontext, suppress
from typing import Any

import click

from lhrs._errors import DesignWarning, LhrsError, OptionError
from lhrs.cli.signals import prompt_stop
from lhrs.cli.summary import printable

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class _WrongUsage(click.ClickException):
    exit_code = 2


class FriendlyGroup(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # Yosys lets no other thread run, and ends the process by itself on an error.
        ctx.meta["lhrs.runs_yosys"] = args[:1] == ["yosys"]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("always", DesignWarning)
            warnings.showwarning = _show_warning
            try:
                with nullcontext() if ctx.meta["lhrs.runs_yosys"] else prompt_stop():
                    return super().invoke(ctx)
            except (click.ClickException, click.Abort, click.exceptions.Exit):
                raise
            except Exception as error:
                if os.environ.get("LHRS_TRACEBACK"):
                    traceback.print_exc()
                kind = _WrongUsage if isinstance(error, OptionError) else click.ClickException
                raise kind("\n".join(map(printable, _explain(error).split("\n")))) from None


def _explain(error: Exception) -> str:
    if isinstance(error, LhrsError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.strerror:
        if any(frame.f_code is click.echo.__code__ for frame, _ in traceback.walk_tb(error.__traceback__)):
            # Or else Python would try to write the rest on exit, and complain again.
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return f"cannot write to standard output: {error.strerror}"
        if error.errno in _NO_ROOM:
            return f"cannot write temporary files in {tempfile.gettempdir()}: {error.strerror}; set TMPDIR"
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    summary = " ".join(str(error).split())[:200]
    return f"internal error, {type(error).__name__}: {summary} (LHRS_TRACEBACK=1 shows where)"


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    click.echo(f"Warning: {printable(str(message))}", err=True)
