# Each target makes the virtual environment if it is missing, and reinstalls when the source has changed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCES := pyproject.toml CMakeLists.txt $(shell find src baselines -type f -not -path '*/__pycache__/*')

.PHONY: demo test lint sanitize clean

demo: $(VENV)/.installed
	$(BIN)/boxwise solve data/travel_mode_generalized_cost.csv --cost 5

test: $(VENV)/.developing
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

sanitize: $(VENV)/.developing
	.ci/sanitize $(BIN)/python

clean:
	rm -rf build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: $(SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet .
	@touch $@

$(VENV)/.developing: $(SOURCES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet '.[dev]'
	@touch $@ $(VENV)/.installed
