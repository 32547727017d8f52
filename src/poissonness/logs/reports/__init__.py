"""Those results as text, JSON and HTML."""
