# The greedy scheduler follows the rules' priorities, which keep few temporary files on disk.
scheduler: greedy
# After a kill, a run goes on by itself. The workflow holds a lock of its own, which a kill frees.
rerun-incomplete: true
nolock: true
# Snakemake's usual rate, over a longer span. Each finished job makes its scheduler wake once more in
# every span, which at one second would take a sixth of a long run.
max-jobs-per-timespan: 1000/10s
