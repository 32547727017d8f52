"""Reading and analysing a user's own files."""
