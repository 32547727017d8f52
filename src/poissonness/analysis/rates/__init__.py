"""Tables of rates: the one that a log gives, and a log tested against a stated one."""
