"""What `poissonness staff` says, as text, JSON, CSV and plots."""
