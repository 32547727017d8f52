"""A user's data to typed results. No prose, and no flags."""
