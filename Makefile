PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
READY = $(VENV)/.ready

.PHONY: generate check verify test test-all test-lowest lint bench lock

generate: $(READY) ## write generated/ from polybasis.yaml
	$(BIN)/polybasis generate

check: $(READY) ## print a diff and fail if generated/ is out of date
	$(BIN)/polybasis generate --check

verify: $(READY) ## run the files in generated/ against the reference engine
	$(BIN)/polybasis verify

test: $(READY) ## the tests, without the long sweeps
	$(BIN)/pytest -n auto -q -m "not exhaustive"

test-all: $(READY) ## all tests
	$(BIN)/pytest -n auto -q $(PYTEST_FLAGS)

# Each `>=` of the package becomes `==`. The optional YAML parser in C is left out.
# The lowest matplotlib needs NumPy 1, which pip takes minutes to find out.
test-lowest: ## generated/, the tests and the manual, on the lowest versions that are allowed
	$(PYTHON) -m venv --clear build/lowest
	sed -n '/^dependencies/,/^plot/s/.*"\([a-z0-9.-]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml \
		> build/lowest/versions.txt
	build/lowest/bin/pip install -q --only-binary :all: -c build/lowest/versions.txt "numpy<2" -e ".[dev]"
	build/lowest/bin/pip uninstall -q -y ruamel.yaml.clib
	build/lowest/bin/polybasis generate --check
	build/lowest/bin/pytest -n auto -q -m "not exhaustive"
	build/lowest/bin/pytest -n auto -q -m exhaustive tests/end_to_end/test_docs.py

lint: $(READY) ## style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy generator
	$(BIN)/lint-imports

BENCHMARKS = c_speed run_time closed_forms prepared evaluation many_points polynomials splines fits cortex_m4 arguments optics pupil python_speed rows zeilberger generation files errors

bench: $(READY) ## the benchmarks; BENCHMARKS=name picks one
	set -e; for name in $(BENCHMARKS); do OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/$$name.py; done

lock: ## lock the newest versions that pyproject.toml allows
	$(PYTHON) -m venv --clear build/lock
	build/lock/bin/pip install -q -e ".[dev]"
	build/lock/bin/pip freeze --all --exclude-editable --exclude pip > requirements-dev.lock

$(READY): pyproject.toml requirements-dev.lock
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -c requirements-dev.lock -e ".[dev]"
	touch $@
