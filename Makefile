PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo bulletin test checks lint

demo: .venv/installed
	$(BIN)/epibulletin demo

# make bulletin MIRROR=DIR reads the sources from a folder; AS_OF=2021-01-18 picks the date.
bulletin: .venv/installed
	$(BIN)/epibulletin build reports/tokyo.toml $(if $(MIRROR),--mirror "$(MIRROR)") $(if $(AS_OF),--as-of $(AS_OF))

test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# Too slow for every change. Run them before a release.
checks: .venv/installed-dev
	$(BIN)/python -m pytest benchmarks/checks

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable ".[dev]"
	touch $@ .venv/installed
