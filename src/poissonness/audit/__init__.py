"""Comparison with the printed values. No other package reads them."""
