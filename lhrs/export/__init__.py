"""Write a circuit as text, one module a format."""
