"""Rewrites that bring a graph of operators to the form that the planner works on. Each knows nothing of the others."""
