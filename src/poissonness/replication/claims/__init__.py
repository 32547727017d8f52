"""The statements in the papers' text, each held against our results."""
