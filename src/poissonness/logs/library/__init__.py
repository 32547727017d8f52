"""The public functions for a user's data: read, analyse, report. Each command calls one."""
