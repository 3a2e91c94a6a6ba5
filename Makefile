PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(shell find qbfpre techniques proofs -name '*.py')
HOT := $(shell grep -l '^from mypy_extensions import ' $(SOURCES))
MANIFEST := qbfpre/compiled.tsv
BUILT_FROM := $(HOT) $(wildcard $(shell cut -f1 $(MANIFEST) 2>/dev/null))
QUICK := unit pure subsume strengthen bce ble hte hbce cce eq ve exp eur gates move qrate qratu vivify
QUICK_PINS := not test_pins or kbkf-4 or quparity-4 or random-5 or tangle-2 or circuit-150
PIP := QBFPRE_INTERPRETED=1 $(BIN)/pip install --quiet --disable-pip-version-check

.PHONY: run test test-interpreted dev pins reference lint bench speed scale build verified wheel interpreted clean

run: build/compiled
	$(BIN)/qbfpre -v --qrat build/example.qrat data/example.qdimacs build/example.qdimacs \
		|| test $$? = 10  # the exit code for a true formula
	$(BIN)/qbfpre check data/example.qdimacs build/example.qrat

test: build
	$(BIN)/pytest -q

# A short part of the suite on the plain source.
test-interpreted: interpreted
	$(BIN)/pytest -q tests/qbfpre/core tests/qbfpre/formats tests/proofs/checker/test_rules.py \
		$(patsubst %,tests/techniques/test_%.py,$(QUICK)) tests/pins -k '$(QUICK_PINS)'

# After an edit, without compiling: make dev TESTS=tests/techniques/test_ve.py
dev: .venv/installed
	@$(BIN)/python setup.py --quiet drop_stale
	@rm -f build/compiled
	$(if $(TESTS),$(BIN)/pytest -q $(TESTS))

pins: build
	$(BIN)/python -m tests.pins

reference: .venv/installed
	@mkdir -p build
	$(BIN)/python docs/reference.py >build/reference.md && mv build/reference.md docs/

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

build: .venv/installed build/compiled

build/compiled: .venv/runnable setup.py $(BUILT_FROM)
	@find qbfpre techniques proofs -name '*.so' -delete
	$(BIN)/python setup.py --quiet build_ext --inplace
	@$(BIN)/python -m compileall -q qbfpre techniques proofs
	@mkdir -p build && touch $@

# What it takes to compile and to run. The larger rest waits until it is needed.
.venv/runnable: pyproject.toml
	@echo "installing the dependencies in .venv"
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/python -c 'import sys, tomllib; print(*tomllib.load(sys.stdin.buffer) \
		["build-system"]["requires"], sep="\n")' <pyproject.toml >.venv/build-requirements.txt
	@$(PIP) --no-compile --requirement .venv/build-requirements.txt
	@$(PIP) --no-build-isolation --editable .
	@touch $@

.venv/installed: .venv/runnable
	@echo "installing the tools for tests and experiments"
	@$(PIP) --no-build-isolation --editable '.[dev,bench]'
	@touch $@

# The checker that is proved in Lean. It needs `lake` on PATH, and no Python.
verified:
	cd proofs/lean && lake build
	mkdir -p build && cp -f proofs/lean/.lake/build/bin/qbfpre-verified build/

# The source distribution, and the wheel that is built from it, in dist/.
wheel: .venv/installed
	rm -rf dist
	$(BIN)/python -m build --quiet

# Run the plain source until the next build: for a debugger, or for coverage.
interpreted: .venv/installed
	find qbfpre techniques proofs -name '*.so' -delete
	rm -f build/compiled $(MANIFEST)

clean: interpreted
	rm -rf build dist
