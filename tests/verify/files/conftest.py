import functools
from pathlib import Path

import pytest

from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.verify.files.check import Request, check_file, parse_circuit
from lhrs.verify.files.source import Source


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """The text that lhrs writes for a design."""
    folder = tmp_path_factory.mktemp("written")

    @functools.cache
    def write(design, ending, **options):
        path = folder / f"circuit.{ending}"
        compile_design(design, parse_options({"optimize": "none", "verify": "none", **options}), silent).write(path)
        return path.read_text()

    return write


@pytest.fixture(scope="session")
def check():
    def run(text, design, ending="qasm", **request):
        data = bytearray(text.encode() if isinstance(text, str) else text)
        return check_file(parse_circuit(Source.of(Path(f"c.{ending}"), data)), Request(design, **request))

    return run
