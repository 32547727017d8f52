# The greedy scheduler follows the rules' priorities, which keep few temporary files on disk.
scheduler: greedy
# The receipts decide which jobs run, so Snakemake's records in .snakemake/ are not consulted.
rerun-triggers: mtime
ignore-incomplete: true
# The workflow holds its own lock, which a kill frees.
nolock: true
show-failed-logs: false
