PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
CONDA ?= $(if $(shell command -v micromamba),micromamba,conda)
CONDA_ENV := $(CURDIR)/build/conda

.PHONY: reproduce test test-slow test-conda test-install test-book lab handouts book bench lock

reproduce: $(READY)
	$(BIN)/histolib reproduce

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2

test-slow: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 -m slow tests

test-conda:
	rm -rf $(CONDA_ENV)
	$(CONDA) env create --yes --quiet --prefix $(CONDA_ENV) --file environment.yml
	$(CONDA) run --prefix $(CONDA_ENV) histolib reproduce
	$(CONDA) run --prefix $(CONDA_ENV) pytest -q -n 2 notebooks

test-install: $(READY)
	$(BIN)/pytest -q -m install tests/project/test_install.py

test-book: book
	$(BIN)/pytest -q -m book tests/web

lab: $(READY)
	$(BIN)/jupyter lab --LabApp.app_settings_dir="$(CURDIR)/docs/jupyterlab" notebooks

# The course's text goes through the environment, unexpanded, so neither make nor the shell reads it.
unexport COURSE
handouts: export HISTOLIB_COURSE := $(value COURSE)
handouts: $(READY)
	$(BIN)/histolib handouts --course="$$HISTOLIB_COURSE" $(if $(PAPER),--paper $(PAPER)) \
		$(foreach name,$(ONLY),--only "$(name)") $(if $(filter-out 0 no,$(EXERCISES)),--exercises) \
		$(if $(filter-out 0 no,$(SLIDES)),--slides) \
		$(if $(filter-out 0 no,$(STORED_OUTPUTS)),--stored-outputs)

book: $(READY)
	PYTHONPATH=docs $(BIN)/python -m web.paper_index
	rm -rf book
	$(BIN)/sphinx-build -W -c docs/web -d build/book/doctrees . book

bench: $(READY)
	$(BIN)/python benchmarks/speed.py

lock: $(READY)
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --no-header --no-annotate -q -o requirements.txt

# uv installs the lock several times faster than pip; pip is the fallback, as it reads pip.conf.
$(READY): requirements.txt pyproject.toml histolib/__init__.py
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("histolib needs Python 3.11 or newer; try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c requirements.txt uv
	$(BIN)/uv pip install -q --compile-bytecode --python $(BIN)/python -r requirements.txt -e . \
		|| $(BIN)/python -m pip install -q -r requirements.txt -e .
	touch $@
