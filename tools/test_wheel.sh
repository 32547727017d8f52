#!/usr/bin/env bash
# Install the project in a new venv, make the installed files read-only, and run it in an empty
# folder. It installs a wheel built here, or with the argument "git" the last commit through pip.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT

if [ "${1:-}" = git ]; then
    source="git+file://$root"
else
    "$root/.venv/bin/python" -m build --wheel --outdir "$scratch" "$root" >/dev/null
    source=$(echo "$scratch"/*.whl)
fi
"$root/.venv/bin/python" -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install --quiet --constraint "$root/requirements.txt" "$source"
chmod -R a-w "$scratch/venv"
mkdir "$scratch/empty folder" "$scratch/home"
touch "$scratch/installed"
cd "$scratch/empty folder"

# Root writes to read-only files unless it gives up that power.
run=(env HOME="$scratch/home" "$scratch/venv/bin/poissonness")
[ "$(id -u)" != 0 ] || run=(setpriv --bounding-set -dac_override "${run[@]}")
"$scratch/venv/bin/python" -B -c 'import poissonness; poissonness.load_example("bank")'
"${run[@]}" replicate --cores 2 --replications 100
"${run[@]}" audit | tail -n 2
# The clone's own Snakefile accepts an installed copy that is the same as the clone.
"$scratch/venv/bin/python" -B -m snakemake --snakefile "$root/Snakefile" --dry-run --quiet all \
    --config replications=100

[ "$(find tables -name 'table_*.csv' | wc -l)" = 24 ]
[ "$(find figures -name 'figure_*.png' | wc -l)" = 19 ]
[ -s results/replication.pdf ]
[ ! -e docs ]
[ -z "$(find "$scratch/venv" -newer "$scratch/installed" -type f)" ]
echo "The installed package ran the whole workflow."
