"""Fewer AND nodes, with XOR nodes free."""
