PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test fuzz bench lint format schema pages constraints

run: .venv/installed pages  ## Serve the demo. Takes flags as ARGS="--port 9000".
	@exec $(BIN)/shipgraph serve --demo $(ARGS)

test: .venv/installed-dev pages  ## Run the tests. Takes pytest's arguments as ARGS.
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 $(ARGS)

fuzz: .venv/installed-dev pages  ## Run the property tests for longer, from a new seed.
	HYPOTHESIS_PROFILE=long $(BIN)/pytest --numprocesses auto --timeout 0 -m hypothesis $(ARGS)

bench: .venv/installed-dev bench/postgraphile/node_modules  ## Needs wrk and npm. Takes flags as ARGS="--help".
	$(BIN)/python -m bench $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

format: .venv/installed-dev
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

schema: .venv/installed
	$(BIN)/shipgraph schema > schema.graphql

pages: .venv/installed
	@$(BIN)/python -m web.build

constraints: .venv/installed-dev  ## Pin what is installed now.
	$(BIN)/python -m pip list --format=freeze --exclude shipgraph --exclude pip --exclude setuptools > constraints.txt

bench/postgraphile/node_modules: bench/postgraphile/package-lock.json
	cd bench/postgraphile && npm ci --loglevel=error
	@touch $@

.venv/created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "shipgraph needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/installed: .venv/created pyproject.toml constraints.txt
	$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) --editable '.[dev]'
	@touch $@
