"""Where the data folders that ship with the package are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def data_folder(name: str) -> Path:
    """A shipped folder: inside the package in a wheel, beside it in a checkout."""
    installed = _PACKAGE / name
    return installed if installed.is_dir() else _PACKAGE.parent / name


def yosys_scripts() -> Path:
    return data_folder("yosys_scripts")
