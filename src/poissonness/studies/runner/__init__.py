"""What the Snakemake workflow needs to run a study: its settings, its keys and its jobs' start."""
