"""A design's statements: inputs that keep its promises, and whether its other statements are true."""
