# make quantum DESIGN=fp_exp16.v [OUT=folder] [LHRS_FLAGS='--max-qubits 40']
# make test
# make lint
# make fp-benchmarks [-jN]   (all cores without -j)
# Each target installs what it needs in .venv.

PYTHON ?= python3
BIN := .venv/bin

QUANTUM_LHRS := $(BIN)/lhrs
QUANTUM_SEARCH := examples
include flow/quantum.mk

.PHONY: help design test lint fp-benchmarks
# The set-up steps share one venv, and `design` must fail before they start.
.NOTPARALLEL:

help:
	@sed -n '/^$$/q; s/^# //p' Makefile

quantum: design .venv/.lhrs

design:
	@design=$$QUANTUM_ARG_DESIGN; case $$design in *.py:*) design=$${design%:*};; esac; \
	if [ -z "$$design" ]; then \
		echo "Name a design: make quantum DESIGN=FILE. Examples:" $$(cd examples && ls *.v) >&2; exit 2; \
	elif [ ! -f "$$design" ] && [ ! -f "examples/$$design" ]; then \
		printf 'There is no file %s, here or in examples/.\n' "$$design" >&2; exit 2; \
	fi

# The tests start hundreds of processes, which must not each compile the libraries again.
test: .venv/.test
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -n auto

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

FP_DIR ?= build/fp
fp-benchmarks: .venv/.lhrs
	@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)) \
		-f flow/fp_benchmarks.mk LHRS=$(BIN)/lhrs FP_DIR=$(FP_DIR) \
		FP_LIBRARY='$(wildcard lhrs/fp/*.py)' \
		FP_COMPILER='$(filter-out lhrs/fp/% lhrs/cli/%,$(wildcard lhrs/*/*.py lhrs/*/*/*.py lhrs/*/*/*/*.py yosys_scripts/*))'
	$(BIN)/python -m benchmarks.fp_table $(FP_DIR) > $(FP_DIR)/costs.md
	@cat $(FP_DIR)/costs.md

# pip, not python: a venv whose creation failed half-way has only the latter.
$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.lhrs: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet -e .
	@touch $@

# Qualtran brings hundreds of packages that are never imported, and compiling them takes minutes.
.venv/.test .venv/.lint: .venv/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --no-compile -e '.[$*]'
	@touch $@ .venv/.lhrs
