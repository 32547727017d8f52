"""Runs a study's jobs under Snakemake, and decides which of them need to run.

`plan` describes each job. `ledger` says whether its result is current. `requests` tells Snakemake,
and `job` does the work and signs the receipt.
"""
