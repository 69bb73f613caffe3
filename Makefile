PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet

.PHONY: demo test lint benchmark reference check-lowest check-install check-platforms

demo: $(VENV)/.base
	$(BIN)/seisrel run examples/quickstart.yaml --out out/quickstart

# The tests start hundreds of processes. Where Python writes no bytecode, each would compile the source again.
test: $(VENV)/.dev
	$(BIN)/python -m compileall -q core plugins schemas
	$(BIN)/python -m pytest -n auto --maxprocesses 4

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/.dev
	$(BIN)/python benchmarks/solvers.py

# Rewrites the two files that are generated from the plugins' models.
reference: $(VENV)/.base
	$(BIN)/seisrel schema > schemas/study.schema.json
	$(BIN)/seisrel plugins --markdown > docs/plugins.md

# Checks of the packaging. Each downloads packages into temporary environments, so none is part of `make test`.
check-lowest:
	$(PYTHON) scripts/lowest_versions.py

check-install:
	$(PYTHON) scripts/check_install.py

check-platforms:
	$(PYTHON) scripts/check_platforms.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(PIP) -e .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(PIP) -e ".[dev,opensees,records,obspy,cluster]"
	touch $@ $(VENV)/.base
