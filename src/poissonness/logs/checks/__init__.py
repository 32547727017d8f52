"""The tests of a user's data. They return numbers, and `reports` puts those into words."""
