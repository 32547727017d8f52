#!/usr/bin/env bash
# Run the tests in a new venv that has exactly the lowest version of each dependency that
# pyproject.toml allows. The arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

.venv/bin/python - >"$scratch/lowest.txt" <<'PYTHON'
import tomllib

with open("pyproject.toml", "rb") as file:
    for requirement in tomllib.load(file)["project"]["dependencies"]:
        print(requirement.partition(",")[0].replace(">=", "=="))
PYTHON
.venv/bin/python -m pip install --quiet uv
.venv/bin/uv venv --quiet --python .venv/bin/python "$scratch/venv"
.venv/bin/uv pip install --quiet --python "$scratch/venv/bin/python" --compile-bytecode \
    --requirement "$scratch/lowest.txt" --editable ".[dev]"
"$scratch/venv/bin/python" -m pytest "$@"
