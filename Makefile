# Each target makes the virtual environment that it needs.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo edit test quick lint format sweep benchmark wheel-check generated clean

demo: .venv/installed
	@sh scripts/system-packages.sh kernel
	$(BIN)/cadgen build templates/class-220m.toml -o out

edit: .venv/installed
	@sh scripts/system-packages.sh kernel
	@mkdir -p designs
	@cd designs && ../$(BIN)/cadgen edit $(ARGS)

test: .venv/installed-dev
	@sh scripts/system-packages.sh kernel tests
	$(BIN)/python -m pytest -n auto $(ARGS)

quick: .venv/installed-dev
	@sh scripts/system-packages.sh kernel
	$(BIN)/python -m pytest -n auto -m "not slow" $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/installed-dev
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

sweep: .venv/installed-dev
	@sh scripts/system-packages.sh kernel tests
	$(BIN)/python -m tests.sweep $(ARGS)

benchmark: .venv/installed
	@sh scripts/system-packages.sh kernel
	$(BIN)/python benchmarks/run.py $(ARGS)

wheel-check: .venv/installed-dev
	@sh scripts/system-packages.sh kernel
	$(BIN)/python scripts/check_install.py $(ARGS)

generated: .venv/installed-dev
	@sh scripts/system-packages.sh kernel tests
	$(BIN)/python -m scripts.write_schema
	$(BIN)/python -m scripts.write_reference
	$(BIN)/python -m scripts.write_examples
	$(BIN)/python -m scripts.write_diagrams
	$(BIN)/python -m scripts.write_pictures

clean:
	rm -rf .venv

$(BIN)/pip:
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh scripts/system-packages.sh venv
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ .venv/installed
