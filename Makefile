# Each target makes the virtual environment if it is missing, and reinstalls when the source has changed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCES := pyproject.toml CMakeLists.txt $(shell find src baselines -type f -not -path '*/__pycache__/*')
KERNEL_SOURCES := $(filter %.c %.cpp %.hpp,$(SOURCES))

# The kernel's objects are kept, so that only a change to the C++ compiles it again. That needs the build tools in the
# environment, since pip would put them in a new place each time. A new environment builds from nothing.
KERNEL_BUILD := $(VENV)/kernel-build
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
INSTALL := $(PIP_INSTALL) --no-build-isolation --config-settings build-dir=$(KERNEL_BUILD)

.PHONY: demo test lint sanitize clean

demo: $(VENV)/.installed
	@echo "Proving an optimal policy for the travel table (about a second)."
	$(BIN)/boxwise solve data/travel_mode_generalized_cost.csv --cost 5

test: $(VENV)/.installed $(VENV)/.dev-tools
	@echo "Running the tests (a few minutes)."
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.installed $(VENV)/.dev-tools
	@echo "Checking style, types and imports (under a minute)."
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/clang-format --dry-run --Werror $(KERNEL_SOURCES)
	$(BIN)/mypy
	$(BIN)/lint-imports

sanitize: $(VENV)/.dev-tools
	.ci/sanitize $(BIN)/python
	$(BIN)/python .ci/fuzz

clean:
	rm -rf build dist $(KERNEL_BUILD)

$(BIN)/python:
	@echo "Making a virtual environment in $(VENV) (a few seconds)."
	@$(PYTHON) -m venv $(VENV)

# The second line asks the build back end for CMake and Ninja, which it wants only if the system lacks them.
$(VENV)/.build-tools: pyproject.toml | $(BIN)/python
	@echo "Installing the build tools (a few seconds)."
	@$(PIP_INSTALL) $$($(BIN)/python -c \
	  'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"])')
	@$(PIP_INSTALL) pip $$($(BIN)/python -c \
	  'from scikit_build_core import build; print(*build.get_requires_for_build_wheel())')
	@touch $@

$(VENV)/.installed: $(SOURCES) $(VENV)/.build-tools
	@echo "Installing Boxwise (about a minute if its C++ kernel must be compiled, and otherwise a few seconds)."
	@$(INSTALL) .
	@touch $@

$(VENV)/.dev-tools: pyproject.toml | $(VENV)/.installed
	@echo "Installing the solvers and the tools for development (a minute or two, the first time)."
	@$(INSTALL) '.[dev]'
	@touch $@
