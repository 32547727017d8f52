"""The public functions for studies, and their result."""
