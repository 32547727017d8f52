"""The bank data, the printed values and their audit. No other package reads the printed values."""
