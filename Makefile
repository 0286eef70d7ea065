PYTHON ?= python3
SCENARIO ?= scenarios/sweeps/delayed-effect.yaml
NEWEST_PYTHON ?= $(PYTHON)
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: help install demo test test-browser test-versions lint reproduce verify sweep bench picture

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-14s %s\n", $$1, $$2}' Makefile

install: $(INSTALLED) ## Make .venv and install the workbench in it

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	$(BIN)/python -m compileall -q workbench
	@touch $@

demo: $(INSTALLED) ## Size a trial by formula, see what is wrong with it, and repair it
	$(BIN)/workbench run scenarios/repair.yaml
	WORKBENCH_SAID_COMPILING=1 $(BIN)/workbench run scenarios/repair.yaml --set simulation.repair=true --set simulation.seed=1 --out results

test: $(INSTALLED) ## Run the tests
	$(BIN)/pytest --numprocesses logical --maxprocesses 4 --dist worksteal

test-browser: $(INSTALLED) ## Drive the explorer in Chromium; pictures go to build/screenshots
	$(BIN)/pytest tests/browser

test-versions: ## Run the tests with the oldest and the newest libraries allowed; see NEWEST_PYTHON
	.ci/test-versions oldest $(PYTHON)
	.ci/test-versions newest $(NEWEST_PYTHON)

lint: $(INSTALLED) ## Run ruff on all code; strict mypy and the check of layers on the source
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# A page is written even if a scenario fails, so that it shows which.
reproduce: $(INSTALLED) ## Reproduce real trials and journal examples, in results/
	{ cat scenarios/trials/README.md; echo; \
	  $(BIN)/workbench verify scenarios/trials --markdown; \
	} > results/trials.md
	{ cat scenarios/published/README.md; echo; \
	  $(BIN)/workbench verify scenarios/published --plugin scenarios/manual_methods.py --markdown; \
	} > results/published.md

verify: $(INSTALLED) ## Check error rates and the coverage of forecasts by simulation, in results/
	{ cat scenarios/error-rates/README.md; echo; \
	  $(BIN)/workbench verify scenarios/error-rates --markdown; \
	} > results/error-rates.md
	$(BIN)/python benchmarks/truth_grid.py results/second-opinion.md
	$(BIN)/python benchmarks/forecast_coverage.py results/forecasts.md

sweep: $(INSTALLED) ## Run a sweep into results/; choose it with SCENARIO=FILE
	$(BIN)/workbench run "$(SCENARIO)" --out results

bench: $(INSTALLED) ## Measure speed beside rpact, in results/benchmarks.md
	$(BIN)/python benchmarks/bench.py results/benchmarks.md

picture: $(INSTALLED) ## Take the README's picture again, results/explorer.png
	$(BIN)/python benchmarks/browsing.py results/explorer.png
