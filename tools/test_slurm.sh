#!/usr/bin/env bash
# Run a small part of the workflow on a one-node Slurm cluster, and compare its tables with a
# local run's, byte for byte. Needs root on Debian. The cluster lives in private network and mount
# namespaces, so it touches no other.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

if [ "${1:-}" != inside ]; then
    if ! command -v slurmctld >/dev/null || ! command -v ip >/dev/null; then
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq slurm-wlm munge iproute2 >/dev/null
    fi
    exec unshare --net --mount "$0" inside
fi

scratch=$(mktemp -d)
chmod 755 "$scratch"
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$scratch"' EXIT
mkdir "$scratch"/{etc,state,spool}
ip link set lo up
ip address add 127.0.0.2/8 dev lo

node=$(hostname -s)
cat >"$scratch/etc/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MpiDefault=none
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
NodeName=$node NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=main Nodes=$node Default=YES State=UP
CONF
# The job-step plugin drops SLURM_CONF, so the file must be in its usual place.
mount --bind "$scratch/etc" /etc/slurm

(umask 077 && head -c 128 /dev/urandom >"$scratch/munge.key")
munged --foreground --force --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
    --pid-file "$scratch/munge.pid" --seed-file "$scratch/munge.seed" 2>"$scratch/munged.log" &
daemons+=($!)
sleep 1
slurmctld -D 2>"$scratch/slurmctld.log" &
daemons+=($!)
slurmd -D 2>"$scratch/slurmd.log" &
daemons+=($!)
for _ in $(seq 30); do sinfo --noheader --format %t 2>/dev/null | grep -qx idle && break; sleep 1; done
sinfo

snakemake=(timeout -k 10 1500 "$root/.venv/bin/python" -m snakemake --snakefile "$root/Snakefile")
work=(studies --config "studies=$root/config/studies/examples/weibull.yaml" replications=1000)
cd "$scratch"
"${snakemake[@]}" "${work[@]}" --directory local --cores 2 --quiet all
# Without an accounting database, only squeue knows that a job has ended.
"${snakemake[@]}" "${work[@]}" shard_size=100 --directory cluster --workflow-profile slurm \
    --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 3 \
    2>&1 | tee cluster.log | grep -E 'steps|rror'
echo "$(grep -c 'submitted with SLURM jobid' cluster.log) jobs ran on Slurm."
grep -q 'submitted with SLURM jobid' cluster.log
diff -r local/tables cluster/tables
echo "The tables are identical: $(find cluster/tables -type f | wc -l) files."
