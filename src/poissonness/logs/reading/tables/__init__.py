"""A table, and what its cells and columns hold. The other parts of reading all build on it."""
