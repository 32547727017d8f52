"""Given the rate, are the arrivals Poisson? The test of the gaps, and the pieces that it needs."""
