import pytest

from lhrs.export.text import gate_text
from tests.export import circuits


@pytest.mark.parametrize(("count", "longest_name"), [(40_000, 20), (20, 300_000)])
def test_text_is_whole_across_chunks_and_buffers(count, longest_name):
    circuit = circuits.random_flat(0, count)
    names = ["a", "b" * 7, "c" * 8, "d" * 9, "e" * 16, "f" * longest_name]
    progress = []
    pieces = [
        bytes(piece)
        for piece in gate_text(circuit.chunks(), lambda code: f"{code} {{0}}{{0}}\n", names, progress.append)
    ]
    assert len(pieces) > 1
    assert b"".join(pieces).decode().splitlines() == [
        f"{code} {2 * names[qubits[0]]}" for code, qubits in circuits.gates_of(circuit)
    ]
    assert sum(progress) == count
