# uv comes from PATH or, failing that, is installed into .uv/.
UV := $(shell command -v uv 2>/dev/null || echo .uv/bin/uv)
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench lock

run: .venv/.run
	$(BIN)/equator serve --demo $(ARGS)

test: .venv/.dev
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy --strict

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

COMPILE = $(UV) pip compile -q --universal --python-version 3.11 --no-header --no-annotate pyproject.toml

lock: | $(UV)
	$(COMPILE) -o requirements/run.lock
	$(COMPILE) -c requirements/run.lock --group dev -o requirements/dev.lock
	$(COMPILE) -c requirements/dev.lock --group bench -o requirements/bench.lock

.uv/bin/uv:
	$(PYTHON) -m pip install -q --target .uv uv || { $(PYTHON) -m venv .uv && .uv/bin/pip install -q uv; }

$(BIN)/python: | $(UV)
	$(UV) venv -q --python $(PYTHON) .venv

.venv/.%: requirements/%.lock pyproject.toml | $(BIN)/python $(UV)
	$(UV) pip install -q --compile-bytecode --python $(BIN)/python -r $< -e .
	@touch $@
