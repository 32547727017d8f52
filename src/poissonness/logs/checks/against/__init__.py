"""A log tested against a stated table of rates."""
