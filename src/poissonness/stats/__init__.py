"""Transformations, distances, null distributions and the tests: arrays in, results out."""
