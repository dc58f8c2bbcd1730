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
LINTED := build/linted
C_OBJECTS := $(patsubst %.c,$(LINTED)/%.o,$(filter %.c,$(C_FILES)))

requirements = $(BIN)/python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$(1)"], sep="\n")'

.PHONY: run bench test test-exporters lint format sanitize clean

run: $(VENV)/.engine
	$(BIN)/sparqsim run $(CIRCUIT)

bench: $(VENV)/.engine $(VENV)/.extra-bench
	$(BIN)/sparqsim bench $(BENCH)

test: $(VENV)/.engine $(VENV)/.extra-test $(VENV)/.extra-qiskit $(VENV)/.extra-bench $(VENV)/.extra-mpi
	$(BIN)/pytest -q -ra --ignore tests/exporters

# Braket pins a package that the benchmarks need newer, so the exporters get an environment on top of ours.
test-exporters: $(VENV)/.engine $(VENV)/.extra-test
	$(BIN)/python -m venv --without-pip $(EXPORTERS)
	$(BIN)/python -c 'import site; print(f"import site; site.addsitedir({site.getsitepackages()[0]!r})")' \
		>$$(echo $(EXPORTERS)/lib/*/site-packages)/ours.pth
	$(call requirements,exporters) >$(EXPORTERS)/requirements.txt
	$(EXPORTERS)/bin/python -m pip install --quiet --disable-pip-version-check --no-compile --no-warn-conflicts \
		--requirement $(EXPORTERS)/requirements.txt
	$(EXPORTERS)/bin/python -m pytest -q tests/exporters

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
