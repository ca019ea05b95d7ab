"""Generators of files that are kept in the repository. Run each as `python -m tools.NAME`."""
