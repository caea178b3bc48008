PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo serve test test-all test-image coverage clients lint requirements docs screenshots bench

install: .venv/.installed

.venv/.installed: requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ORAS needs Python 3.11 or later. Name one with PYTHON=.")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement requirements.txt
	@touch $@

.venv/.installed-dev: .venv/.installed requirements-dev.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement requirements-dev.txt
	@touch $@

demo serve: .venv/.installed
	@exec $(BIN)/python manage.py $@ $(if $(PORT),--port $(PORT))

PYTEST := $(BIN)/pytest --numprocesses auto --dist loadfile

test: .venv/.installed-dev
	$(PYTEST) -m "not slow" $(ARGS)

# Also the browser journeys, other people's clients, and the tests that install, upgrade and kill real portals.
test-all: .venv/.installed-dev $(if $(shell command -v npm),clients)
	$(PYTEST) $(ARGS)

# The Dockerfile, built and run without a container engine. It needs root.
test-image:
	docker/test-image

coverage: .venv/.installed-dev
	$(PYTEST) -m "not slow" --cov --cov-report term --cov-report html:build/coverage $(ARGS)

clients: tests/clients/node_modules/.installed tests/clients/.venv/.installed

tests/clients/node_modules/.installed: tests/clients/package-lock.json
	cd tests/clients && npm ci --ignore-scripts --no-audit --no-fund
	@touch $@

tests/clients/.venv/.installed: tests/clients/requirements.txt
	$(PYTHON) -m venv tests/clients/.venv
	tests/clients/$(BIN)/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/python -m django makemigrations --check --dry-run --settings tests.settings
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/pre-commit validate-config .pre-commit-config.yaml

# Pin what pyproject.toml requires. A version that is pinned stays, unless ARGS has --upgrade or --upgrade-package NAME.
PIN := $(BIN)/uv pip compile --quiet --python-version 3.11 --python-platform linux --no-annotate \
	--custom-compile-command "make requirements" $(ARGS)

requirements: .venv/.installed-dev
	$(PIN) pyproject.toml --output-file requirements.txt
	$(PIN) pyproject.toml --extra dev --constraints requirements.txt --output-file requirements-dev.txt
	$(PIN) tests/clients/requirements.in --output-file tests/clients/requirements.txt

docs: .venv/.installed-dev
	$(BIN)/mkdocs build

# Takes the manual's pictures anew from the demo. It needs Chromium.
screenshots: .venv/.installed-dev
	$(BIN)/python -m tests.browser.screenshots

# robustrep is the baseline of one benchmark, and nothing else needs it.
bench: .venv/.installed-dev
	$(BIN)/pip install --quiet --disable-pip-version-check robustrep==0.2.2
	$(BIN)/python -m benchmarks $(ARGS)
