"""Logic networks: reading, building and simulating them."""
