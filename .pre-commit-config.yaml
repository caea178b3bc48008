# The quick part of `make lint`, before each commit. Turn it on with `.venv/bin/pre-commit install`.
# The hooks run the tools in .venv, so they download nothing and their versions are the pinned ones.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types_or: [python, markdown]
      - id: lint-imports
        name: import-linter
        entry: .venv/bin/lint-imports --no-logo
        language: system
        types: [python]
        pass_filenames: false
      - id: check-workflows
        name: GitHub's schema for workflows
        entry: .venv/bin/check-jsonschema --builtin-schema vendor.github-workflows
        language: system
        files: ^\.github/workflows/
