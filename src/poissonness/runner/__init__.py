"""The workflow's plan, digests and locks, a job's entry, and the notebook launcher."""
