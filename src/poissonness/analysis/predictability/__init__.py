"""Whether the rate is predictable from the clock and the calendar, judged from counts by slot."""
