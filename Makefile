PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo test quick lint bench campaign campaign-flang setup system

demo: setup
	$(BIN)/python scripts/demo.py

test: lint
	$(PYTEST)

quick: lint
	$(PYTEST) -m "not slow"

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: setup
	$(BIN)/python -m benchmarks

CASES ?= 26000
FLANG ?= flang-new-19
EDITIONS = $(shell $(BIN)/python -c 'from fortran_ref import build; print(*build.EDITIONS)')

campaign: setup
	for edition in $(EDITIONS); do for precision in single double; do \
	  $(BIN)/nr-port conform --edition $$edition --precision $$precision --cases $(CASES) --seed 1 \
	    || exit 1; \
	done; done
	$(BIN)/python scripts/erfcc_sweep.py

campaign-flang: setup
	for precision in single double; do \
	  $(BIN)/nr-port conform --fortran fortran_ref/f77 --compiler $(FLANG) --precision $$precision \
	    --seed 1 || exit 1; \
	done

setup: system .venv/installed

system:
	@sh scripts/system_packages.sh $(PYTHON)

.venv/installed: pyproject.toml | system
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
