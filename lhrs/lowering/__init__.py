"""Turn single-target gates into reversible gates with known Clifford+T circuits."""
