"""Arrival processes, queues and staffing."""
