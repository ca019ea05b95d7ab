"""Check a written circuit file, from its text alone."""
