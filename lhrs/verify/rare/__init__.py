"""Inputs that random samples would miss."""
