"""Erlang's formulas, the queue simulators and staffing rules."""
