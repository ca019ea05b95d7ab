"""Errors and warnings as short lines, with the right exit status."""

import warnings
from typing import Any

import click

from lhrs._errors import DesignWarning, LhrsError, OptionError


class _WrongUsage(click.ClickException):
    exit_code = 2


class FriendlyGroup(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("always", DesignWarning)
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except OptionError as error:
                raise _WrongUsage(str(error)) from None
            except LhrsError as error:
                raise click.ClickException(str(error)) from None
            except MemoryError:
                raise click.ClickException("out of memory") from None


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    click.echo(f"Warning: {message}", err=True)
