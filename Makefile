PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint benchmarks lock

run: .venv/.app
	$(BIN)/osmt app $(ARGS)

# The tests start hundreds of processes, which should neither compile the source again nor spin idle threads.
test: .venv/.dev .venv/.kernels
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadgroup --no-loadscope-reorder $(ARGS)

lint: .venv/.dev node_modules/.ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	npx eslint
	npx prettier --check --log-level warn "**/*.{js,mjs,css}"

benchmarks: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

# Pin the newest versions that the ranges allow, for every system and Python that osmt supports.
lock: .venv/.dev
	$(BIN)/uv pip compile pyproject.toml --group dev --universal --python-version 3.11 --upgrade \
		--no-annotate --custom-compile-command "make lock" --quiet --output-file constraints.txt

.venv/.app: pyproject.toml requirements.txt constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "osmt needs Python 3.11 or newer. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing osmt's dependencies. This happens once, and takes about a minute."
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	@touch $@

.venv/.dev: .venv/.app
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --group dev
	@touch $@

# Compile the engine once, or each test process would do it.
.venv/.kernels: .venv/.app $(wildcard osmt/engine/*.py osmt/planning/*.py)
	$(BIN)/python -m osmt.evaluation.kernels
	@touch $@

node_modules/.ready: package.json
	npm install --no-package-lock --no-audit --no-fund --silent
	@touch $@
