"""`lhrs path`"""

import os
import re

import click

from lhrs._paths import data_folder, yosys_scripts


@click.command()
@click.argument("what", type=click.Choice(["makefile", "scripts"]))
@click.option("--plain", is_flag=True, help="Do not escape the makefile's path for make.")
def path(what: str, plain: bool) -> None:
    """Print where quantum.mk or the Yosys scripts are.

    The makefile's path is written for `include $(shell lhrs path makefile)`: a space or wildcard follows a backslash.
    """
    location = os.fsencode(data_folder("flow") / "quantum.mk" if what == "makefile" else yosys_scripts())
    if what == "makefile" and not plain:
        location = re.sub(rb"[ *?\[\]]", rb"\\\g<0>", location)
    click.echo(location)
