# uv comes from PATH or, failing that, is installed into .uv/.
UV := $(shell command -v uv 2>/dev/null || echo .uv/bin/uv)
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench lock versions wheels lowest installs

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

# The README names these, and no others.
PLATFORMS := x86_64-manylinux_2_28 aarch64-manylinux_2_28 aarch64-apple-darwin
PYTHONS := 3.11 3.12 3.13 3.14

versions: wheels lowest

# The lock resolves to wheels everywhere, so that nobody needs a compiler.
wheels: | $(UV)
	@for platform in $(PLATFORMS); do for python in $(PYTHONS); do \
	  echo "$$platform, Python $$python"; \
	  MACOSX_DEPLOYMENT_TARGET=14.0 $(UV) pip compile -q --only-binary :all: requirements/run.lock \
	    --python-platform $$platform --python-version $$python >/dev/null || exit; \
	done; done

# The tests, with each library that we declare at the lowest version that we allow.
lowest: | $(UV)
	$(UV) venv -q --clear --python $(PYTHON) .venv-lowest
	$(UV) pip compile -q --python .venv-lowest --resolution lowest-direct --only-binary :all: \
	  pyproject.toml -o .venv-lowest/lowest.lock
	$(UV) pip install -q --python .venv-lowest -r .venv-lowest/lowest.lock --group dev -e .
	.venv-lowest/bin/pytest $(or $(ARGS),-n 2 --dist loadfile)

# The demo, installed afresh from a wheel and from the last commit.
installs: .venv/.dev
	INSTALL_FROM=wheel $(BIN)/pytest tests/app/launch/test_installed.py
	INSTALL_FROM=git+file://$(CURDIR)@$$(git rev-parse HEAD) $(BIN)/pytest tests/app/launch/test_installed.py

.uv/bin/uv:
	$(PYTHON) -m pip install -q --target .uv uv || { $(PYTHON) -m venv .uv && .uv/bin/pip install -q uv; }

$(BIN)/python: | $(UV)
	$(UV) venv -q --python $(PYTHON) .venv

.venv/.%: requirements/%.lock pyproject.toml | $(BIN)/python $(UV)
	$(UV) pip install -q --compile-bytecode --python $(BIN)/python -r $< -e .
	$(BIN)/python -m compileall -q equator app worker
	@touch $@
