"""Gates in flat arrays, and their costs."""
