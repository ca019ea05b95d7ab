"""Write a circuit in the formats that the file names ask for."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

from lhrs._errors import OptionError
from lhrs.export.atomic import Content, encoded, write_all
from lhrs.export.meter import Meter

if TYPE_CHECKING:
    from lhrs.circuit.circuit import Circuit

_ENDINGS = (".qasm", ".qasm3", ".real", ".qs", ".kmx")


def check_ending(path: Path) -> str:
    """Return the ending that selects the format, in lower case, or raise OptionError."""
    ending = path.suffix.lower()
    if ending not in _ENDINGS:
        raise OptionError(f"cannot tell the format of {path}: the name must end in one of {', '.join(_ENDINGS)}")
    return ending


def gates_for(paths: Sequence[Path], gates: str | None) -> str | None:
    """The gate set that the files select, given the one that was asked for, if any."""
    for path in paths:
        if check_ending(path) == ".kmx":
            if gates == "clifford+t":
                raise OptionError(f"{path} holds Toffolis, so it cannot be written with --gates clifford+t")
            gates = "toffoli"
    return gates


def write_files(
    circuit: "Circuit",
    paths: Sequence[Path],
    texts: Mapping[Path, str | bytes] = MappingProxyType({}),
    on_gates: Callable[[int], None] | None = None,
) -> None:
    """Write the circuit to each path, and each text to its own, replacing no file until all are complete.

    `on_gates` is told of the progress, which for each path adds up to the circuit's `num_gates`.
    """
    for path in paths:
        check_ending(path)
    files = [(path, _content(circuit, path, on_gates or (lambda _: None))) for path in dict.fromkeys(paths)]
    write_all(files + encoded(texts))


def _content(circuit: "Circuit", path: Path, on_gates: Callable[[int], None]) -> Content:
    # The exporters import numba, which checking an ending should not wait for.
    from lhrs.export.kickmix import kickmix
    from lhrs.export.openqasm import openqasm2, openqasm3
    from lhrs.export.qsharp import qsharp
    from lhrs.export.real import real

    exporters = {".qasm": openqasm2, ".qasm3": openqasm3, ".real": real, ".qs": qsharp, ".kmx": kickmix}
    meter = Meter(on_gates, circuit.num_gates)
    yield from exporters[check_ending(path)](circuit, meter.advance)
    meter.finish()
