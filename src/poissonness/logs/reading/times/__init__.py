"""From cells to times: which columns hold them, their dates and clocks, and their faults."""
