PYTHON ?= python3
ROADS_PYTHON ?= python3.13
BIN := .venv/bin
INSTALLED := .venv/.installed
SECOND_LANE := $(addprefix tests/,day inputs outputs quality replanning)

.PHONY: demo serve kernels quick test test-slow test-bounds test-roads test-lowest lint lint-page benchmarks wheel

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[dev]"
	$(BIN)/python -m compileall -q driver islands schemes
	touch $@

demo: $(INSTALLED)
	mkdir -p build
	$(BIN)/islands solve examples/day.csv --fleet examples/fleet.csv --speed 30 --time-limit 15 \
		--out build/plan.xlsx --out build/schedule.csv --out build/report.html
	@echo "Open build/report.html in a browser."

serve: $(INSTALLED)
	$(BIN)/islands serve --speed 30 $(OPTIONS)

# For the inner loop: it leaves out the tests that start Ray, a browser or many processes.
quick: $(INSTALLED)
	$(BIN)/pytest -q -m "not slow"

kernels: $(INSTALLED)
	$(BIN)/islands compile --fleets

# Two lanes of about equal length. The one that starts Ray again and again mostly waits.
test: kernels
	$(MAKE) --jobs 2 --output-sync --no-print-directory test-slow test-bounds

test-slow: $(INSTALLED)
	$(BIN)/pytest -q -m slow -o cache_dir=build/slow-tests $(addprefix --ignore=,$(SECOND_LANE))

# Kernels check no bounds in use, so their tests run once more with checks on.
test-bounds: quick
	$(BIN)/pytest -q -m slow $(SECOND_LANE)
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest -q tests/kernels

# Map files need Python 3.12 or newer, so their tests get an environment of their own.
test-roads: $(INSTALLED)
	$(BIN)/uv venv --quiet --allow-existing --python $(ROADS_PYTHON) build/roads
	$(BIN)/uv pip install --quiet --python build/roads/bin/python --editable ".[dev,roads]"
	build/roads/bin/python -c "import osrm"
	build/roads/bin/pytest tests/inputs/roads

# The same tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest: $(INSTALLED)
	$(PYTHON) -m venv --clear build/lowest
	$(BIN)/python -m tests.lowest_versions > build/lowest/constraints.txt
	build/lowest/bin/pip install --quiet --constraint build/lowest/constraints.txt --editable ".[dev]"
	ISLANDS_CACHE_DIR=$(CURDIR)/build/lowest/kernels build/lowest/bin/pytest

# It rewrites the tables of docs/benchmarks.md. SECTIONS chooses some, and FILO2 is the path of that peer.
benchmarks: kernels
	$(BIN)/pip install --quiet --editable ".[peers]"
	$(BIN)/python -m benchmarks $(SECTIONS) $(if $(FILO2),--filo2 $(FILO2))

# What the cluster files install.
wheel: $(INSTALLED)
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir dist .

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The pages' scripts and styles. Biome is one program, which needs no Node.
lint-page: build/biome
	build/biome/bin/biome ci --error-on-warnings

build/biome:
	micromamba create --quiet --yes --prefix $(CURDIR)/$@ --channel conda-forge "biome=2.4"
