import pytest
from click.testing import CliRunner

from lhrs.cli import main

MULTIPLIER = "module mul(input [3:0] a, b, output [7:0] p); assign p = a * b; endmodule"


@pytest.fixture
def lhrs(tmp_path, monkeypatch):
    """Run the command line in a folder that holds mul.v."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mul.v").write_text(MULTIPLIER)

    def run(*arguments, status=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
