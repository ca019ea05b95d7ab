"""The Yosys front end."""
