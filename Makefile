PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: demo test lint wheel

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

demo: $(INSTALLED)
	mkdir -p build
	$(BIN)/islands solve examples/orders.csv --capacity 40 --speed 30 --time-limit 15 \
		--out build/schedule.csv --out build/report.html
	@echo "Open build/report.html in a browser."

# Kernels check no bounds in use, so their tests run once more with checks on.
test: $(INSTALLED)
	$(BIN)/pytest
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest tests/kernels

# What the cluster files install.
wheel: $(INSTALLED)
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir dist .

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
