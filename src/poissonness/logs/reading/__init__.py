"""A user's files and data frames, as arrival times, slot counts or values."""
