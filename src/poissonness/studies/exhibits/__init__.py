"""A study's tables, and the numbers behind its figures."""
