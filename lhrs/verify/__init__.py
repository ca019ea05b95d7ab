"""Check a circuit against its logic network."""
