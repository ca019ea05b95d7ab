"""Compile hardware designs to checked Clifford+T circuits."""
