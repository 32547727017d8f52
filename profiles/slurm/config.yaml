# snakemake --workflow-profile slurm --config replications=1000000
# Add --default-resources slurm_partition=... slurm_account=... if your cluster needs them.
executor: slurm
jobs: 100
scheduler: greedy
rerun-incomplete: true
nolock: true
latency-wait: 60
retries: 1
default-resources:
  mem_mb: 1000
  runtime: 10
# Minutes. Jobs take under a minute at any size, except aggregate, which reads every shard.
set-resources:
  simulate: {mem_mb: 600, runtime: 10}
  transform: {mem_mb: 800, runtime: 15}
  calibrate: {mem_mb: 600, runtime: 60}
  test: {mem_mb: 600, runtime: 10}
  aggregate: {mem_mb: 600, runtime: 60}
  compare: {mem_mb: 1000, runtime: 60}
  plot: {mem_mb: 1000, runtime: 10}
