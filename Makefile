PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/.installed

.PHONY: all install docs lab test test-quick lint bench faults test-lowest test-wheel test-slurm pins clean

# Further Snakemake arguments go in ARGS, as in: make ARGS="kim_whitt_2015 --config seed=1"
all: install
	$(BIN)/python -m snakemake --cores $(CORES) $(ARGS)

# Bytecode is written here, as each start would otherwise compile it where PYTHONDONTWRITEBYTECODE
# is set.
install: $(READY)
	@$(BIN)/python -m compileall -q src

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Needs Python 3.11 or later: set PYTHON")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

# A warning fails the build, and so does a link to a page or a file that does not exist.
docs: install
	rm -rf docs/_build
	$(BIN)/python -m sphinx --fail-on-warning --quiet --conf-dir docs . docs/_build
	rm -rf docs/jupyter_execute

lab: install
	$(BIN)/jupyter lab --notebook-dir . --LabApp.default_url /lab/tree/notebooks $(ARGS)

test: install
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(ARGS)

test-quick: install
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile -m "not slow" $(ARGS)

lint: install
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/python -m mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python benchmarks/kernels.py
	$(BIN)/python benchmarks/queues.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/simulation.py
	$(BIN)/python benchmarks/staffing.py
	$(BIN)/python benchmarks/studies.py
	$(BIN)/python benchmarks/workflow.py

faults: install
	$(BIN)/python tools/plant_faults.py

test-lowest: install
	tools/test_lowest.sh $(ARGS)

test-wheel: install
	tools/test_wheel.sh

test-slurm: install
	tools/test_slurm.sh

# JupyterLab brings in rfc3987-syntax, which it works without. Once installed, that adds seconds to
# every import of jsonschema, and so to each start of Snakemake and of a notebook.
pins: install
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-emit-package rfc3987-syntax --no-emit-package lark \
		--no-header --no-annotate --quiet --output-file requirements.txt

clean:
	rm -rf results .snakemake
