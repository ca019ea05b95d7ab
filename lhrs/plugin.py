"""Importing this module registers the Yosys command `lhrs` with pyosys. It has no public names."""

import lhrs.cli.yosys_pass  # noqa: F401

__all__: list[str] = []
