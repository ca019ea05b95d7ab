"""Price many circuits for a design, and choose among them."""
