"""The rules of the pebble game."""


def assert_legal(schedule):
    """Every move has its children and a qubit of its own, and only the results are left."""
    dag, qubit_of = schedule.dag, {}
    for move, target in zip(schedule.moves.tolist(), schedule.targets().tolist(), strict=True):
        node = max(move, ~move)
        assert all(child < 0 or child in qubit_of for child in dag.children[dag.starts[node] : dag.starts[node + 1]])
        assert qubit_of.pop(node, None) == (target if move < 0 else None)
        if move >= 0:
            assert not dag.weights[node] or target not in qubit_of.values()
            assert target < schedule.num_qubits
            qubit_of[node] = target if dag.weights[node] else None
    assert sorted(qubit_of) == dag.results.tolist()
    assert all(qubit_of[node] == dag.num_inputs + output for output, node in enumerate(dag.holders) if node >= 0)
