"""Arrival models and rate functions."""
