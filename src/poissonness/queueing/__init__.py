"""Erlang's formulas, and the simulator of a queue."""
