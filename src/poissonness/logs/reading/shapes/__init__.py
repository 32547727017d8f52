"""From a table to what it stands for: arrivals, counts, values or rates."""
