from click.testing import CliRunner

from benchmarks.ancilla_plot import draw, main
from tests.networks import multiplier


def test_the_curve_lies_between_its_bounds():
    upper, used, lower = (line.get_ydata() for line in draw({"mul": multiplier(6)}).axes[0].lines)
    assert len(used) == 30
    assert all(low <= count <= high for low, count, high in zip(lower, used, upper, strict=True))
    assert used[0] > used[-1]


def test_writes_a_picture_only_if_all_designs_are_there(folder):
    picture = folder / "plot.png"
    arguments = [str(folder), "-o", str(picture), "--design", "mul"]
    assert "absent.aig" in CliRunner().invoke(main, [*arguments, "--design", "absent"]).stderr
    assert not picture.exists()
    assert CliRunner().invoke(main, arguments).exit_code == 0
    assert picture.read_bytes().startswith(b"\x89PNG")
