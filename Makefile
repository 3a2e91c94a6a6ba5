PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(shell find qbfpre techniques proofs -name '*.py')
HOT := $(shell grep -l '^from mypy_extensions import ' $(SOURCES))

.PHONY: run test lint bench speed scale build wheel interpreted clean

run: build
	$(BIN)/qbfpre -v --qrat build/example.qrat data/example.qdimacs build/example.qdimacs \
		|| test $$? = 10  # the exit code for a true formula
	$(BIN)/qbfpre check data/example.qdimacs build/example.qrat

test: build
	$(BIN)/pytest -q

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# make bench CORPUS=folder [BENCH_FLAGS='--ablate --check'] [RESULTS=folder]
CORPUS ?= data
RESULTS ?= results
bench: build
	$(BIN)/qbfpre bench "$(CORPUS)" --config qbfpre= --config raw=none --out "$(RESULTS)" $(BENCH_FLAGS)

# Beside bloqqer, which must be on PATH: make speed CORPUS=folder
speed: build
	$(BIN)/python -m benchmarks.speed "$(CORPUS)"

scale: build
	$(BIN)/python -m benchmarks.scale

build: build/compiled

# A compiled module shadows its source, so every change to one rebuilds.
build/compiled: .venv/installed setup.py $(HOT)
	find qbfpre techniques proofs -name '*.so' -delete
	$(BIN)/python setup.py --quiet build_ext --inplace
	mkdir -p build && touch $@

.venv/installed: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	QBFPRE_INTERPRETED=1 $(BIN)/pip install --quiet --editable '.[dev,bench]'
	touch $@

# The source distribution, and the wheel that is built from it, in dist/.
wheel: .venv/installed
	rm -rf dist
	$(BIN)/python -m build --quiet

# Run the plain source until the next build: for a debugger, or for coverage.
interpreted: .venv/installed
	find qbfpre techniques proofs -name '*.so' -delete
	rm -f build/compiled

clean: interpreted
	rm -rf build dist
