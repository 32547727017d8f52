"""What `poissonness arrivals` says: a section for each question, and the result that joins them."""
