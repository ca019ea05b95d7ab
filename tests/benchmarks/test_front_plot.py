import click
import pytest

from benchmarks.front_plot import draw

PAPER = [
    {"benchmark": name, "source": source, "qubits": qubits, "t_count": 900}
    for name, source, qubits in [("mul", "original", 30), ("mul", "best-lut", 40), ("add", "original", 50)]
]


def report(design="mul", verified="sample"):
    points = [{"qubits": 10, "t_count": 80, "verified": verified}]
    return {"design": design, "options": {"uncompute": "unitary"}, "points": points}


def test_both_sources_of_the_design_stand_beside_our_points():
    lines = draw([report()], PAPER).axes[0].lines
    assert [line.get_xydata().tolist() for line in lines] == [[[30, 900]], [[40, 900]], [[10, 80]]]


@pytest.mark.parametrize("reports", [[report(verified=None)], [report("div")], [report(), report("add")]])
def test_unverified_or_unrelated_points_are_refused(reports):
    with pytest.raises(click.ClickException):
        draw(reports, PAPER)
