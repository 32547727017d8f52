"""From a log to a staffing plan, tried on days that it did not see."""
