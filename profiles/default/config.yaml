# The greedy scheduler follows the rules' priorities, which keep few temporary files on disk.
scheduler: greedy
# After a kill, redo the unfinished jobs unasked. The workflow holds its own lock, which a kill frees.
rerun-incomplete: true
nolock: true
show-failed-logs: false
