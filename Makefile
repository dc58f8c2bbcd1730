PYTHON ?= python3
VENV ?= .venv
CIRCUIT ?= circuits/adder.qasm

BIN := $(VENV)/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check
C_FILES := $(shell find engine_c -name '*.[ch]')
C_WARNINGS := -std=c11 -O2 -Iengine_c -Iengine_c/include -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
# The sanitizer must find the C++ runtime at its start, or a peer's first exception ends the tests.
PRELOADED = $$(gcc -print-file-name=libasan.so) $$(gcc -print-file-name=libstdc++.so.6)
SANITIZED := build/sanitized
EXPORTERS := build/exporters
CLIENTS := build/clients
PENNYLANE := build/pennylane
LINTED := build/linted
C_OBJECTS := $(patsubst %.c,$(LINTED)/%.o,$(filter %.c,$(C_FILES)))

requirements = $(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$(1)"], sep="\n")'

# An environment in the folder $(1), on top of ours, with the packages that the command $(2) lists.
define overlay
$(BIN)/python -m venv --without-pip $(1)
$(BIN)/python -c 'import site; print(f"import site; site.addsitedir({site.getsitepackages()[0]!r})")' \
	>$$(echo $(1)/lib/*/site-packages)/ours.pth
($(2)) >$(1)/requirements.txt
$(1)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile --no-warn-conflicts \
	--requirement $(1)/requirements.txt
endef

.PHONY: run bench test test-exporters test-clients test-pennylane lint format sanitize clean

run: $(VENV)/.engine
	$(BIN)/sparqsim run $(CIRCUIT)

bench: $(VENV)/.engine $(VENV)/.extra-bench
	$(BIN)/sparqsim bench $(BENCH)

test: $(VENV)/.engine $(VENV)/.extra-test $(VENV)/.extra-qiskit $(VENV)/.extra-bench $(VENV)/.extra-mpi
	$(BIN)/pytest -q -ra --ignore tests/exporters --ignore tests/clients

# Braket pins a package that the benchmarks need newer, so the exporters get an environment on top of ours.
test-exporters: $(VENV)/.engine $(VENV)/.extra-test
	$(call overlay,$(EXPORTERS),$(call requirements,exporters))
	$(EXPORTERS)/bin/python -m pytest -q tests/exporters

# Qiskit's clients and our own tests of Qiskit, with the oldest Qiskit that the extra allows.
test-clients: $(VENV)/.engine $(VENV)/.extra-test
	$(call overlay,$(CLIENTS),$(call requirements,clients) && $(call requirements,qiskit) | sed 's/>=/==/')
	$(CLIENTS)/bin/python -m pytest -q tests/clients --ignore tests/clients/test_pennylane.py \
		$(patsubst %,tests/qiskit/test_%.py,backend control_flow gates primitives target)

# PennyLane's plugin pins its own Qiskit, Aer and Runtime.
test-pennylane: $(VENV)/.engine $(VENV)/.extra-test
	$(call overlay,$(PENNYLANE),$(call requirements,pennylane))
	$(PENNYLANE)/bin/python -m pytest -q tests/clients/test_pennylane.py

lint: $(VENV)/.extra-test $(VENV)/.extra-lint $(VENV)/.extra-mpi $(C_OBJECTS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)
	$(BIN)/python .ci/check-layers $(LINTED)/engine_c
	$(CC) $(C_WARNINGS) -fsyntax-only $(filter %.c,$(C_FILES))

format: $(VENV)/.extra-lint
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(C_FILES)

# Needs gcc. With SQ_EMULATE_LEVELS, the kernels of every vector width run whatever the processor has.
sanitize: $(VENV)/.engine $(VENV)/.extra-test
	CC=gcc CFLAGS="$(SANITIZERS) -g1 -DSQ_EMULATE_LEVELS" SPARQSIM_OPTIMISE=-Og \
		$(PIP) --no-deps --upgrade --target $(SANITIZED) .
	PYTHONPATH=$(SANITIZED) ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
		LD_PRELOAD="$(PRELOADED)" $(BIN)/pytest -q --capture=sys tests/engine tests/registers

clean:
	rm -rf $(VENV) build *.egg-info sparqsim_cli/engine/*.so

$(LINTED)/%.o: %.c $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	$(CC) $(C_WARNINGS) -fopenmp -c $< -o $@

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.engine: $(C_FILES) pyproject.toml sparqsim_cli/engine/build.py | $(BIN)/pip
	$(PIP) --editable .
	$(BIN)/python -m compileall -q cli sparqsim_cli
	touch $@

# Installs the extra's packages alone: asking pip for `.[extra]` would compile the engine again.
$(VENV)/.extra-%: pyproject.toml | $(VENV)/.engine
	$(call requirements,$*) >$@.txt
	$(PIP) --requirement $@.txt
	touch $@
