"""Where a circuit's gates and qubits go, by the lines of its design."""
