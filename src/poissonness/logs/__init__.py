"""A user's own data: reading it, modelling it, testing it, and planning staff for it."""
