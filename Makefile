# Every target sets up .venv first when it is missing or out of date.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
CENIK := $(BIN)/cenik

# Names reach the shell through the environment, unexpanded, so that spaces, quotes and $ are safe in them.
override FILE := $(value FILE)
override OLD := $(value OLD)
override NEW := $(value NEW)
override DIR := $(or $(value DIR),inbox)
override OUT := $(value OUT)
export FILE OLD NEW DIR OUT
TO := $(if $(OUT),--out "$$OUT")

.PHONY: help install ingest check diff watch nightly review test lint bench samples catalogues lock

help:
	@echo 'make ingest FILE=cenik.pdf    read, check and publish (OUT=output)'
	@echo 'make check FILE=cenik.pdf     read and check only'
	@echo 'make diff OLD=... NEW=...     compare two lists or files'
	@echo 'make nightly DIR=inbox        ingest what is new in a drop folder; make watch keeps running'
	@echo 'make review                   open the review desk in a browser'
	@echo 'make install, test, lint, bench, samples, catalogues, lock'
	@echo 'ARGS="--json" passes more options on.'

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml requirements.txt
	@echo 'Setting up $(VENV)' >&2
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; name one with PYTHON=")'
	@$(PYTHON) -m venv $(VENV)
	@$(BIN)/python -m pip install --quiet --requirement requirements.txt >&2
	@$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable . >&2
	@$(BIN)/python -m compileall -q ingest schemas
	@touch $@

ingest check: install
	@test -n "$$FILE" || { echo 'usage: make $@ FILE=cenik.pdf' >&2; exit 2; }
	@$(CENIK) $@ $(if $(filter ingest,$@),$(TO)) $(ARGS) -- "$$FILE"

# make turns every failure into status 2, and lists that differ are no failure.
diff: install
	@test -n "$$OLD" -a -n "$$NEW" || { echo 'usage: make diff OLD=old.pdf NEW=new.pdf' >&2; exit 2; }
	@$(CENIK) diff $(TO) $(ARGS) -- "$$OLD" "$$NEW" || test $$? = 1

watch nightly: install
	@test "$$DIR" != inbox || mkdir -p inbox
	@$(CENIK) watch $(if $(filter nightly,$@),--once) $(TO) $(ARGS) -- "$$DIR"

review: install
	@$(CENIK) review $(TO) $(ARGS)

test: install
	$(BIN)/python -m pytest --numprocesses auto $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: install
	$(BIN)/python -m benchmarks.speed $(ARGS)

samples: install
	$(BIN)/python -m benchmarks.generator

# Brings the gettext catalogues up to date with the source, and lists what is left to translate.
catalogues: install
	$(BIN)/python -m ingest.language.catalogues

# Needs uv.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header --no-annotate pyproject.toml -o requirements.txt
