"""Holds the compiler to the costs that the README and docs/ publish."""
